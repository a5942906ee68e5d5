// Reads the words and numbers of a text file, and knows the line that it is on.
import { InputError, type Place } from '../base/errors.js';
import { decodeText, parseReal, quote, wideDecoder } from './text.js';

/** The input ended where more was expected. */
export class CutOffError extends InputError {}

const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const HASH = 35;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** No number or name is this long; the bound keeps a damaged file from becoming one huge string. */
const LONGEST_WORD = 4096;

/** The bytes of a text in an encoding that extends ASCII, without a byte-order mark. */
function narrowBytes(bytes: Uint8Array): Buffer {
  const wide = wideDecoder(bytes);
  if (wide) {
    const parts: Buffer[] = [];
    for (let at = 0; at < bytes.length; at += 1 << 24) {
      parts.push(Buffer.from(wide.decode(bytes.subarray(at, at + (1 << 24)), { stream: true })));
    }
    return Buffer.concat(parts);
  }
  const start = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, bytes.length - start);
}

/** Reads words and numbers straight from bytes, which is several times faster than splitting a string. */
export class Scanner {
  readonly bytes: Buffer;
  at = 0;
  /** Whether `#` starts a comment that counts as white space. */
  comments = false;
  /** The value of the last successful `tryReal`. */
  value = 0;
  private decimalCommas: boolean | undefined;

  constructor(
    bytes: Uint8Array,
    readonly file: string,
    public line = 1,
  ) {
    this.bytes = narrowBytes(bytes);
  }

