// Parses the headers and numbers of a .field file, before its mesh is known.
import { InputError, type Place } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Valued } from '../../fem/space.js';
import { CutOffError, type Scanner } from '../scanner.js';
import { quote } from '../text.js';
import { VELOCITY_LINE } from './velocity.js';

/** One factor of the space that a header names. */
export interface Factor {
  readonly meshName: string;
  readonly approximation: string;
  readonly valued: Valued;
}

/** A `field` block before its mesh is known, and with it the number of values it should have. */
export interface FieldBlock {
  readonly place: Place;
  readonly factors: readonly Factor[];
  /** Whether all values of one component come before those of the next. */
  readonly byComponent: boolean;
  /** Whether the line before it calls it a velocity. */
  readonly velocity: boolean;
  readonly announced: number | undefined;
  readonly values: FieldValues;
  /** What stopped the values; empty at the end of the input. */
  readonly stop: { readonly word: string; readonly place: Place; readonly last: boolean };
}

const VALUED = /^(vector|tensor)(?:\[[^\]]*\])?\((.*)\)$/i;
const APPROXIMATION = /^P\d+d?$/i;

function parseFactor(token: string, meshName: string | undefined, place: Place): Factor {
  // The mesh stands in braces at the end in version 3, and in parentheses after the approximation in version 2.
  const braced = meshName === undefined ? /^([^{]*)\{(.+)\}$/.exec(token) : null;
  const wrapped = VALUED.exec(braced?.[1] ?? token);
  const inner = wrapped?.[2] ?? braced?.[1] ?? token;
  const placed = meshName === undefined && !braced ? /^([^({]*)[({](.+)[)}]$/.exec(inner) : null;
  const approximation = placed?.[1] ?? inner;
  const name = meshName ?? braced?.[2] ?? placed?.[2];
  if (!APPROXIMATION.test(approximation)) {
    const known = 'P0, Pk or Pkd on equally spaced nodes, or vector(...) or tensor(...) of one';
    throw new InputError(`the approximation ${quote(token)} is not supported; expected ${known}`, place);
  }
  if (name === undefined)
    throw new InputError(`expected a space with its mesh, as in P1{square}, found ${quote(token)}`, place);
  const valued = (wrapped?.[1].toLowerCase() ?? 'scalar') as Valued;
  return { meshName: name, approximation: `P${approximation.slice(1).toLowerCase()}`, valued };
}

function readShortHeader(scanner: Scanner): { announced: number; factor: Factor } {
  const announced = scanner.count('values', 0, LIMITS.dofs);
  let meshName = scanner.word('the name of the mesh');
  const isApproximation = (word: string) => APPROXIMATION.test(word) || VALUED.test(word);
  const { at, line } = scanner;
  const rest = scanner.restOfLine();
  if (rest !== '' && !rest.split(/\s+/).some(isApproximation) && isApproximation(scanner.peekWord()))
    meshName += ` ${rest}`;
  else Object.assign(scanner, { at, line });
  if (!isApproximation(scanner.peekWord()) && scanner.remaining <= scanner.peekWord().length) {
    scanner.fail('an approximation such as P1');
  }
  return { announced, factor: parseFactor(scanner.word('an approximation such as P1'), meshName, scanner.place) };
}

function readLongHeader(scanner: Scanner): { announced: number | undefined; factors: Factor[] } {
  let announced: number | undefined;
  let constitution: { token: string; place: Place } | undefined;
  scanner.expect('header');
  while (!scanner.accept('end')) {
    if (scanner.accept('size')) announced = scanner.count('values', 0, LIMITS.dofs);
    else if (scanner.accept('constitution')) constitution = { token: scanner.word('a space'), place: scanner.place };
    else scanner.fail("'constitution', 'size' or 'end header'");
  }
  scanner.expect('header');
  if (constitution === undefined) throw new InputError("the header has no 'constitution'", scanner.place);
  const { token, place } = constitution;
  return { announced, factors: token.split('*').map((factor) => parseFactor(factor, undefined, place)) };
}

/** The numbers of a field. Those beyond the announced ones are only counted until it is clear that they are wanted. */
export class FieldValues {
  count = 0;
  private readonly first: Float64Array;
  /** Where the runs of numbers start that were passed over. */
  private readonly later: number[] = [];

  constructor(
    private readonly scanner: Scanner,
    announced = 0,
  ) {
    this.first = new Float64Array(Math.min(announced, Math.ceil(scanner.remaining / 2)));
  }

  /** Takes numbers for as long as there are any: the count in a header is often wrong, and Rheolef ignores it. */
  read(): void {
    const { scanner, first } = this;
    let { count } = this;
    while (count < first.length && scanner.tryReal()) first[count++] = scanner.value;
    this.later.push(scanner.at);
    while (scanner.tryReal()) {
      if (++count > LIMITS.dofs) throw new InputError(`a field is limited to ${LIMITS.dofs} values`, scanner.place);
    }
    this.count = count;
  }

  /** The first `length` numbers. */
  take(length: number): Float64Array {
    const { scanner, first } = this;
    if (length <= first.length) return first;
    const values = new Float64Array(length);
    values.set(first);
    const { at, line } = scanner;
    let count = first.length;
    for (const start of this.later) {
      for (scanner.at = start; count < length && scanner.tryReal(); ) values[count++] = scanner.value;
    }
    Object.assign(scanner, { at, line });
    return values;
  }
}

/** Whether the word before the keyword that has just been read calls the field a velocity. */
function followsVelocityLine({ bytes, at }: Scanner): boolean {
  const words = bytes.toString('latin1', Math.max(0, at - 256), at).split(/\s+/);
  return words.at(-2)?.toLowerCase() === VELOCITY_LINE;
}

function readBlock(scanner: Scanner): FieldBlock {
  const { place } = scanner;
  const velocity = followsVelocityLine(scanner);
  const version = scanner.integer("the field's format version", 1, 3);
  const short = version === 1 ? readShortHeader(scanner) : undefined;
  const { announced, factors } = short ? { ...short, factors: [short.factor] } : readLongHeader(scanner);
  const values = new FieldValues(scanner, announced);
  values.read();
  // Release 6 may put a version 1 header before each component of a version 2 field.
  while (version === 2 && (announced === undefined || values.count < announced) && scanner.accept('field')) {
    scanner.integer("a component's format version", 1, 1);
    readShortHeader(scanner);
    values.read();
  }
  const word = scanner.peekWord();
  const stop = { word, place: scanner.place, last: scanner.remaining <= word.length };
  return { place, factors, byComponent: version === 2, velocity, announced, values, stop };
}

/** Reads the next `field`, or the fields of the next `mfield`; undefined if there is neither. */
export function readBlocks(scanner: Scanner, depth = 0): FieldBlock[] | undefined {
  const keyword = scanner.seek('field', 'mfield');
  if (keyword !== 'mfield') return keyword ? [readBlock(scanner)] : undefined;
  if (depth > 1) throw new InputError('an mfield is nested more than twice', scanner.place);
  scanner.integer("the mfield's format version", 1, 1);
  const count = scanner.integer('a number of components', 1, 100);
  return Array.from({ length: count }, (_, i) => {
    const blocks = readBlocks(scanner, depth + 1);
    if (blocks) return blocks;
    throw new CutOffError(`expected component ${i} of an mfield of ${count}, found the end of the file`, scanner.place);
  }).flat();
}

/** Moves past the next mark, a line that starts with `#NAME`, and returns the name. */
export function nextMark(scanner: Scanner): string | undefined {
  for (let first = scanner.peek(); first >= 0; first = scanner.peek()) {
    const word = first === 35 ? scanner.peekWord() : '';
    scanner.skipLine();
    if (word.length > 1 && word[1] !== '!') return word.slice(1);
  }
  return undefined;
}

/** The field that follows the mark, or else the first one. */
export function readMarkedBlocks(scanner: Scanner, mark?: string): FieldBlock[] {
  const { file } = scanner;
  if (scanner.peek() < 0) throw new InputError('expected a field, but the file is empty', { file });
  const seen = new Set<string>();
  for (let found: string | undefined; mark !== undefined && found !== mark; ) {
    found = nextMark(scanner);
    if (found === undefined) {
      const others = seen.size > 0 ? `; its marks are ${[...seen].map(quote).join(', ')}` : '';
      throw new InputError(`the file has no mark ${quote(`#${mark}`)}${others}`, { file });
    }
    if (seen.size < 20) seen.add(found);
  }
  const blocks = readBlocks(scanner);
  if (blocks) return blocks;
  const isMesh = /^\s*(mesh\s|\$MeshFormat|DIM\s*:)/im.test(scanner.bytes.toString('latin1', 0, 4096));
  throw new InputError(`expected a line that starts with 'field', found ${isMesh ? 'a mesh' : 'none'}`, { file });
}
