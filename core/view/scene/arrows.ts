// Draws a vector field as arrows.
import { middleOf, norm, normalised, perAxis, planeAxes, plus, scaledBy, vec3 } from '../geometry/vectors.js';
import type { Cut } from '../layers/cut.js';
import type { LayerBuilder } from '../layers/layer-builder.js';
import type { Sampler } from '../layers/sampler.js';
import type { Vec3, ViewOptions } from '../options.js';
import { ArrowLattice, arrowSites, UNITS } from './arrow-sites.js';
import { stretchOf } from './placements.js';

/** Arrows along the picture's longer side, and along a volume's diagonal. */
const ACROSS_PICTURE = 27;
const ACROSS_VOLUME = 13;
const SIDES = 8;

/** An arrow of length 1 as (distance from the tail, radius). */
const PROFILE = [
  [0, 0],
  [0, 0.045],
  [0.62, 0.045],
  [0.62, 0.15],
  [1, 0],
];

function flatArrow(layer: LayerBuilder, cell: number, tail: Vec3, vector: Vec3, level: number): void {
  const across: Vec3 = [-vector[1], vector[0], 0];
  const first = layer.vertexCount;
  for (const [along, radius] of PROFILE.slice(1)) {
    for (const side of [-1, 1]) layer.vertex(...plus(plus(tail, vector, along), across, 1.2 * side * radius), level);
  }
  layer.add(cell, first, first + 2, first + 1);
  layer.add(cell, first + 1, first + 2, first + 3);
  layer.add(cell, first + 4, first + 6, first + 5);
}

function solidArrow(layer: LayerBuilder, cell: number, tail: Vec3, vector: Vec3, level: number): void {
  const direction = normalised(vector);
  const [x, y] = planeAxes(direction);
  for (let ring = 1; ring < PROFILE.length; ring++) {
    const ends = [PROFILE[ring - 1], PROFILE[ring]];
    const first = layer.vertexCount;
    for (let i = 0; i < SIDES; i++) {
      const angle = (2 * Math.PI * i) / SIDES;
      const outward = plus(scaledBy(x, Math.cos(angle)), y, Math.sin(angle));
      const normal = plus(scaledBy(outward, ends[1][0] - ends[0][0]), direction, ends[0][1] - ends[1][1]);
      for (const [along, radius] of ends) {
        const place = plus(plus(tail, vector, along), outward, radius * norm(vector));
        layer.setNormal(layer.vertex(...place, level), ...normal);
      }
      const [a, b] = [first + 2 * i, first + 2 * ((i + 1) % SIDES)];
      if (ends[0][1] > 0) layer.add(cell, a, b, a + 1);
      if (ends[1][1] > 0) layer.add(cell, b, b + 1, a + 1);
    }
  }
}

/** Evenly spread arrows, on a solid's cut if one is given. The top of the scale reaches about the next arrow. */
export function drawArrows(sampler: Sampler, layer: LayerBuilder, options: ViewOptions, cut?: Cut): void {
  const { mesh, window, placement, quantity, scale, out } = sampler;
  if (quantity === undefined || scale === undefined) return;
  const solid = placement.kind === 'space';
  const across = mesh.dimension === 3 && cut === undefined ? ACROSS_VOLUME : ACROSS_PICTURE;
  const breadth = solid
    ? window.diagonal / Math.max(1, options.camera.zoom)
    : 2 * Math.max(window.halfWidth, window.halfHeight);
  const spacing = breadth / across;
  const units = UNITS.slice(0, mesh.worldDimension);
  const [anchor, axes] = cut ? [cut.plane.origin, planeAxes(cut.plane.normal)] : [middleOf(placement.bounds), units];
  const lattice = new ArrowLattice(anchor, window.origin, axes, spacing * window.unit, across);
  for (const { cell, reference } of arrowSites(sampler.geometry, lattice, cut)) {
    sampler.load(cell);
    sampler.at(...reference);
    const { base, offset } = quantity.polynomial;
    const direction = normalised(
      perAxis((c) => (c < mesh.worldDimension ? quantity.factor * (base[c] + offset[c]) : 0)),
    );
    const share = Math.min(1.5, scale.log ? out[3] : out[4] / scale.max);
    const vector = scaledBy(direction, 1.15 * spacing * Math.max(0, share) * Math.abs(stretchOf(options)));
    if (norm(vector) > 0.03 * spacing * Math.min(1, Math.abs(stretchOf(options))))
      (solid ? solidArrow : flatArrow)(layer, cell, plus(vec3(out), vector, -0.5), vector, out[3]);
  }
}
