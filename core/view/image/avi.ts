// Wraps JPEG frames into an AVI film.
import type { Size } from '../options.js';

/** Little-endian 32-bit numbers and four-letter codes. */
function words(...items: readonly (number | string)[]): Buffer {
  const bytes = Buffer.alloc(4 * items.length);
  for (const [i, item] of items.entries()) {
    if (typeof item === 'string') bytes.write(item, 4 * i, 'latin1');
    else bytes.writeUInt32LE(item, 4 * i);
  }
  return bytes;
}

function chunk(code: string, ...parts: readonly Uint8Array[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return Buffer.concat([words(code, length), ...parts, Buffer.alloc(length % 2)]);
}

const [HAS_INDEX, KEY_FRAME] = [0x10, 0x10];

/** Players refuse a plain AVI file beyond this. */
export const AVI_BYTES = 2 ** 31 - 2 ** 24;

export const aviFrame = (jpeg: Uint8Array): Buffer => chunk('00dc', jpeg);

/** What stands before and after the frames of a Motion JPEG film, given the lengths of its `aviFrame`s. */
export function aviWrapping(
  lengths: readonly number[],
  { width, height }: Size,
  framesPerSecond: number,
): [Buffer, Buffer] {
  const count = lengths.length;
  const largest = lengths.reduce((a, b) => Math.max(a, b), 0);
  const stream = chunk(
    'LIST',
    words('strl'),
    chunk(
      'strh',
      words('vids', 'MJPG', 0, 0, 0, 1, framesPerSecond, 0, count, largest, 10_000, 0, 0, width + height * 65_536),
    ),
    chunk('strf', words(40, width, height, 1 + 24 * 65_536, 'MJPG', 3 * width * height, 0, 0, 0, 0)),
  );
  const main = words(
    Math.round(1e6 / framesPerSecond),
    0,
    0,
    HAS_INDEX,
    count,
    0,
    1,
    largest,
    width,
    height,
    0,
    0,
    0,
    0,
  );
  const header = chunk('LIST', words('hdrl'), chunk('avih', main), stream);
  let offset = 4;
  const entries = lengths.map((length) => {
    offset += length;
    return words('00dc', KEY_FRAME, offset - length, length - 8);
  });
  const index = chunk('idx1', Buffer.concat(entries));
  return [
    Buffer.concat([
      words('RIFF', 12 + header.length + offset + index.length, 'AVI '),
      header,
      words('LIST', offset, 'movi'),
    ]),
    index,
  ];
}
