// The exact values of a field at a point of its picture, and along a line.
import type { Field } from '../../fem/field.js';
import { mapPoint } from '../../mesh/geometry.js';
import { Mesh } from '../../mesh/mesh.js';
import { BOUNDARY } from '../../mesh/neighbours.js';
import { submesh } from '../../mesh/submesh.js';
import type { Plane } from '../geometry/level-set.js';
import { geometryOf, type MeshGeometry } from '../geometry/mesh-geometry.js';
import { onDomain, Quantity } from '../geometry/quantity.js';
import { alongCut, dot, extentOf, minus, norm, perAxis, plus, scaledBy, vec3 } from '../geometry/vectors.js';
import { cutPlane } from '../layers/cut.js';
import { digitsWithin } from '../numbers.js';
import type { Vec3, ViewOptions } from '../options.js';
import { deformationFactor, labelOf, vectorStyle } from '../scene/field-scene.js';
import type { Pick } from '../scene/scene.js';
import { type CellMap, closestOf, distanceBetween, preimage, type Spot, spotAt, spotNear } from './nearest.js';
import { type Path, probePath, TOLERANCE } from './path.js';

/** Two points of the undeformed world, in the mesh's own coordinates. */
export interface Line {
  readonly from: Vec3;
  readonly to: Vec3;
}

export interface Probe {
  /** In the undeformed mesh. */
  readonly point: number[];
  readonly cell: number;
  /** The drawn quantity, as the legend has it. */
  readonly value: number;
  readonly components: number[];
}

export interface Profile {
  readonly course: Path['course'];
  /** Along the path, in the undeformed mesh. */
  readonly distances: Float64Array;
  readonly points: readonly Vec3[];
  /** The drawn quantity, as the legend has it; NaN in a gap. */
  readonly values: Float64Array;
  /** The picture shows the body deformed. */
  readonly deformed: boolean;
  /** The picture is a graph over a slice that the path does not keep to. */
  readonly offSlice: boolean;
}

/**
 * Where a profile's points are in the picture; null for those that are not. The coordinate `valueAxis` is not yet a
 * length but a value, as that axis of the Scene shows it.
 */
export interface Trace {
  readonly places: readonly (Vec3 | null)[];
  readonly valueAxis?: number;
}

const STATIONS = 513;

/** What the options make of a field or a bare mesh. */
interface Shown {
  readonly geometry: MeshGeometry;
  readonly field?: Field;
  readonly cut?: Plane;
  /** The picture is a graph over this line across a 2D mesh. */
  readonly slice?: Plane;
  /** Points are drawn moved by this multiple of the field. It may take a pass over the field, which a profile spares. */
  displacement(): number;
}

/** Where the points of a cell are drawn, but for any height. */
function drawnMap({ geometry: { mesh }, field, displacement }: Shown): (cell: number) => CellMap {
  const factor = displacement();
  return (cell) => (reference, axes) => {
    const resting = vec3(mapPoint(mesh, cell, reference, axes));
    if (field === undefined || factor === 0) return resting;
    return plus(resting, vec3(field.inCell(cell, reference, axes).map((x) => x || 0)), factor);
  };
}

const heightAbove = ({ origin, normal }: Plane, point: Vec3): number => dot(minus(point, origin), normal);

/** A picture's vertices are rounded and its curved faces flattened, so a picked point is put back on its face or cut. */
function ontoFace({ geometry, cut }: Shown, options: ViewOptions, spot: Spot): Spot {
  const { mesh } = geometry;
  const { cell, point } = spot;
  const inPlane = cut && options.cut !== 'cells' ? plus(point, cut.normal, -heightAbove(cut, point)) : undefined;
  const sides = geometry.neighbours.subarray(cell * mesh.sideStride);
  const drawn = (facet: number) => options.cut === 'cells' || (options.cut !== 'slice' && sides[facet] === BOUNDARY);
  const spots = mesh
    .referenceCell(cell)
    .facets.flatMap((facet, i) => (drawn(i) ? [spotAt(mesh, cell, preimage(mesh, cell, point, facet))] : []));
  if (inPlane) spots.push({ cell, reference: preimage(mesh, cell, inPlane), point: inPlane });
  const closest = spots.length > 0 ? closestOf(spots, point) : spot;
  const pixel = norm(extentOf(geometry.bounds)) / (1000 * options.camera.zoom);
  return options.iso && distanceBetween(closest.point, point) > pixel ? spot : closest;
}

/** The point of the undeformed mesh that is drawn at a picked point. */
function spotOf(view: Shown, options: ViewOptions, { point, cell }: Pick): Spot {
  const { slice } = view;
  const { mesh } = view.geometry;
  const target = slice
    ? plus(scaledBy(slice.normal, dot(slice.normal, slice.origin)), alongCut(slice.normal), point[0])
    : vec3(point, 0, mesh.worldDimension);
  const spot = spotAt(mesh, cell, preimage(mesh, cell, target, undefined, drawnMap(view)(cell)));
  if (slice) return { ...spot, point: target };
  return mesh.dimension === 3 ? ontoFace(view, options, spot) : spot;
}

function valuesOf(field: Field, { component, scale }: ViewOptions): (spot: Spot | undefined) => number {
  const quantity = new Quantity(field, component, scale);
  return (spot) => {
    if (spot === undefined) return Number.NaN;
    quantity.load(spot.cell);
    return quantity.at(...spot.reference);
  };
}

/** What the legend calls the values, with the field's own name where the user has given no label. */
export function valueName(field: Field, options: ViewOptions, name: string): string {
  const label = labelOf(field, { ...options, label: options.label || name });
  return options.scale === 1 ? label : `${options.scale}×${label}`;
}

