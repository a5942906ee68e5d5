// Chooses the placement of each kind of picture: plain, graph, elevation or deformation.
import { InputError } from '../../base/errors.js';
import { Field } from '../../fem/field.js';
import { Space } from '../../fem/space.js';
import { CellFunction } from '../../mesh/cell-function.js';
import { mapPoint } from '../../mesh/geometry.js';
import type { Mesh } from '../../mesh/mesh.js';
import { Extent, sampleCells } from '../geometry/bounds.js';
import type { MeshGeometry } from '../geometry/mesh-geometry.js';
import { Quantity } from '../geometry/quantity.js';
import { rangeOf } from '../geometry/range.js';
import { clamp, extentOf, minus, norm, perAxis, plus } from '../geometry/vectors.js';
import type { Axis, Height, ScenePlacement } from '../layers/placement.js';
import type { Size, Vec3, ViewOptions } from '../options.js';
import { displacementCaption } from './captions.js';
import type { Scale } from './scale.js';

/** The largest displacement and height, as shares of the mesh's size. */
const DISPLACEMENT = 0.12;
const HEIGHT = 0.55;
/** The least breadth of a flat picture with arrows, as a share of its length. */
const ARROW_ROOM = 1 / 14;

/** The factor on heights, displacements and arrows that are sized to suit the picture. */
export const stretchOf = ({ stretch, scale }: ViewOptions): number => stretch ?? scale;

const lengthAxis = (label: string): Axis => ({ label, offset: 0, slope: 1, log: false });

export function worldAxes({ coordinateSystem, worldDimension }: Mesh): Axis[] {
  return [...(coordinateSystem === 'cartesian' ? 'xyz' : coordinateSystem).slice(0, worldDimension)].map(lengthAxis);
}

/** The axis of a height that is `offset + perLevel * level`. */
function valueAxis(label: string, { min, max, log }: Scale, { offset, perLevel }: Height): Axis {
  const spread = min === max ? Math.abs(min) || 1 : 0;
  const [low, high] = log ? [Math.log10(min), Math.log10(max)] : [min - spread, max + spread];
  const slope = (high - low) / perLevel;
  return { label, offset: low - slope * offset, slope, log };
}

/** The mesh as it lies. */
export function plainPlacement({ mesh, bounds }: MeshGeometry): ScenePlacement {
  const kind = mesh.worldDimension === 3 ? 'space' : 'plane';
  return { kind, bounds, axes: worldAxes(mesh), note: '', displacement: 0 };
}

/** The mesh as it lies. A flat picture is cut off at its bounds, so a thin one gets room for arrows across it. */
export function arrowPlacement(geometry: MeshGeometry): ScenePlacement {
  const plain = plainPlacement(geometry);
  if (plain.kind === 'space') return plain;
  const extent = extentOf(plain.bounds);
  const pad = perAxis((c) => (c < 2 ? Math.max(0, ARROW_ROOM * Math.max(...extent) - extent[c]) / 2 : 0));
  return { ...plain, bounds: { min: minus(plain.bounds.min, pad), max: plus(plain.bounds.max, pad) } };
}

/** A graph over the interval from `start` to `end` of the coordinate along a direction. */
export function curvePlacement(
  mesh: Mesh,
  scale: Scale,
  label: string,
  size: Size,
  along: Vec3,
  start: number,
  end: number,
): ScenePlacement {
  const tall = (end - start || 1) * clamp((0.98 * size.height) / size.width, 0.15, 2);
  const height: Height = { axis: 1, offset: 0.05 * tall, perLevel: 0.9 * tall, perValue: 0 };
  const axis = along.findIndex((x) => Math.abs(x) === 1);
  const name = axis < 0 ? 'position along the cut' : `${along[axis] < 0 ? '−' : ''}${worldAxes(mesh)[axis].label}`;
  const axes = [lengthAxis(name), valueAxis(label, scale, height)];
  return {
    kind: 'curve',
    bounds: { min: [start, 0, 0], max: [end, tall, 0] },
    axes,
    note: '',
    displacement: 0,
    height,
    along,
  };
}

