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

/** Frames of RGBA pixels as a GIF, which loops if there are several. */
export async function encodeGif(
  frames: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  size: Size,
  delay = 0,
): Promise<Uint8Array> {
  const loaded = await import('gifenc');
  // Node sees the package as CommonJS and a bundler as a module.
  const { GIFEncoder, quantize, applyPalette } = Object.hasOwn(loaded, 'quantize')
    ? loaded
    : (loaded as unknown as { default: typeof loaded }).default;
  const encoder = GIFEncoder();
  for await (const rgba of frames) {
    // The quantiser would blend the background with the colours near it, and the page would not be white.
    const background = [...rgba.subarray(0, 3)];
    const palette = [background, ...quantize(rgba, 255)];
    encoder.writeFrame(applyPalette(rgba, palette), size.width, size.height, { palette, delay });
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
