import type { Field } from '../fem/field.js';
import { mapPoint } from '../mesh/geometry.js';
import { addLeastSquares, locate } from '../mesh/locate.js';
import { cutPlane } from './cut.js';
import { deformationFactor } from './field-scene.js';
import type { Vec3, ViewOptions } from './options.js';
import { onDomain, Quantity } from './quantity.js';
import type { Pick } from './scene.js';
import { alongCut, dot, minus, norm, plus, times, vec3 } from './vectors.js';

export interface Probe {
  /** In the undeformed mesh. */
  readonly point: number[];
  readonly cell: number;
  /** The drawn quantity, without the factor `scale`. */
  readonly value: number;
  readonly components: number[];
}

/** The point of the world, moved by any deformation, that a picked point stands for. */
function worldPoint({ space: { mesh } }: Field, options: ViewOptions, point: Vec3): Vec3 {
  if (mesh.worldDimension !== 2 || mesh.dimension !== 2 || options.cut !== 'slice')
    return vec3(point, 0, mesh.worldDimension);
  const { origin, normal } = cutPlane(mesh, options);
  return plus(times(normal, dot(normal, origin)), alongCut(normal), point[0]);
}

/** What the pointer moves over, kept because it asks again and again with the same options. */
const probed = new WeakMap<ViewOptions, { whole: Field; field: Field; shift: number }>();

function asDrawn(whole: Field, options: ViewOptions): { field: Field; shift: number } {
  const known = probed.get(options);
  if (known?.whole === whole) return known;
  const field = onDomain(whole, options.domain);
  const shift = deformationFactor(field, options);
  probed.set(options, { whole, field, shift });
  return { field, shift };
}

/** The field exactly, at a point picked in the Scene that these options gave. */
export function probe(whole: Field, options: ViewOptions, { point, cell }: Pick): Probe {
  const { field, shift } = asDrawn(whole, options);
  const { mesh } = field.space;
  const { dimension, centre } = mesh.referenceCell(cell);
  const reference = Float64Array.from(vec3(centre));
  const place = (axes: number[]): Vec3 => {
    const resting = vec3(mapPoint(mesh, cell, reference, axes));
    return shift !== 0 ? plus(resting, vec3(field.inCell(cell, reference, axes).map((x) => x || 0)), shift) : resting;
  };
  const target = worldPoint(field, options, point);
  const columns = new Float64Array(12);
  for (let iteration = 0; iteration < 20; iteration++) {
    for (let axis = 0; axis < dimension; axis++) columns.set(place([axis]), 3 * axis);
    if (!(addLeastSquares(columns, dimension, Float64Array.from(minus(target, place([]))), reference) > 1e-12)) break;
  }
  const quantity = new Quantity(field, options.component);
  quantity.load(cell);
  const value = quantity.at(...vec3(reference));
  return { point: mapPoint(mesh, cell, reference), cell, value, components: field.inCell(cell, reference) };
}

/** The drawn quantity at equally spaced points of a segment of the undeformed mesh; NaN outside it. */
export function lineProfile(
  whole: Field,
  options: ViewOptions,
  from: Vec3,
  to: Vec3,
  count = 513,
): { distances: Float64Array; values: Float64Array } {
  const field = onDomain(whole, options.domain);
  const quantity = new Quantity(field, options.component);
  const [start, end] = [from, to].map((point) => worldPoint(field, options, point));
  const step = times(minus(end, start), 1 / (count - 1));
  const values = new Float64Array(count).map((_, i) => {
    const location = locate(field.space.mesh, plus(start, step, i));
    if (location === undefined) return Number.NaN;
    quantity.load(location.cell);
    return quantity.at(...vec3(location.reference));
  });
  return { distances: values.map((_, i) => i * norm(step)), values };
}
