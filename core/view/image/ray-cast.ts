/**
 * Draws a translucent volume by casting rays (Levoy, "Display of surfaces from volume data", IEEE Computer Graphics and
 * Applications, 1988). Samples with colours c_i and opacities a_i, counted from the eye, give the light
 *
 *   C = sum_i c_i a_i T_i,   T_i = prod_{j < i} (1 - a_j),
 *
 * and the last T is the share of the background that shows. A ray ends early once T is below 1%. The value is
 * interpolated trilinearly before it is given a colour, so the colour bands stay sharp.
 */
import type { Projection } from '../geometry/projection.js';
import { extentOf, perAxis } from '../geometry/vectors.js';
import { bandOf } from '../layers/layer.js';
import type { ColourScale, Scene, Volume } from '../scene/scene.js';
import { volumeOpacity } from '../scene/theme.js';

/** Gathers the light of a volume along the line of sight through a pixel. */
export class RayCaster {
  /** Red, green and blue, already weighted, then the share of the background that still shows. */
  readonly out = new Float64Array(4);
  /** Per sample: red, green, blue and opacity. */
  private readonly table = new Float64Array(4 * 256);
  private readonly steps: readonly number[];
  private readonly direction: readonly number[];
  /** The distance between samples on a ray, in pixels. */
  private readonly stride: number;

  constructor(
    private readonly scene: Scene,
    private readonly volume: Volume,
    scale: ColourScale,
    private readonly projection: Projection,
  ) {
    for (let sample = 0; sample < 256; sample++) {
      this.table.set([...scale.colours[bandOf(scale, sample / 255)], volumeOpacity(volume, sample)], 4 * sample);
    }
    const extent = extentOf(volume.box);
    this.steps = perAxis((c) => extent[c] / (volume.counts[c] - 1));
    const step = Math.max(...extent) / Math.max(...volume.counts);
    this.direction = perAxis((c) => (-projection.back[c] * step) / this.steps[c]);
    this.stride = step * scene.unit * projection.scale;
  }

  /** The ray ends at `depth`, where something solid is. */
  cast(x: number, y: number, depth: number): void {
    const { out, table, direction, scene } = this;
    const { counts, samples, box } = this.volume;
    const point = this.projection.toWorld(x, y);
    const start = perAxis((c) => ((point[c] - scene.origin[c]) / scene.unit - box.min[c]) / this.steps[c]);
    // The ray is start + t * direction in grid coordinates. It is in the box for those t at which it lies between each
    // pair of walls. The walls are drawn in a little, so that all eight neighbours of a sample exist.
    let [enter, leave] = [-Infinity, -depth / this.stride];
    for (let c = 0; c < 3; c++) {
      const [first, second] = [(1e-6 - start[c]) / direction[c], (counts[c] - 1.000001 - start[c]) / direction[c]];
      enter = Math.max(enter, Math.min(first, second));
      leave = Math.min(leave, Math.max(first, second));
    }
    const [row, slab] = [counts[0], counts[0] * counts[1]];
    let [red, green, blue, rest] = [0, 0, 0, 1];
    for (let along = enter; along < leave && rest > 0.01; along++) {
      // The last step is shorter, and its opacity less in proportion, or the far wall would show as stripes.
      const length = Math.min(1, leave - along);
      const u = start[0] + (along + length / 2) * direction[0];
      const v = start[1] + (along + length / 2) * direction[1];
      const w = start[2] + (along + length / 2) * direction[2];
      const at = (u | 0) + row * (v | 0) + slab * (w | 0);
      const s = u - (u | 0);
      const t = v - (v | 0);
      const lower =
        (1 - t) * ((1 - s) * samples[at] + s * samples[at + 1]) +
        t * ((1 - s) * samples[at + row] + s * samples[at + row + 1]);
      const up = at + slab;
      const upper =
        (1 - t) * ((1 - s) * samples[up] + s * samples[up + 1]) +
        t * ((1 - s) * samples[up + row] + s * samples[up + row + 1]);
      const entry = 4 * ((lower + (w - (w | 0)) * (upper - lower) + 0.5) | 0);
      const weight = rest * table[entry + 3] * length;
      red += weight * table[entry];
      green += weight * table[entry + 1];
      blue += weight * table[entry + 2];
      rest -= weight;
    }
    out[0] = red;
    out[1] = green;
    out[2] = blue;
    out[3] = rest;
  }
}
