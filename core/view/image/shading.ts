/**
 * Light and depth on a triangle. The brightness follows Lambert's law, ambient + diffuse * max(0, n.l), at the corners
 * and is interpolated between them (Gouraud, "Continuous shading of curved surfaces", IEEE Transactions on Computers,
 * 1971). A line lies in its surface, so over the line's width their depths differ by up to the surface's slope times
 * half that width. The test of depth allows for this.
 */
import type { Projection } from '../geometry/projection.js';
import type { Surface } from '../layers/layer.js';
import { brightness } from '../scene/theme.js';

/** Steeper surfaces than this are treated as this steep when lines are tested against them. */
const STEEPEST = 6;

export const steepness = (dx: number, dy: number): number => Math.min(STEEPEST, Math.sqrt(dx * dx + dy * dy));

/** Whether a line at `depth` shows on a surface: it lies on it up to `reach` sideways. All in pixels. */
export function lineShows(depth: number, surfaceDepth: number, surfaceSteepness: number, reach: number): boolean {
  return depth + 0.8 + surfaceSteepness * reach >= surfaceDepth;
}

/** Writes the brightness at the three corners of the triangle that starts at `at`; `screen` holds its vertices. */
export function shadeTriangle(
  { triangles, normals, paint }: Surface,
  at: number,
  screen: Float64Array,
  { right, up, back }: Projection,
  out: Float64Array,
): void {
  const [a, b, c] = [3 * triangles[at], 3 * triangles[at + 1], 3 * triangles[at + 2]];
  if (paint === 'paper') {
    out.fill(1);
    return;
  }
  if (normals === undefined) {
    const [ux, uy, uz] = [screen[b] - screen[a], screen[a + 1] - screen[b + 1], screen[b + 2] - screen[a + 2]];
    const [vx, vy, vz] = [screen[c] - screen[a], screen[a + 1] - screen[c + 1], screen[c + 2] - screen[a + 2]];
    out.fill(brightness(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx));
    return;
  }
  const clockwise =
    (screen[b] - screen[a]) * (screen[c + 1] - screen[a + 1]) >
    (screen[c] - screen[a]) * (screen[b + 1] - screen[a + 1]);
  const side = clockwise ? -1 : 1;
  for (let i = 0; i < 3; i++) {
    const first = 3 * triangles[at + i];
    const along = (axis: ArrayLike<number>): number =>
      side * (axis[0] * normals[first] + axis[1] * normals[first + 1] + axis[2] * normals[first + 2]);
    out[i] = brightness(along(right), along(up), Math.max(0, along(back)));
  }
}
