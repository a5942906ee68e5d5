import { locatorOf } from '../mesh/locate.js';
import type { Scale } from './range.js';
import type { Sampler } from './sampler.js';
import type { Volume } from './scene.js';
import { clamp, extentOf, perAxis } from './vectors.js';

const GRID_POINTS = 72 ** 3;

/** The field on a grid over the visible part of the mesh. Values near zero, or near the scale's end, are clear. */
export function sampleVolume(sampler: Sampler, scale: Scale): Volume {
  const { mesh, window, placement, out } = sampler;
  const reach = window.culls ? 0.6 * window.reach(0) * window.unit : Infinity;
  const { min, max } = placement.bounds;
  const within = (shift: number) => perAxis((c) => clamp(window.origin[c] + shift, min[c], max[c]));
  const box = { min: within(-reach), max: within(reach) };
  const extent = extentOf(box);
  const step = Math.cbrt((extent[0] * extent[1] * extent[2]) / GRID_POINTS);
  const counts = perAxis((c) => clamp(Math.round(extent[c] / step) || 0, 2, 256));
  const sampleOf = (level: number): number => Math.round(255 * clamp(level, 0, 1));
  const clear = scale.min === scale.max ? 0 : sampleOf(scale.level(0));
  const samples = new Uint8Array(counts[0] * counts[1] * counts[2]).fill(clear);
  const locator = locatorOf(mesh);
  const { reference } = locator;
  const along = (c: number, i: number): number => box.min[c] + (extent[c] * i) / (counts[c] - 1);
  for (let k = 0, at = 0; k < counts[2]; k++) {
    for (let j = 0; j < counts[1]; j++) {
      for (let i = 0; i < counts[0]; i++, at++) {
        const cell = locator.find(along(0, i), along(1, j), along(2, k));
        if (cell < 0) continue;
        sampler.load(cell);
        sampler.at(reference[0], reference[1], reference[2]);
        if (!Number.isNaN(out[3])) samples[at] = sampleOf(out[3]);
      }
    }
  }
  return { counts, box: { min: window.place(box.min), max: window.place(box.max) }, samples, clear };
}
