// Reads the numbers of a Gmsh file alike from text and from binary data.
import { InputError, type Place } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CutOffError, type Scanner } from '../scanner.js';

/** The numbers of a section of a .msh file, whether they are text or binary. */
export interface Numbers {
  readonly binary: boolean;
  /** The line of the last number; 0 in a binary file. */
  readonly line: number;
  readonly place: Place;
  /** Moves from a line of text to the numbers that follow it. */
  begin(): void;
  int(what: string): number;
  /** A count or a tag: in binary files of version 4 these are wider than `int`. */
  size(what: string): number;
  real(what: string): number;
}

/** A count of items that take at least `bytesEach` bytes of what is left. */
export function readCount(scanner: Scanner, reader: Numbers, what: string, bytesEach: number): number {
  return scanner.checkCount(reader.size(`the number of ${what}`), what, bytesEach, 10 * LIMITS.cells);
}

/** The rest of the next line that has text, without its quotes. Names are text in binary files too. */
export function quotedLine(scanner: Scanner): string {
  if (scanner.peek() < 0) scanner.fail('a name');
  return scanner.restOfLine().replace(/^"(.*)"$/, '$1');
}

export class TextNumbers implements Numbers {
  readonly binary = false;

  constructor(private readonly scanner: Scanner) {}

  get line(): number {
    return this.scanner.line;
  }

  get place(): Place {
    return this.scanner.place;
  }

  begin(): void {}

  int(what: string): number {
    return this.scanner.integer(what, -Number.MAX_SAFE_INTEGER);
  }

  size(what: string): number {
    return this.scanner.integer(what);
  }

  real(what: string): number {
    return this.scanner.tryReal() ? this.scanner.value : this.scanner.fail(what);
  }
}

export class BinaryNumbers implements Numbers {
  readonly binary = true;
  readonly line = 0;
  readonly place: Place;
  private readonly view: DataView;
  private littleEndian = true;

  /** Starts at the end of the format line, which the number 1 follows to show the byte order. */
  constructor(
    private readonly scanner: Scanner,
    private readonly sizeBytes: number,
  ) {
    const { buffer, byteOffset, length } = scanner.bytes;
    this.view = new DataView(buffer, byteOffset, length);
    this.place = { file: scanner.file };
    if (scanner.bytes[scanner.at] === 13) {
      throw new InputError(
        'this binary file had its line ends converted, which damages it; copy it as binary',
        this.place,
      );
    }
    this.begin();
    const one = this.int('the byte order mark');
    if (one !== 1 && one !== 1 << 24)
      throw new InputError('the file says that it is binary, but it is not', this.place);
    this.littleEndian = one === 1;
  }

  begin(): void {
    this.scanner.skipLine();
    this.scanner.at++;
  }

  int(what: string): number {
    return this.view.getInt32(this.take(4, what), this.littleEndian);
  }

  size(what: string): number {
    const { view, littleEndian } = this;
    const at = this.take(this.sizeBytes, what);
    const first = view.getUint32(at, littleEndian);
    if (this.sizeBytes === 4) return first;
    const second = view.getUint32(at + 4, littleEndian);
    return littleEndian ? first + second * 2 ** 32 : first * 2 ** 32 + second;
  }

  real(what: string): number {
    return this.view.getFloat64(this.take(8, what), this.littleEndian);
  }

  private take(length: number, what: string): number {
    if (this.scanner.remaining < length)
      throw new CutOffError(`expected ${what}, found the end of the file`, this.place);
    this.scanner.at += length;
    return this.scanner.at - length;
  }
}
