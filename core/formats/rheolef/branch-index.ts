// Reads the records of a branch in any order.
import { createReadStream } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { explainFileError } from '../files.js';
import { BranchReader, type BranchRecord, type ReadOptions } from './branch-read.js';
import type { RecordText } from './branch-split.js';

/** Random access to the complete records of a branch. */
export interface BranchIndex {
  readonly key: string;
  readonly names: readonly string[];
  /** The key's value in each record. */
  readonly values: readonly number[];
  read(index: number): Promise<BranchRecord>;
  /** Lets go of the file, which a gzipped branch keeps open between reads. */
  close(): Promise<void>;
}

/** Finds the records of a branch without parsing their values. */
export async function indexBranch(path: string, options: ReadOptions = {}): Promise<BranchIndex> {
  const reader = await BranchReader.open(path, options);
  const values: number[] = [];
  const places: { offset: number; length: number; line: number }[] = [];
  for await (const text of reader.texts()) {
    // The option `mesh` stands for the first mesh that is named, so the first record is read before any other.
    if (text.index === 0 && !text.last) await reader.parse(text);
    const value = await reader.valueOf(text);
    if (value === undefined) continue;
    values.push(value);
    places.push({ offset: text.offset, length: text.bytes.length, line: text.line });
  }

  // Packed text has no positions to jump to. Playing forward goes on from the last record; going back starts again.
  let cursor: { texts: AsyncGenerator<RecordText>; next: number } | undefined;
  const close = async () => {
    await cursor?.texts.return(undefined);
    cursor = undefined;
  };
  const bytesOf = async (index: number): Promise<Uint8Array> => {
    const { offset, length } = places[index];
    if (reader.splitter.stream.verbatim) {
      return Buffer.concat(
        await createReadStream(path, { start: offset, end: offset + length - 1, highWaterMark: length }).toArray(),
      );
    }
    if (cursor && cursor.next > index) await close();
    cursor ??= { texts: (await BranchReader.open(path)).texts(), next: 0 };
    for (; cursor.next < index; cursor.next++) await cursor.texts.next();
    cursor.next++;
    const { value } = await cursor.texts.next();
    return value?.bytes ?? Buffer.alloc(0);
  };
  const read = async (index: number): Promise<BranchRecord> => {
    if (places[index] === undefined) {
      throw new InputError(`there is no record ${index}; the branch has ${places.length}, counted from 0`, {
        file: path,
      });
    }
    const bytes = await bytesOf(index).catch((error) => Promise.reject(explainFileError(error, 'read', path)));
    const record = await reader.parse({ ...places[index], index, bytes, last: false });
    if (record?.value.toString() !== values[index].toString()) {
      throw new InputError('the file has changed since it was opened', { file: path });
    }
    return reader.named(record);
  };
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <T>(work: () => Promise<T>): Promise<T> => {
    const result = queue.then(work);
    queue = result.catch(() => {});
    return result;
  };
  const { key, names } = reader.header;
  return { key, names, values, read: (index) => inTurn(() => read(index)), close: () => inTurn(close) };
}
