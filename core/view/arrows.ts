import { locatorOf } from '../mesh/locate.js';
import type { LayerBuilder } from './layers.js';
import type { Plane } from './level-set.js';
import type { Vec3 } from './options.js';
import type { Sampler } from './sampler.js';
import { CORNERS } from './simplices.js';
import { cornersOf, dot, middleOf, minus, norm, normalised, perAxis, planeAxes, plus, times, vec3 } from './vectors.js';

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
      const outward = plus(times(x, Math.cos(angle)), y, Math.sin(angle));
      const normal = plus(times(outward, ends[1][0] - ends[0][0]), direction, ends[0][1] - ends[1][1]);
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

type Visit = (cell: number, reference: Vec3) => void;

/** Points of a regular grid along `axes` through `anchor` that lie in the mesh and near the window. */
function visitGrid(
  { mesh, window, placement }: Sampler,
  anchor: Vec3,
  axes: readonly Vec3[],
  step: number,
  visit: Visit,
): void {
  const locator = locatorOf(mesh);
  const spans = [0, 1, 2].map((i) => {
    if (i >= axes.length) return [0, 0];
    const places = cornersOf(placement.bounds).map((corner) => dot(minus(corner, anchor), axes[i]) / step);
    const centre = dot(minus(window.origin, anchor), axes[i]) / step;
    const reach = axes.length === 3 ? ACROSS_VOLUME : ACROSS_PICTURE;
    return [
      Math.ceil(Math.max(Math.min(...places) + 0.3, centre - reach)),
      Math.min(Math.max(...places) - 0.3, centre + reach),
    ];
  });
  for (let i = 0; i <= spans[0][1] - spans[0][0]; i++) {
    for (let j = 0; j <= spans[1][1] - spans[1][0]; j++) {
      for (let k = 0; k <= spans[2][1] - spans[2][0]; k++) {
        const point = axes.reduce((sum, axis, n) => plus(sum, axis, (spans[n][0] + [i, j, k][n]) * step), anchor);
        const cell = locator.find(...point);
        if (cell >= 0) visit(cell, vec3(locator.reference));
      }
    }
  }
}

/** Points of a surface or curve that keep their distance from each other. */
function visitScattered(sampler: Sampler, spacing: number, visit: Visit): void {
  const { mesh, out, window } = sampler;
  const taken = new Map<string, Vec3>();
  const near = [-1, 0, 1].flatMap((i) => [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((k): Vec3 => [i, j, k])));
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { kind, centre } = mesh.referenceCell(cell);
    const more =
      mesh.cellCount < 2000 ? CORNERS[kind].map((corner) => plus(vec3(centre), minus(corner, vec3(centre)), 0.6)) : [];
    for (const point of [vec3(centre), ...more]) {
      sampler.load(cell);
      sampler.at(...point);
      const place = vec3(out);
      const box = perAxis((c) => Math.floor(place[c] / spacing));
      if (taken.has(box.join()) || (window.culls && norm(place) > window.reach(0))) continue;
      const others = near.map((shift) => taken.get(plus(box, shift).join()));
      if (others.some((other) => other !== undefined && norm(minus(other, place)) < 0.8 * spacing)) continue;
      taken.set(box.join(), place);
      visit(cell, point);
    }
  }
}

/** Evenly spread arrows, on a plane if one is given. The top of the scale reaches about the next arrow. */
export function drawArrows(sampler: Sampler, layer: LayerBuilder, zoom: number, plane?: Plane): void {
  const { mesh, window, placement, quantity, scale, out } = sampler;
  if (quantity === undefined || scale === undefined) return;
  const solid = placement.kind === 'space';
  const fills = mesh.dimension === 3 && plane === undefined;
  const spacing = solid
    ? window.diagonal / Math.max(1, zoom) / (fills ? ACROSS_VOLUME : ACROSS_PICTURE)
    : (2 * Math.max(window.halfWidth, window.halfHeight)) / ACROSS_PICTURE;
  const visit: Visit = (cell, reference) => {
    sampler.load(cell);
    sampler.at(...reference);
    const { base, offset } = quantity.polynomial;
    const direction = normalised(
      perAxis((c) => (c < mesh.worldDimension ? quantity.factor * (base[c] + offset[c]) : 0)),
    );
    const share = Math.min(1.5, scale.log ? out[3] : out[4] / scale.max);
    const vector = times(direction, 1.15 * spacing * share * Math.abs(quantity.factor));
    if (norm(vector) > 0.03 * spacing)
      (solid ? solidArrow : flatArrow)(layer, cell, plus(vec3(out), vector, -0.5), vector, out[3]);
  };
  const unit = [0, 1, 2].slice(0, mesh.dimension).map((axis) => perAxis((c) => (c === axis ? 1 : 0)));
  if (mesh.dimension < mesh.worldDimension) visitScattered(sampler, spacing, visit);
  else if (plane !== undefined) visitGrid(sampler, plane.origin, planeAxes(plane.normal), spacing * window.unit, visit);
  else visitGrid(sampler, middleOf(placement.bounds), unit, spacing * window.unit, visit);
}