  get place(): Place {
    return { file: this.file, line: this.line };
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  /** Moves to the next word and returns its first byte, or -1 at the end. */
  peek(): number {
    const { bytes } = this;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte <= SPACE) {
        if (byte === LINE_FEED || (byte === RETURN && bytes[at + 1] !== LINE_FEED)) this.line++;
      } else if (byte === HASH && this.comments) {
        at = this.lineEnd(at) - 1;
      } else if (byte === 0xc2 && bytes[at + 1] === 0xa0) {
        at++; // A no-break space, as in text copied from a web page.
      } else {
        this.at = at;
        return byte;
      }
    }
    this.at = bytes.length;
    return -1;
  }

  /** The next word, without moving past it; empty at the end. */
  peekWord(): string {
    this.peek();
    return this.text(this.at, Math.min(this.wordEnd(), this.at + LONGEST_WORD));
  }

  word(expected: string): string {
    const word = this.peekWord();
    if (word === '') this.fail(expected);
    this.at = this.wordEnd();
    return word;
  }

  /** Moves past the next word if it is this lower-case keyword, in either case. */
  accept(keyword: string): boolean {
    const first = this.peek();
    if ((first | 32) !== (keyword.charCodeAt(0) | 32) || this.peekWord().toLowerCase() !== keyword) return false;
    this.at += keyword.length;
    return true;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword.toLowerCase())) this.fail(`'${keyword}'`);
  }

  /** Skips lines until one starts with one of the keywords, moves past that word and returns it. */
  seek(...keywords: string[]): string | undefined {
    while (this.peek() >= 0) {
      for (const keyword of keywords) if (this.accept(keyword)) return keyword;
      this.skipLine();
    }
    return undefined;
  }

  /** Moves to the end of the current line. */
  skipLine(): void {
    this.at = this.lineEnd(this.at);
  }

  restOfLine(): string {
    const start = this.at;
    this.skipLine();
    return this.text(start, Math.min(this.at, start + LONGEST_WORD)).trim();
  }

  /** Whether the current line has another word. */
  lineContinues(): boolean {
    const { bytes } = this;
    let { at } = this;
    while (bytes[at] === SPACE || bytes[at] === 9) at++;
    return bytes[at] > SPACE && !(this.comments && bytes[at] === HASH);
  }

  /** A whole number from `least` to `most`. */
  integer(expected: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
    const { bytes } = this;
    const first = this.peek();
    const start = first === 45 || first === 43 ? this.at + 1 : this.at;
    let at = start;
    let value = 0;
    for (; at < bytes.length && bytes[at] >= 48 && bytes[at] <= 57; at++) value = 10 * value + (bytes[at] - 48);
    if (at === start || (at < bytes.length && bytes[at] > SPACE)) {
      value = parseReal(this.peekWord()) ?? Number.NaN;
      if (!Number.isInteger(value)) this.fail(expected);
      at = this.wordEnd();
    } else if (first === 45) value = 0 - value;
    if (value < least || value > most) {
      this.fail(
        `${expected} ${most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`}`,
      );
    }
    this.at = at;
    return value;
  }

  /** A count of items that take at least `bytesEach` bytes of what is left, so that it is safe to allocate for. */
  count(what: string, bytesEach: number, limit: number): number {
    return this.checkCount(this.integer(`the number of ${what}`), what, bytesEach, limit);
  }

  checkCount(count: number, what: string, bytesEach: number, limit: number): number {
    if (count > limit) throw new InputError(`${count} ${what} are announced; the limit is ${limit}`, this.place);
    if (count * bytesEach > this.remaining + 1) {
      const reason = `${count} ${what} are announced, but only ${this.remaining} bytes follow: is the file cut off?`;
      throw new CutOffError(reason, this.place);
    }
    return count;
  }

  /** Reads a number into `value`, `nan` and `inf` included. Stays in place if the next word is something else. */
  tryReal(): boolean {
    const { bytes } = this;
    const first = this.peek();
    const end = bytes.length;
    let at = first === 45 || first === 43 ? this.at + 1 : this.at;
    let mantissa = 0;
    let digits = -at;
    let power = 0;
    for (; at < end && bytes[at] >= 48 && bytes[at] <= 57; at++) mantissa = 10 * mantissa + (bytes[at] - 48);
    digits += at;
    if (at < end && bytes[at] === 46) {
      for (at++; at < end && bytes[at] >= 48 && bytes[at] <= 57; at++, power--) {
        mantissa = 10 * mantissa + (bytes[at] - 48);
      }
      digits -= power;
    }
    if (at < end && (bytes[at] | 32) === 101) {
      const sign = bytes[++at];
      if (sign === 45 || sign === 43) at++;
      const start = at;
      let exponent = 0;
      for (; at < end && bytes[at] >= 48 && bytes[at] <= 57; at++) exponent = 10 * exponent + (bytes[at] - 48);
      if (at === start) digits = 0;
      power += sign === 45 ? -exponent : exponent;
    }
    if (digits === 0 || (at < end && bytes[at] > SPACE) || at - this.at > LONGEST_WORD) return this.tryRareSpelling();
    if (mantissa <= Number.MAX_SAFE_INTEGER && Math.abs(power) <= 22) {
      // Both operands are exact, so the one operation rounds correctly (Clinger, 1990).
      const size = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
      this.value = first === 45 ? -size : size;
    } else this.value = Number(bytes.toString('latin1', this.at, at));
    this.at = at;
    return true;
  }

  /** A finite number. */
  real(expected: string): number {
    this.peek();
    const start = this.at;
    if (!this.tryReal() || !Number.isFinite(this.value)) {
      this.at = start;
      this.fail(expected);
    }
    return this.value;
  }

  /** Refuses the next word. */
  fail(expected: string): never {
    const word = this.peekWord();
    if (word === '') throw new CutOffError(`expected ${expected}, found the end of the file`, this.place);
    const advice = /^[+-]?\d+,\d/.test(word) ? '; write a decimal point, and separate numbers by spaces' : '';
    const Kind = this.wordEnd() === this.bytes.length ? CutOffError : InputError;
    throw new Kind(`expected ${expected}, found ${quote(word)}${advice}`, this.place);
  }

  private tryRareSpelling(): boolean {
    const word = this.peekWord();
    let value = word.length < LONGEST_WORD ? parseReal(word) : undefined;
    if (/^[+-]?nan(\(\w*\))?$/i.test(word)) value = Number.NaN;
    else if (/^[+-]?inf(inity)?$/i.test(word)) value = word[0] === '-' ? -Infinity : Infinity;
    else if (value === undefined && /^[+-]?\d+,\d{3}$/.test(word)) {
      // 1,250 is ambiguous alone, but not in a file that also has 0,5.
      this.decimalCommas ??= /\s[+-]?(0,\d+|\d+,(\d\d?|\d{4,}))\s/.test(this.bytes.toString('latin1', 0, 1 << 20));
      if (this.decimalCommas) value = Number(word.replace(',', '.'));
    }
    if (value === undefined) return false;
    this.value = value;
    this.at = this.wordEnd();
    return true;
  }

  private text(start: number, end: number): string {
    const text = this.bytes.toString('latin1', start, end);
    return /[\x80-\xff]/.test(text) ? decodeText(this.bytes.subarray(start, end)) : text;
  }

  private wordEnd(): number {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] > SPACE && !(bytes[at] === 0xc2 && bytes[at + 1] === 0xa0)) at++;
    return at;
  }

  private lineEnd(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    return at;
  }
}
