import { createReadStream } from 'node:fs';
import { explainFileError, isGzip, throughZlib } from './files.js';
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

  constructor(
    readonly file: string,
    private readonly source?: Chunks,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    try {
      let { start, all } = await withStart(this.source ?? createReadStream(this.file, { highWaterMark: 1 << 18 }));
      const packed = isGzip(start);
      if (packed) ({ start, all } = await withStart(throughZlib(all, 'unpack')));
      const wide = wideDecoder(start);
      this.verbatim = !packed && !wide;
      for await (const chunk of all) yield wide ? Buffer.from(wide.decode(chunk, { stream: true })) : chunk;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'Z_BUF_ERROR') throw explainFileError(error, 'read', this.file);
      this.cutOff = true;
    }
  }
}
