// Reads a text file piece by piece, whatever its packing and encoding.
import { createReadStream, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { explainFileError } from './files.js';
import { isGzip, Unpacked } from './gzip.js';
import { wideDecoder } from './text.js';

export type Chunks = AsyncIterable<Uint8Array>;

/** The first few bytes of a stream, and the whole stream still. */
async function withStart(chunks: Chunks): Promise<{ start: Buffer; all: Chunks }> {
  const iterator = chunks[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  let done = false;
  while (!done && start.length < 4) {
    const next = await iterator.next();
    if (next.done) done = true;
    else start = Buffer.concat([start, next.value]);
  }
  async function* all() {
    try {
      yield start;
      if (!done) yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { start, all: all() };
}

/** A stream of text, unpacked if it is gzipped, and in an encoding that extends ASCII. */
export class TextStream implements Chunks {
  /** Whether a position in the text is the same position in the file. Known once reading has begun. */
  verbatim = true;
  /** Whether gzip data stopped short. */
  cutOff = false;
  /** Set once reading has begun, if the text is gzipped. */
  unpacked: Unpacked | undefined;

  constructor(
    readonly file: string,
    private readonly stream?: Chunks,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    try {
      let { start, all } = await withStart(this.stream ?? createReadStream(this.file, { highWaterMark: 1 << 18 }));
      this.unpacked = isGzip(start) ? new Unpacked(all, this.file) : undefined;
      if (this.unpacked) ({ start, all } = await withStart(this.unpacked));
      const wide = wideDecoder(start);
      this.verbatim = !this.unpacked && !wide;
      for await (const chunk of all) yield wide ? Buffer.from(wide.decode(chunk, { stream: true })) : chunk;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'Z_BUF_ERROR') throw explainFileError(error, 'read', this.file);
      this.cutOff = true;
    }
  }

  /** Whether the text is known to go on from `start` to `end` without `sought`. Only a plain file can tell. */
  async lacks(sought: Uint8Array, start: number, end: number): Promise<boolean> {
    if (this.stream || !this.verbatim || statSync(this.file).size <= end) return false;
    const handle = await open(this.file);
    try {
      const window = Buffer.alloc(1 << 22);
      for (let at = start; at < end; at += window.length - sought.length) {
        const { bytesRead } = await handle.read(window, 0, Math.min(window.length, end - at), at);
        if (window.subarray(0, bytesRead).indexOf(sought) >= 0) return false;
      }
      return true;
    } finally {
      await handle.close();
    }
  }
}
