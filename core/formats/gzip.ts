// Packs and unpacks streams, with a limit on what they may swell to.
import { InputError } from '../base/errors.js';
import { inBytes, LIMITS } from '../base/limits.js';

type Several<T> = Iterable<T> | AsyncIterable<T>;

/** zlib reads a few pieces ahead, so small ones keep the count of packed bytes close to those that it has used. */
const PIECE = 1 << 18;

export const isGzip = (start: Uint8Array): boolean => start[0] === 0x1f && start[1] === 0x8b;

/** Passes chunks through zlib, in either direction. */
export async function* throughZlib(chunks: Several<string | Uint8Array>, direction: 'pack' | 'unpack') {
  const [zlib, { pipeline, Readable }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const options = { chunkSize: PIECE };
  const filter = direction === 'pack' ? zlib.createGzip({ ...options, level: 3 }) : zlib.createGunzip(options);
  // An error on either side destroys the filter, and so reaches the loop that reads it.
  yield* pipeline(Readable.from(chunks, { highWaterMark: 1 }), filter, () => {}) as AsyncIterable<Uint8Array>;
}

/** What gzip data holds. Data that swells far beyond any mesh or result is refused while it is still small. */
export class Unpacked implements AsyncIterable<Uint8Array> {
  private taken = 0;
  private given = 0;

  constructor(
    private readonly packed: Several<Uint8Array>,
    private readonly file: string,
  ) {}

  /** Leaves what has been read out of the count, for a reader that has let go of it. */
  forget(): void {
    this.taken = this.given = 0;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const { swellingBytes, swelling } = LIMITS;
    for await (const chunk of throughZlib(this.pieces(), 'unpack')) {
      this.given += chunk.length;
      if (this.given > swellingBytes && this.given > swelling * this.taken) {
        const reason = `the gzip data unpacks to over ${swelling} times its size, and the limit for such data is ${inBytes(swellingBytes)}`;
        throw new InputError(`${reason}; if the file is sound, unpack it with gunzip first`, { file: this.file });
      }
      yield chunk;
    }
  }

  private async *pieces(): AsyncGenerator<Uint8Array> {
    for await (const chunk of this.packed) {
      for (let at = 0; at < chunk.length; at += PIECE) {
        const piece = chunk.subarray(at, at + PIECE);
        this.taken += piece.length;
        yield piece;
      }
    }
  }
}
