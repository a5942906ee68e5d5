import type { Field } from '../../core/fem/field.js';
import type { Mesh } from '../../core/mesh/mesh.js';
import { readViewFlag } from '../../core/view/flags.js';
import { cross, minus, norm, perAxis } from '../../core/view/geometry/vectors.js';
import type { Layer } from '../../core/view/layers/layer.js';
import { DEFAULT_VIEW, type Size, type Vec3, type ViewOptions } from '../../core/view/options.js';
import { buildScene } from '../../core/view/scene/build.js';
import type { Scene } from '../../core/view/scene/scene.js';

export const SMALL: Size = { width: 400, height: 300 };

/** The options that drawing flags give. */
export function viewOf(flags: string | readonly string[]): ViewOptions {
  const args = typeof flags === 'string' ? flags.split(' ').filter((word) => word !== '') : flags;
  let view = DEFAULT_VIEW;
  for (let at = 0; at < args.length; ) {
    const read = readViewFlag(args, at, view);
    if (read === undefined) throw new Error(`${args[at]} is no drawing flag`);
    ({ view, next: at } = read);
  }
  return view;
}

export const sceneOf = (subject: Field | Mesh, flags = '', size = SMALL): Scene =>
  buildScene(subject, viewOf(flags), size);

/** A layer's vertices in the world. */
export function verticesOf({ origin, unit }: Scene, { positions }: Layer): Vec3[] {
  return Array.from({ length: positions.length / 3 }, (_, i) =>
    perAxis((c) => origin[c] + unit * positions[3 * i + c]),
  );
}

/** The area of all surfaces. */
export function areaOf(scene: Scene): number {
  let area = 0;
  for (const surface of scene.surfaces) {
    const points = verticesOf(scene, surface);
    for (let at = 0; at < surface.triangles.length; at += 3) {
      const [a, b, c] = [0, 1, 2].map((i) => points[surface.triangles[at + i]]);
      area += norm(cross(minus(b, a), minus(c, a))) / 2;
    }
  }
  return area;
}

/** The share of pixels in which some channel differs by more than `tolerance`; each picture may be RGB or RGBA. */
export function differingShare(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  { width, height }: Size,
  tolerance = 40,
): number {
  const count = width * height;
  const [strideA, strideB] = [a.length / count, b.length / count];
  let differing = 0;
  for (let i = 0; i < count; i++) {
    if ([0, 1, 2].some((c) => !(Math.abs(a[i * strideA + c] - b[i * strideB + c]) <= tolerance))) differing++;
  }
  return differing / count;
}
