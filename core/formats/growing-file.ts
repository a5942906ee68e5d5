// A file that a series adds to, and that can be opened after every step.
import { closeSync, fstatSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { explainFileError, inBlocks, type WriteOptions, writeAtomically } from './files.js';
import { throughZlib } from './gzip.js';
import { uninterrupted } from './interruption.js';

function writeAt(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
}

/** A file that is complete after each addition. The first replaces an older file; one that fails is taken back. */
export class GrowingFile {
  private started = false;

  /** Additions go between `head` and `tail`. A gzipped file takes no tail. */
  constructor(
    private readonly path: string,
    private readonly options: WriteOptions & { readonly head?: string; readonly tail?: string },
  ) {}

  async append(pieces: Iterable<string>): Promise<void> {
    const { path, options } = this;
    const { head = '', tail = '' } = options;
    if (!this.started) {
      await writeAtomically(path, [head, ...pieces, tail], options);
      this.started = true;
      return;
    }
    const blocks: Uint8Array[] = [];
    const plain = inBlocks([...pieces, tail]);
    // Gzip members may follow one another.
    for await (const block of /\.gz$/i.test(path) ? throughZlib(plain, 'pack') : plain) blocks.push(block);
    try {
      uninterrupted(() => this.replaceTail(Buffer.concat(blocks), Buffer.from(tail)));
    } catch (error) {
      throw explainFileError(error, 'write', path);
    }
  }

  private replaceTail(bytes: Uint8Array, tail: Uint8Array): void {
    const descriptor = openSync(this.path, 'r+');
    const { size } = fstatSync(descriptor);
    try {
      writeAt(descriptor, bytes, size - tail.length);
    } catch (error) {
      ftruncateSync(descriptor, size);
      writeAt(descriptor, tail, size - tail.length);
      throw error;
    } finally {
      closeSync(descriptor);
    }
  }
}
