/// <reference path="./gifenc.d.ts" />
import type { BITMAP_FORMATS, Size } from '../options.js';

/** Chosen channels of RGBA pixels. */
function channels(rgba: Uint8Array, order: readonly number[]): Uint8Array {
  const count = rgba.length / 4;
  const result = new Uint8Array(count * order.length);
  for (const [c, source] of order.entries()) {
    for (let pixel = 0; pixel < count; pixel++) result[pixel * order.length + c] = rgba[4 * pixel + source];
  }
  return result;
}

async function loadGifenc(): Promise<typeof import('gifenc')> {
  const loaded = await import('gifenc');
  // Node sees the package as CommonJS and a bundler as a module.
  return Object.hasOwn(loaded, 'quantize') ? loaded : (loaded as unknown as { default: typeof loaded }).default;
}

/** Colours that cover at least this share of a picture are kept exactly: the paper, and the bands of the legend. */
const COMMON_SHARE = 1 / 400;

/** RGBA pixels as indices into at most 256 colours. */
async function reduceColours(rgba: Uint8Array): Promise<{ palette: number[][]; indices: Uint8Array }> {
  const { quantize, applyPalette } = await loadGifenc();
  const keyAt = (i: number): number => (rgba[4 * i] << 16) | (rgba[4 * i + 1] << 8) | rgba[4 * i + 2];
  const counts = new Map<number, number>();
  const step = Math.ceil(rgba.length / 400_000);
  for (let i = 0; 4 * i < rgba.length; i += step) counts.set(keyAt(i), (counts.get(keyAt(i)) ?? 0) + step);
  const common = [...counts]
    .filter(([, count]) => count > (COMMON_SHARE * rgba.length) / 4)
    .sort((a, b) => b[1] - a[1]);
  const exact = new Map(common.slice(0, 64).map(([key], index) => [key, index]));
  const palette = [
    ...[...exact.keys()].map((key) => [key >> 16, (key >> 8) & 255, key & 255]),
    ...quantize(rgba, 256 - exact.size),
  ];
  return { palette, indices: applyPalette(rgba, palette).map((nearest, i) => exact.get(keyAt(i)) ?? nearest) };
}

/** Frames of RGBA pixels as a GIF, which loops if there are several. `delay` is in milliseconds. */
export async function encodeGif(
  frames: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  size: Size,
  delay = 0,
): Promise<Uint8Array> {
  const encoder = (await loadGifenc()).GIFEncoder();
  for await (const rgba of frames) {
    const { palette, indices } = await reduceColours(rgba);
    encoder.writeFrame(indices, size.width, size.height, { palette, delay });
  }
  encoder.finish();
  return encoder.bytes();
}

type Encoder = (rgba: Uint8Array, size: Size) => Promise<Uint8Array>;

export const BITMAP_ENCODERS: Readonly<Record<(typeof BITMAP_FORMATS)[number], Encoder>> = {
  png: async (rgba, size) =>
    (await import('fast-png')).encode(
      { ...size, data: channels(rgba, [0, 1, 2]), channels: 3 },
      { zlib: { level: 6 } },
    ),
  jpg: async (rgba, size) => (await import('jpeg-js')).default.encode({ ...size, data: rgba }, 94).data,
  gif: (rgba, size) => encodeGif([rgba], size),
  tif: async (rgba, { width, height }) =>
    new Uint8Array((await import('utif2')).default.encodeImage(rgba, width, height)),
  ppm: async (rgba, { width, height }) =>
    Buffer.concat([Buffer.from(`P6\n${width} ${height}\n255\n`), channels(rgba, [0, 1, 2])]),
  bmp: async (rgba, size) =>
    (await import('bmp-ts')).encode({ ...size, data: Buffer.from(channels(rgba, [3, 2, 1, 0]).buffer), bitPP: 24 })
      .data,
};
