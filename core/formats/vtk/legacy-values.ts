// Reads the arrays of a legacy VTK file alike from text and from binary data.
import { InputError, type Place } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Scanner } from '../scanner.js';
import { quote } from '../text.js';

type Decoder = readonly [size: number, read: (bytes: Buffer, at: number) => number];

const signed = (size: number): Decoder => [size, (bytes, at) => bytes.readIntBE(at, size)];
const unsigned = (size: number): Decoder => [size, (bytes, at) => bytes.readUIntBE(at, size)];
const LONG: Decoder = [8, (bytes, at) => bytes.readInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4)];

/** Binary files are big-endian, and hold a `vtkIdType` in four bytes. */
const DECODERS = new Map<string, Decoder>([
  ['float', [4, (bytes, at) => bytes.readFloatBE(at)]],
  ['double', [8, (bytes, at) => bytes.readDoubleBE(at)]],
  ['signed_char', signed(1)],
  ['vtkidtype', signed(4)],
  ...['char', 'short', 'int', 'long'].flatMap((name, power) => {
    const size = 2 ** power;
    const [plain, positive] = size === 8 ? [LONG, LONG] : [signed(size), unsigned(size)];
    return [
      [name, plain],
      [`vtktypeint${8 * size}`, plain],
      [`unsigned_${name}`, positive],
      [`vtktypeuint${8 * size}`, positive],
    ] as const;
  }),
]);

export const isWholeType = (type: string): boolean => /char|short|int|long|idtype/.test(type);

/** The arrays of a legacy VTK file, whether they are text or binary. Its keywords are always text. */
export class LegacyValues {
  constructor(
    private readonly scanner: Scanner,
    readonly binary: boolean,
  ) {}

  get place(): Place {
    return this.binary ? { file: this.scanner.file } : this.scanner.place;
  }

  type(): string {
    return this.scanner.word('a type').toLowerCase();
  }

  /** Gives the `count` numbers that follow the present line, one per call. */
  private stream(type: string, count: number, readText: () => number): () => number {
    const { scanner } = this;
    if (!this.binary) return readText;
    const decoder = DECODERS.get(type);
    if (!decoder && type !== 'bit') throw new InputError(`the type ${quote(type)} is not supported`, this.place);
    const [size, read] = decoder ?? [1 / 8, (bytes, at) => (bytes[Math.floor(at)] >> (7 - 8 * (at % 1))) & 1];
    nextLine(scanner);
    let at = this.take(Math.ceil(count * size)) - size;
    return () => {
      at += size;
      if (at >= scanner.at) throw new InputError(`a list is longer than the ${count} that it announces`, this.place);
      return read(scanner.bytes, at);
    };
  }

  /** Undefined for text values, which are passed over. */
  array(type: string, count: number): Float64Array | undefined {
    const { scanner } = this;
    if (!/string|variant/.test(type)) return this.numbers(type, count);
    scanner.checkCount(count, 'strings', 1, 3 * LIMITS.dofs);
    nextLine(scanner);
    for (let i = 0; i < count; i++) {
      if (!this.binary || type === 'variant') nextLine(scanner);
      else {
        // The two highest bits say how many bytes the length takes.
        const size = [8, 4, 2, 1][scanner.bytes[scanner.at] >> 6];
        const at = this.take(size);
        this.take(
          scanner.bytes.subarray(at + 1, at + size).reduce((sum, byte) => 256 * sum + byte, scanner.bytes[at] & 63),
        );
      }
    }
    return undefined;
  }

  numbers(type: string, count: number): Float64Array {
    const { scanner } = this;
    scanner.checkCount(count, 'numbers', this.binary ? 0 : 2, 3 * LIMITS.dofs);
    const next = this.stream(type, count, () => (scanner.tryReal() ? scanner.value : scanner.fail('a number')));
    return new Float64Array(count).map(next);
  }

  coordinates(count: number): Float64Array {
    const { scanner } = this;
    scanner.checkCount(count, 'coordinates', 2, 3 * LIMITS.cells);
    const values = new Float64Array(count).map(this.stream(this.type(), count, () => scanner.real('a coordinate')));
    if (!values.every(Number.isFinite)) throw new InputError('a coordinate is not finite', this.place);
    return values;
  }

  /** Gives whole numbers, each within the bounds that its call names. */
  integers(type: string, count: number): (what: string, most: number) => number {
    if (!this.binary) return (what, most) => this.scanner.integer(what, 0, most);
    const next = this.stream(type, count, () => 0);
    return (what, most) => {
      const value = next();
      if (Number.isInteger(value) && value >= 0 && value <= most) return value;
      throw new InputError(`expected ${what} from 0 to ${most}, found ${value}`, this.place);
    };
  }

  /** Passes over what may follow an array of `width` components. It ends at an empty line that is no component's name. */
  skipMetadata(width: number): void {
    const { scanner } = this;
    if (!scanner.accept('metadata')) return;
    nextLine(scanner);
    for (let line = nextLine(scanner); line !== ''; line = nextLine(scanner)) {
      for (let i = 0; /^component_names$/i.test(line) && i < width; i++) nextLine(scanner);
    }
  }

  private take(length: number): number {
    const { scanner } = this;
    if (!(length <= scanner.remaining))
      throw new InputError('the file ends within an array: is it cut off?', this.place);
    scanner.at += length;
    return scanner.at - length;
  }
}

/** Moves to the start of the next line, and returns what was left of the present one. */
export function nextLine(scanner: Scanner): string {
  const rest = scanner.restOfLine();
  const { bytes, at } = scanner;
  scanner.at = Math.min(bytes.length, at + (bytes[at] === 13 && bytes[at + 1] === 10 ? 2 : 1));
  scanner.line++;
  return rest;
}
