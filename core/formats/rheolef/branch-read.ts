// Reads the records of a branch in turn.
import { dirname } from 'node:path';
import { InputError, type Warn, withPlace } from '../../base/errors.js';
import type { Field } from '../../fem/field.js';
import type { Mesh } from '../../mesh/mesh.js';
import { CutOffError, Scanner } from '../scanner.js';
import { type Chunks, TextStream } from '../streams.js';
import { quote } from '../text.js';
import { type BranchHeader, BranchSplitter, type RecordText } from './branch-split.js';
import { readBlocks } from './field-parse.js';
import { nameFactors, resolveFactors } from './field-read.js';
import { MeshFinder, rheolefPath } from './search.js';

export interface ReadOptions {
  /** More folders to look for meshes in, besides the file's own and those of RHEOPATH. */
  readonly searchPath?: readonly string[];
  /** Stands in for the first mesh that the file names. */
  readonly mesh?: Mesh;
  /** Takes warnings, which by default go to standard error. */
  readonly warn?: Warn;
}

export const withWarnings = <Options extends ReadOptions>(options: Options): Options & { readonly warn: Warn } => ({
  ...options,
  warn: options.warn ?? ((message) => console.warn(message)),
});

/** One step of a branch. */
export interface BranchRecord {
  readonly index: number;
  /** The name of the parameter, such as `t`. */
  readonly key: string;
  readonly value: number;
  readonly fields: Readonly<Record<string, Field>>;
}

/** A record with each of the header's fields as its factors, which are more than one only for a product of spaces. */
export interface FactoredRecord {
  readonly index: number;
  readonly value: number;
  readonly factors: readonly (readonly Field[])[];
}

/** An open branch, to be gone through once. */
export class BranchReader {
  private constructor(
    readonly file: string,
    readonly header: BranchHeader,
    readonly splitter: BranchSplitter,
    readonly meshes: MeshFinder,
    private readonly warn?: Warn,
  ) {}

  /** With `stream`, `file` only names it in messages. */
  static async open(file: string, options: ReadOptions = {}, stream?: Chunks): Promise<BranchReader> {
    const splitter = new BranchSplitter(new TextStream(file, stream));
    const meshes = new MeshFinder([...(stream ? [] : [dirname(file)]), ...rheolefPath(options.searchPath)], options);
    try {
      return new BranchReader(file, await splitter.readHeader(), splitter, meshes, options.warn);
    } catch (error) {
      await splitter.close();
      throw error;
    }
  }

  /** The records as text, unparsed. */
  async *texts(): AsyncGenerator<RecordText> {
    const { header, splitter, file } = this;
    let count = 0;
    try {
      for await (const text of splitter.records(header)) {
        yield text;
        count++;
      }
    } finally {
      await splitter.close();
    }
    if (splitter.stream.cutOff) this.warn?.(`${file}: the gzip data is cut off`);
    if (header.announced >= 0 && header.announced !== count) {
      this.warn?.(`${file}: the header announces ${header.announced} records, but there are ${count}`);
    }
  }

  /** A record's key value; undefined, with a warning, if it is the last and is cut off. */
  async valueOf(text: RecordText): Promise<number | undefined> {
    return text.last ? (await this.parse(text))?.value : this.readKey(new Scanner(text.bytes, this.file, text.line));
  }

  /** Undefined, with a warning, for a last record that is cut off. */
  async parse({ bytes, index, line, last }: RecordText): Promise<FactoredRecord | undefined> {
    const { warn, file } = this;
    const scanner = new Scanner(bytes, file, line);
    try {
      const value = this.readKey(scanner);
      const factors: Field[][] = [];
      for (const name of this.header.names) {
        const mark = scanner.peekWord().slice(1);
        if (mark !== name && this.header.names.includes(mark) && scanner.peek() === 35) scanner.fail(quote(`#${name}`));
        const blocks = readBlocks(scanner);
        if (!blocks) throw new CutOffError(`record ${index} lacks the field ${quote(name)}`, scanner.place);
        factors.push(await resolveFactors(blocks, this.meshes, warn));
      }
      const rest = scanner.peekWord();
      if (scanner.seek('field', 'mfield')) {
        const reason = `record ${index} has more fields than the ${factors.length} that the header names`;
        throw new InputError(reason, scanner.place);
      }
      if (last && rest === '' && bytes[bytes.length - 1] > 32) {
        warn?.(withPlace('the file does not end with a line break, so its last value may be cut short', scanner.place));
      } else if (last && rest !== '' && `#${this.header.key}`.startsWith(rest)) {
        warn?.(withPlace(`record ${index + 1} is cut off and is left out`, scanner.place));
      }
      return { index, value, factors };
    } catch (error) {
      if (!last || !(error instanceof CutOffError)) throw error;
      warn?.(withPlace(`record ${index} is cut off and is left out (${error.reason})`, error.place));
      return undefined;
    }
  }

  named({ index, value, factors }: FactoredRecord): BranchRecord {
    const { key, names } = this.header;
    return {
      index,
      key,
      value,
      fields: Object.fromEntries(names.flatMap((name, i) => nameFactors(name, factors[i], this.meshes.spaces))),
    };
  }

  private readKey(scanner: Scanner): number {
    scanner.word('a mark');
    return scanner.tryReal() ? scanner.value : scanner.fail(`the value of ${this.header.key}`);
  }
}

/** The records of a .branch file, one at a time, in constant memory. A last one that is cut off gives a warning. */
export async function* readBranch(path: string, options: ReadOptions = {}): AsyncGenerator<BranchRecord> {
  const reader = await BranchReader.open(path, withWarnings(options));
  for await (const text of reader.texts()) {
    const record = await reader.parse(text);
    if (record) yield reader.named(record);
  }
}
