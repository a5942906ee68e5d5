// Splits a macro file into its keys and their tables of numbers.
import { InputError, type Place, type Warn, withPlace } from '../base/errors.js';
import { didYouMean } from '../base/nearest.js';
import { parseReal, quote } from './text.js';

const KEYS = [
  'DIM',
  'DIM_OF_WORLD',
  'number of vertices',
  'number of elements',
  'vertex coordinates',
  'element vertices',
  'element boundaries',
  'element neighbours',
  'element type',
  'number of wall transformations',
  'wall transformations',
  'element wall transformations',
  'number of wall vertex transformations',
  'wall vertex transformations',
  'projections',
  'element region',
  'surface region',
  'mesh name',
] as const;

export type AmcKey = (typeof KEYS)[number];

const plain = (key: string): string =>
  key
    .toLowerCase()
    .replace(/[\s_]+/g, '')
    .replace('neighbors', 'neighbours');
const BY_SPELLING = new Map(KEYS.map((key) => [plain(key), key]));

/** Where a key starts, and where the text that belongs to it starts and ends. */
interface Section {
  readonly at: number;
  readonly start: number;
  end: number;
}

/** Words are parted by white space or semicolons, and by a comma that does not stand between digits. */
const WORDS = /[^\s;,]+(?:,\d[^\s;,]*)*/g;
const WORDS_BETWEEN_COMMAS = /[^\s;,]+/g;
/** `1,250` could be a thousand and more, unless another number in its table shows that the comma is the decimal sign. */
const DECIMAL_COMMA = /(?<!\d)0,\d|,(?:\d{1,2}|\d{4,})(?!\d)/;
const PLAIN_NUMBER = /^[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?$/;

/** The keys of a macro file, and the numbers under each. */
export class MacroTables {
  /** The file with its comments removed. */
  private readonly text: string;
  private readonly sections = new Map<AmcKey, Section>();
  private readonly patterns = new Map<AmcKey, RegExp>();

  constructor(
    content: string,
    private readonly file: string,
    private readonly warn: Warn,
  ) {
    const text = content.replace(/\r\n?/g, '\n').replace(/[#%].*/g, '');
    this.text = text;
    if (text.includes('\0')) throw new InputError('expected a macro triangulation, found binary data', { file });
    let previous: Section | undefined;
    for (let colon = text.indexOf(':'); colon >= 0; colon = text.indexOf(':', colon + 1)) {
      const from = Math.max(previous?.start ?? 0, text.lastIndexOf('\n', colon) + 1);
      const at = from + Math.max(0, text.slice(from, colon).search(/(?<!\S)[^\s\d.+-]/));
      const spelling = text.slice(at, colon).trim();
      const key = BY_SPELLING.get(plain(spelling));
      if (key === undefined) this.fail(`unknown key ${quote(spelling)}${didYouMean(spelling, KEYS)}`, at);
      const first = this.sections.get(key);
      if (first) this.fail(`"${key}" is given again, after line ${this.placeAt(first.at).line}`, at);
      if (previous) previous.end = at;
      else this.checkPreamble(at);
      previous = { at, start: colon + 1, end: text.length };
      this.sections.set(key, previous);
    }
  }

  private checkPreamble(end: number): void {
    const at = this.text.slice(0, end).search(/\S/);
    if (at >= 0)
      this.warn(withPlace('skipped the text before the first key; a comment starts with #', this.placeAt(at)));
  }

  private placeAt(offset: number): Place {
    let line = 1;
    let start = 0;
    for (let end = this.text.indexOf('\n'); end >= 0 && end < offset; end = this.text.indexOf('\n', start)) {
      start = end + 1;
      line++;
    }
    return { file: this.file, line, column: offset - start + 1 };
  }

  private fail(reason: string, offset: number): never {
    throw new InputError(reason, this.placeAt(offset));
  }

  private section(key: AmcKey): Section {
    const section = this.sections.get(key);
    if (section !== undefined) return section;
    const reason = this.sections.size === 0 ? 'expected a macro triangulation, but' : 'the file is incomplete:';
    return this.fail(`${reason} the key "${key}" is missing`, this.text.trimEnd().length);
  }

  has(key: AmcKey): boolean {
    return this.sections.has(key);
  }

  /** The place of a key, or of the number with this index in its table. */
  place(key: AmcKey, index?: number): Place {
    const { at, start, end } = this.section(key);
    let count = 0;
    for (const match of index === undefined
      ? []
      : this.text.slice(start, end).matchAll(this.patterns.get(key) ?? WORDS)) {
      if (count++ === index) return this.placeAt(start + match.index);
    }
    return this.placeAt(at);
  }

  /** The text under a key. */
  words(key: AmcKey): string {
    const { start, end } = this.section(key);
    return this.text.slice(start, end).trim();
  }

  /** A single whole number from `least` to `most`. */
  count(key: AmcKey, least: number, most: number): number {
    return this.integers(key, 1, 1, least, most)[0];
  }

  integers(key: AmcKey, rows: number, width: number, least: number, most: number): Int32Array {
    const numbers = this.reals(key, rows, width);
    const index = numbers.findIndex((value) => !Number.isInteger(value) || value < least || value > most);
    if (index < 0) return new Int32Array(numbers);
    const range = Number.isInteger(numbers[index]) ? ` from ${least} to ${most}` : '';
    throw new InputError(`"${key}": expected a whole number${range}, found ${numbers[index]}`, this.place(key, index));
  }

  reals(key: AmcKey, rows: number, width: number): Float64Array {
    const { start, end } = this.section(key);
    const body = this.text.slice(start, end);
    const count = rows * width;
    // A comma between digits is a decimal comma, unless only reading it as a separator fills the table.
    const separates = /\d,\d/.test(body) && body.match(WORDS_BETWEEN_COMMAS)?.length === count && width > 1;
    this.patterns.set(key, separates ? WORDS_BETWEEN_COMMAS : WORDS);
    const pattern = new RegExp(separates ? WORDS_BETWEEN_COMMAS : WORDS);
    const decimal = body.includes(',') && DECIMAL_COMMA.test(body);
    const numbers = new Float64Array(Math.min(count, body.length));
    const wanted = count === 1 ? 'one number' : `${count} numbers (${rows} rows of ${width})`;
    let found = 0;
    for (let at = 0; ; at = pattern.lastIndex) {
      // Most words are a few digits, and are read without making a string.
      for (let digits = 0, whole = 0, i = at; found < count; i++) {
        const code = body.charCodeAt(i);
        if (code >= 48 && code <= 57 && digits++ < 9) whole = 10 * whole + code - 48;
        else if (code === 32 || code === 10) {
          if (digits > 0) numbers[found++] = whole;
          at = i;
          digits = whole = 0;
        } else break;
      }
      pattern.lastIndex = at;
      const match = pattern.exec(body);
      if (match === null) break;
      const [word] = match;
      const value = PLAIN_NUMBER.test(word) ? Number(word) : parseReal(decimal ? word.replace(',', '.') : word);
      if (found === count && value === undefined && end === this.text.length) break;
      if (found === count)
        this.fail(`"${key}": expected ${wanted}, then a key, found ${quote(word)}`, start + match.index);
      if (value === undefined || !Number.isFinite(value)) {
        const hint = word.includes(',') ? '; write it with a decimal point and no other separator' : '';
        this.fail(`"${key}": expected a number, found ${quote(word)}${hint}`, start + match.index);
      }
      numbers[found++] = value;
    }
    if (found === count) return numbers;
    const cause = end === this.text.length ? 'the file ends' : 'the next key comes';
    return this.fail(`"${key}": expected ${wanted}, but ${cause} after ${found}`, start + body.trimEnd().length);
  }
}