/** The topography on the drawn mesh, interpolated there if it came on another. */
function groundOn(mesh: Mesh, topography: Field): Quantity {
  const { mesh: own, valued, degree } = topography.space;
  if (valued !== 'scalar') throw new InputError(`the topography is a ${valued} field; expected a scalar one`);
  if (own === mesh) return new Quantity(topography);
  const ground = new Field(new Space(mesh, `P${Math.max(1, degree)}`));
  const done = new Uint8Array(ground.values.length);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { nodes } = ground.space.element(mesh.blockOf(cell));
    for (const [i, node] of ground.space.nodesOf(cell).entries()) {
      if (done[node]++ === 0) ground.values[node] = topography.at(mapPoint(mesh, cell, nodes[i])) as number;
    }
  }
  return new Quantity(ground);
}

export function elevatedPlacement(
  { mesh, bounds: flat }: MeshGeometry,
  scale: Scale,
  label: string,
  options: ViewOptions,
  topography?: Field,
): ScenePlacement {
  const tall = HEIGHT * Math.max(...extentOf(flat));
  const place = (height: Height, low: number, high: number, axis: Axis): ScenePlacement => ({
    kind: 'space',
    bounds: { min: [flat.min[0], flat.min[1], low], max: [flat.max[0], flat.max[1], high] },
    axes: [...worldAxes(mesh), axis],
    note: '',
    displacement: 0,
    height,
  });
  if (topography === undefined && !options.trueScale) {
    const height: Height = { axis: 2, offset: 0, perLevel: tall * (Math.abs(stretchOf(options)) || 1), perValue: 0 };
    return place(height, 0, height.perLevel, valueAxis(label, scale, height));
  }
  const ground = topography && groundOn(mesh, topography);
  const terrain = ground ? rangeOf(ground) : { min: 0, max: 0 };
  const [low, high] = [scale.min + terrain.min, scale.max + terrain.max];
  const perValue = options.trueScale || !(high > low) ? 1 : tall / (high - low);
  const axis = { ...lengthAxis(ground ? 'height' : label), slope: 1 / perValue };
  return place({ axis: 2, offset: 0, perLevel: 0, perValue, ground }, low * perValue, high * perValue, axis);
}

/** The multiple of a vector field by which a deformation moves the mesh. The colour scale has no say in it. */
export function displacementFactor(geometry: MeshGeometry, field: Field, options: ViewOptions): number {
  if (options.exaggeration !== null) return options.exaggeration;
  if (options.trueScale) return stretchOf(options);
  const longest = options.longest ?? rangeOf(new Quantity(field)).max;
  const suited = (DISPLACEMENT * norm(extentOf(geometry.bounds))) / longest;
  // With so few digits the caption states the factor exactly.
  return Number((stretchOf(options) * (suited > 0 && suited < Infinity ? suited : 1)).toPrecision(3));
}

/** The mesh moved by a vector field. */
export function deformedPlacement(
  geometry: MeshGeometry,
  { mesh, field, polynomial }: Quantity,
  options: ViewOptions,
): ScenePlacement {
  const plain = plainPlacement(geometry);
  const displacement = displacementFactor(geometry, field, options);
  const extent = new Extent();
  const map = CellFunction.geometry(mesh);
  const load = (cell: number): void => {
    map.load(cell);
    polynomial.load(cell);
  };
  // The frames of a series must share their bounds.
  const reach = Math.abs(displacement) * (options.longest ?? 0);
  if (reach === 0) {
    sampleCells(mesh, Math.max(map.degree, field.space.degree), load, (u, v, w) => {
      map.evaluate(u, v, w);
      polynomial.evaluate(u, v, w);
      for (let c = 0; c < mesh.worldDimension; c++) {
        const shift = displacement * (polynomial.base[c] + polynomial.offset[c]);
        if (Number.isFinite(shift)) extent.add(c, map.base[c] + map.offset[c] + shift);
      }
    });
  }
  const pad = perAxis((c) => (c < mesh.worldDimension ? reach : 0));
  for (let c = 0; c < 3; c++) {
    extent.add(c, plain.bounds.min[c] - pad[c]);
    extent.add(c, plain.bounds.max[c] + pad[c]);
  }
  return { ...plain, bounds: extent.box, displacement, note: displacementCaption(displacement) };
}