function keepsTo(slice: Plane, { stations }: Path): boolean {
  const tolerance = TOLERANCE.end * stations[stations.length - 1].distance;
  return stations.every(({ point }) => Math.abs(heightAbove(slice, point)) <= tolerance);
}

/** For each object, the last thing that was made for it, for as long as the inputs stay the same. */
class Latest<Owner extends object, Value> {
  private readonly made = new WeakMap<Owner, { readonly key: string; readonly value: Value }>();

  get(owner: Owner, inputs: unknown, make: () => Value): Value {
    const key = JSON.stringify(inputs);
    const known = this.made.get(owner);
    const value = known?.key === key ? known.value : make();
    this.made.set(owner, { key, value });
    return value;
  }
}

/**
 * Answers questions about pictures. The pointer asks again and again with the same options, and every pane and each
 * frame on one mesh asks for the same path, so whatever takes a pass over the field or the mesh is kept.
 */
export class Prober {
  private readonly restrictions = new Latest<Field, Field>();
  private readonly displacements = new Latest<Field, number>();
  private readonly paths = new Latest<MeshGeometry, Path>();

  /** The field exactly, at a point picked in the Scene that these options gave. */
  probe(whole: Field, options: ViewOptions, pick: Pick): Probe {
    const field = this.restricted(whole, options);
    const spot = spotOf(this.shown(whole, options), options, pick);
    return {
      point: spot.point.slice(0, field.space.mesh.worldDimension),
      cell: spot.cell,
      value: valuesOf(field, options)(spot),
      components: field.inCell(spot.cell, spot.reference),
    };
  }

  /** The line between two picked points. A pick that is in no cell stands for itself. */
  pickedLine(subject: Field | Mesh, options: ViewOptions, picks: readonly [Pick, Pick]): Line {
    const view = this.shown(subject, options);
    const ends = picks.map((pick) => (pick.cell < 0 ? pick.point : spotOf(view, options, pick).point));
    const length = distanceBetween(ends[0], ends[1]);
    const tidy = (x: number) => (Math.abs(x) < 1e-12 * length ? 0 : Number(x.toPrecision(digitsWithin(x, length, 10))));
    const [from, to] = ends.map((end) => perAxis((axis) => tidy(end[axis])));
    return { from, to };
  }

  /** The drawn quantity on the path between two points of the undeformed mesh. */
  lineProfile(whole: Field, options: ViewOptions, from: Vec3, to: Vec3, count = STATIONS): Profile {
    const field = this.restricted(whole, options);
    const view = this.shown(whole, options);
    const path = this.pathIn(view, from, to, count);
    const valueAt = valuesOf(field, options);
    return {
      course: path.course,
      distances: Float64Array.from(path.stations, ({ distance }) => distance),
      points: path.stations.map(({ point }) => point),
      values: Float64Array.from(path.stations, ({ spot }) => valueAt(spot)),
      deformed: vectorStyle(field, options) === 'deformation',
      offSlice: view.slice !== undefined && !keepsTo(view.slice, path),
    };
  }

  /** Where the points of `lineProfile` lie in the Scene that these options and this topography give. */
  lineTrace(subject: Field | Mesh, options: ViewOptions, { from, to }: Line, topography?: Field): Trace {
    const view = this.shown(subject, options);
    const { field, slice } = view;
    const { worldDimension } = view.geometry.mesh;
    const path = this.pathIn(view, from, to);
    if (slice && !keepsTo(slice, path)) return { places: [] };
    const valueAt = field ? valuesOf(field, options) : () => 0;
    const mapOf = drawnMap(view);
    const graph = field && (slice || worldDimension === 1);
    const elevated = field && !graph && worldDimension === 2 && options.elevation;
    const groundAt = (point: Vec3): number => {
      if (topography === undefined) return 0;
      const spot = spotNear(geometryOf(topography.space.mesh), point, Infinity);
      return spot ? topography.inCell(spot.cell, spot.reference)[0] : Number.NaN;
    };
    const places = path.stations.map(({ spot }): Vec3 | null => {
      const value = valueAt(spot);
      if (spot === undefined || !Number.isFinite(value)) return null;
      const { cell, reference, point } = spot;
      if (graph) return [slice ? dot(alongCut(slice.normal), point) : point[0], value, 0];
      return elevated ? [point[0], point[1], value + groundAt(point)] : mapOf(cell)(reference);
    });
    return { places, valueAxis: graph ? 1 : elevated ? 2 : undefined };
  }

  private restricted(whole: Field, { domain }: ViewOptions): Field {
    return this.restrictions.get(whole, domain, () => onDomain(whole, domain));
  }

  private shown(subject: Field | Mesh, options: ViewOptions): Shown {
    const field = subject instanceof Mesh ? undefined : this.restricted(subject, options);
    const whole = subject instanceof Mesh ? subject : subject.space.mesh;
    const mesh = field?.space.mesh ?? (options.domain === null ? whole : submesh(whole.domain(options.domain)));
    const geometry = geometryOf(mesh);
    const cut = options.cut !== 'none' && mesh.dimension > 1 ? cutPlane(geometry, options) : undefined;
    const slice = field && mesh.worldDimension === 2 && options.cut === 'slice' ? cut : undefined;
    const displacement = () =>
      field ? this.displacements.get(field, options, () => deformationFactor(geometry, field, options)) : 0;
    return { geometry, field, cut, slice, displacement };
  }

  private pathIn({ geometry, cut }: Shown, from: Vec3, to: Vec3, count = STATIONS): Path {
    return this.paths.get(geometry, [from, to, cut, count], () => probePath(geometry, from, to, cut, count));
  }
}
