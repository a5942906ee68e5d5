/**
 * Samples a field on a regular grid, for the back ends to cast rays through. In a straight tetrahedron with the corner
 * p0 and the edges e0, e1 and e2, a point p has the reference coordinates
 *
 *   xi_i = (e_{i+1} x e_{i+2}) . (p - p0) / det(e0, e1, e2),
 *
 * by Cramer's rule, and lies inside if these and 1 - xi_0 - xi_1 - xi_2 are not negative. Other cells are found by
 * search.
 */
import { locatorOf } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { clamp, extentOf, perAxis } from '../geometry/vectors.js';
import type { Sampler } from '../layers/sampler.js';
import type { Vec3 } from '../options.js';
import type { Scale } from './scale.js';
import type { Volume } from './scene.js';

const GRID_POINTS = 80 ** 3;
/** Searching costs more per point than scanning does. */
const SEARCHED_POINTS = 56 ** 3;

interface Voxels {
  readonly start: Vec3;
  readonly steps: Vec3;
  readonly counts: Vec3;
}

/** Receives a grid point's index, its cell and its reference coordinates. */
type Visit = (at: number, cell: number, u: number, v: number, w: number) => void;

function searchCells(mesh: Mesh, { start, steps, counts }: Voxels, visit: Visit): void {
  const locator = locatorOf(mesh);
  const { reference } = locator;
  for (let k = 0, at = 0; k < counts[2]; k++) {
    for (let j = 0; j < counts[1]; j++) {
      for (let i = 0; i < counts[0]; i++, at++) {
        const cell = locator.find(start[0] + i * steps[0], start[1] + j * steps[1], start[2] + k * steps[2]);
        if (cell >= 0) visit(at, cell, reference[0], reference[1], reference[2]);
      }
    }
  }
}

/** For straight tetrahedra: each tests the grid points in its own box. */
function scanTetrahedra(
  { blocks, coordinates, cellCount }: Mesh,
  { start, steps, counts }: Voxels,
  visit: Visit,
): void {
  const { vertices } = blocks[0];
  const places = coordinates.map((x, i) => (x - start[i % 3]) / steps[i % 3]);
  const [edges, inverse] = [new Float64Array(9), new Float64Array(9)];
  const [first, last] = [new Float64Array(3), new Float64Array(3)];
  const slack = 1e-7;
  for (let cell = 0; cell < cellCount; cell++) {
    const corner = 3 * vertices[4 * cell];
    for (let c = 0; c < 3; c++) {
      for (let e = 0; e < 3; e++) edges[3 * e + c] = places[3 * vertices[4 * cell + e + 1] + c] - places[corner + c];
      first[c] = Math.max(0, Math.ceil(places[corner + c] + Math.min(0, edges[c], edges[3 + c], edges[6 + c]) - slack));
      last[c] = Math.min(counts[c] - 1, places[corner + c] + Math.max(0, edges[c], edges[3 + c], edges[6 + c]) + slack);
    }
    if (first[0] > last[0] || first[1] > last[1] || first[2] > last[2]) continue;
    for (let e = 0; e < 3; e++) {
      const a = 3 * ((e + 1) % 3);
      const b = 3 * ((e + 2) % 3);
      for (let c = 0; c < 3; c++) {
        inverse[3 * e + c] =
          edges[a + ((c + 1) % 3)] * edges[b + ((c + 2) % 3)] - edges[a + ((c + 2) % 3)] * edges[b + ((c + 1) % 3)];
      }
    }
    const volume = edges[0] * inverse[0] + edges[1] * inverse[1] + edges[2] * inverse[2];
    for (let k = first[2]; k <= last[2]; k++) {
      for (let j = first[1]; j <= last[1]; j++) {
        for (let i = first[0]; i <= last[0]; i++) {
          const x = (i - places[corner]) / volume;
          const y = (j - places[corner + 1]) / volume;
          const z = (k - places[corner + 2]) / volume;
          const u = inverse[0] * x + inverse[1] * y + inverse[2] * z;
          const v = inverse[3] * x + inverse[4] * y + inverse[5] * z;
          const w = inverse[6] * x + inverse[7] * y + inverse[8] * z;
          if (Math.min(u, v, w, 1 - u - v - w) > -slack) visit(i + counts[0] * (j + counts[1] * k), cell, u, v, w);
        }
      }
    }
  }
}

/** The field on a grid over the visible part of the mesh. Values near zero, or near the scale's end, are clear. */
export function sampleVolume(sampler: Sampler, scale: Scale): Volume {
  const { mesh, window, placement, out } = sampler;
  const reach = window.culls ? 0.6 * window.reach(0) * window.unit : Infinity;
  const { min, max } = placement.bounds;
  const within = (shift: number): Vec3 => perAxis((c) => clamp(window.origin[c] + shift, min[c], max[c]));
  const near = { min: within(-reach), max: within(reach) };
  const box = extentOf(near).includes(0) ? placement.bounds : near;
  const extent = extentOf(box);
  const affine = mesh.simplicial && mesh.geometry.order === 1;
  const step = Math.cbrt((extent[0] * extent[1] * extent[2]) / (affine ? GRID_POINTS : SEARCHED_POINTS));
  const counts = perAxis((c) => clamp(Math.round(extent[c] / step) || 0, 2, 256));
  const sampleOf = (level: number): number => Math.round(255 * clamp(level, 0, 1));
  const clear = scale.min === scale.max ? 0 : sampleOf(scale.level(0));
  const samples = new Uint8Array(counts[0] * counts[1] * counts[2]).fill(clear);
  const grid = { start: box.min, steps: perAxis((c) => extent[c] / (counts[c] - 1)), counts };
  (affine ? scanTetrahedra : searchCells)(mesh, grid, (at, cell, u, v, w) => {
    sampler.load(cell);
    sampler.at(u, v, w);
    if (!Number.isNaN(out[3])) samples[at] = sampleOf(out[3]);
  });
  return { counts, box: { min: window.place(box.min), max: window.place(box.max) }, samples, clear };
}
