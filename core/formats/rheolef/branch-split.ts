// Finds where the records of a branch begin and end.
import { InputError } from '../../base/errors.js';
import { inBytes, LIMITS } from '../../base/limits.js';
import { CutOffError, Scanner } from '../scanner.js';
import type { TextStream } from '../streams.js';

export interface BranchHeader {
  /** The name of the parameter, such as `t`. */
  readonly key: string;
  readonly names: readonly string[];
  /** The number of records that the header announces, or -1. The file may well have another. */
  readonly announced: number;
}

/** The text of one record, from its `#KEY` on. */
export interface RecordText {
  readonly index: number;
  readonly bytes: Uint8Array;
  readonly offset: number;
  readonly line: number;
  readonly last: boolean;
}

const LONGEST_HEADER = 1 << 20;
/** Enough bytes after a `#` to tell whether a record starts there. */
const LOOKAHEAD = 64;
/** Before more than this is held of one record, a plain file is searched for its end. */
const LONG_RECORD = LIMITS.fileBytes / 32;

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === 10 || (bytes[at] === 13 && bytes[at + 1] !== 10)) lines++;
  return lines;
}

/** The first place from `from` on where a word may be the mark, or -1. Most are found at once, but lookalikes may abound. */
function findMark(bytes: Buffer, mark: Buffer, from: number): number {
  for (let at = bytes.indexOf(mark, from); at >= 0 && at < bytes.length; at++) {
    if (bytes[at] !== 35) continue;
    let length = 1;
    while (length < mark.length && bytes[at + length] === mark[length]) length++;
    const next = bytes[at + length];
    if (length === mark.length && !(next > 32 && next < 127)) return at;
  }
  return -1;
}

/** Cuts a branch into records as it arrives, holding one at a time. */
export class BranchSplitter {
  private readonly chunks: AsyncIterator<Uint8Array>;
  /** The text not yet handed out is `store[start]` to `store[end]`. */
  private store = Buffer.alloc(0);
  private start = 0;
  private end = 0;
  private ended = false;
  private offset = 0;
  private line = 1;

  constructor(readonly stream: TextStream) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  async readHeader(): Promise<BranchHeader> {
    const { file } = this.stream;
    for (;;) {
      await this.fill();
      const scanner = new Scanner(this.pending, file);
      try {
        if (!scanner.seek('branch')) {
          const found = this.end === 0 ? 'but the file is empty' : 'found none';
          throw new CutOffError(`expected a line that starts with 'branch', ${found}`, { file });
        }
        scanner.integer("the branch's format version", 1, 1);
        const count = scanner.integer('the number of fields', 1, 10_000);
        const announced = scanner.integer('the number of records', -1, Infinity);
        const [key, ...names] = Array.from({ length: count + 1 }, (_, i) => {
          const expected = i === 0 ? 'the name of the key' : `the name of field ${i} of ${count}`;
          return scanner.peek() === 35 ? scanner.fail(expected) : scanner.word(expected);
        });
        if (scanner.remaining > 0 || this.ended) return { key, names, announced: announced > 2 ** 53 ? -1 : announced };
      } catch (error) {
        if (!(error instanceof CutOffError) || this.ended || this.end > LONGEST_HEADER) throw error;
      }
    }
  }

  /** A record's bytes are valid until the next is asked for. */
  async *records({ key, names }: BranchHeader): AsyncGenerator<RecordText> {
    const lookahead = LOOKAHEAD + 4 * key.length;
    const startsRecord = (pending: Buffer, at: number): boolean => {
      let before = at - 1;
      while (pending[before] === 32 || pending[before] === 9) before--;
      if (pending[before] !== 10 && pending[before] !== 13) return false;
      const scanner = new Scanner(pending.subarray(at, at + lookahead), this.stream.file);
      // A mark at the very end may be the start of a longer one. A field may have the key's name, but has no number.
      return (
        scanner.word('a mark') === `#${key}` && scanner.remaining > 0 && (!names.includes(key) || scanner.tryReal())
      );
    };
    // What follows the ASCII start of a key depends on the encoding.
    const mark = Buffer.from(`#${key}`.replace(/[^!-~].*/s, ''));
    let index = -1;
    for (let from = 1; ; ) {
      const { pending, offset, line } = this;
      const at = findMark(pending, mark, from);
      if (!this.ended && (at < 0 || at + lookahead > pending.length)) {
        from = at < 0 ? Math.max(from, pending.length - mark.length) : at;
        await this.fill();
        const turnedLong = pending.length <= LONG_RECORD && this.pending.length > LONG_RECORD;
        if (turnedLong && (await this.stream.lacks(mark, offset + from, offset + LIMITS.fileBytes))) this.refuseLong();
      } else if (at >= 0 && !startsRecord(pending, at)) from = at + 1;
      else {
        const bytes = at < 0 ? pending : pending.subarray(0, at);
        if (index < 0) this.refuseUnmarkedField(bytes, key);
        else yield { index, bytes, offset, line, last: at < 0 };
        if (at < 0) return;
        index++;
        this.start += at;
        this.offset += at;
        this.line += countLines(bytes);
        this.stream.unpacked?.forget();
        from = 1;
      }
    }
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private refuseUnmarkedField(preamble: Buffer, key: string): void {
    const scanner = new Scanner(preamble, this.stream.file);
    if (scanner.seek('branch') && scanner.seek('field', 'mfield') && /^[123]$/.test(scanner.peekWord())) {
      throw new InputError(`expected a line '#${key} VALUE' before the first field`, scanner.place);
    }
  }

  private refuseLong(): never {
    const place = { file: this.stream.file, line: this.line };
    throw new InputError(`this record is larger than the limit of ${inBytes(LIMITS.fileBytes)}`, place);
  }

  private get pending(): Buffer {
    return this.store.subarray(this.start, this.end);
  }

  private async fill(): Promise<void> {
    const next = await this.chunks.next();
    this.ended = next.done === true;
    if (next.done) return;
    const { pending } = this;
    const size = pending.length + next.value.length;
    if (size > LIMITS.fileBytes) this.refuseLong();
    if (this.end + next.value.length > this.store.length) {
      // Room that is not filled takes no memory, but an outgrown store does until it is collected.
      const room = Math.min(4 ** Math.ceil(Math.log2(1.25 * size) / 2), LIMITS.fileBytes);
      if (room > this.store.length) this.store = Buffer.allocUnsafe(room);
      [this.start, this.end] = [0, pending.copy(this.store)];
    }
    this.store.set(next.value, this.end);
    this.end += next.value.length;
  }
}
