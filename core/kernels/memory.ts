import { loadedAddon } from './kernels.js';

interface ArrayKind<T> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Below one huge page there is nothing to gain, and the addon makes no array near 2 GiB. */
const [LEAST_BYTES, MOST_BYTES] = [2 ** 21, 2e9];

/**
 * A zeroed array that grows with the mesh and will be filled. Touching fresh pages one by one can take longer than the
 * work done in them, so the addon, if it is in use, makes a large array as it makes its own results: see
 * native/src/base/pages.h. The array may then be a view into a longer buffer.
 */
export function allocate<T>(Kind: ArrayKind<T>, length: number): T {
  const [addon, size] = [loadedAddon(), length * Kind.BYTES_PER_ELEMENT];
  if (addon === undefined || size < LEAST_BYTES || size > MOST_BYTES) return new Kind(length);
  const { buffer, byteOffset } = addon.newBytes({ size });
  return new Kind(buffer, byteOffset, length);
}
