// Evaluates where a point of a cell is drawn, and at which level of the colour scale.
import { CellFunction } from '../../mesh/cell-function.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { MeshGeometry } from '../geometry/mesh-geometry.js';
import { Projection } from '../geometry/projection.js';
import type { Quantity } from '../geometry/quantity.js';
import { dot, extentOf, minus, norm, scaledBy } from '../geometry/vectors.js';
import type { Camera, Size, Vec3 } from '../options.js';
import type { ScenePlacement } from './placement.js';

/** Beyond this many pixels across, a picture is no longer made finer; the error stays below a pixel all the same. */
const FINEST_SIDE = 4096;
/** The part that is kept, in half-sizes of the window: enough to pan or zoom out until the next Scene comes. */
const MARGIN = 2;

/** The visible window. Points are relative to its centre, in units of about a pixel. */
export class Window {
  readonly origin: Vec3;
  readonly unit: number;
  readonly right: Vec3;
  readonly up: Vec3;
  readonly back: Vec3;
  readonly halfWidth: number;
  readonly halfHeight: number;
  /** Some of the subject lies beyond the margin. */
  readonly culls: boolean;
  /** The length of the subject's diagonal. */
  readonly diagonal: number;

  constructor(placement: ScenePlacement, camera: Camera, size: Size) {
    const shrink = Math.min(1, FINEST_SIDE / Math.max(size.width, size.height));
    const area = { left: 0, top: 0, right: shrink * size.width, bottom: shrink * size.height };
    const { centre, scale, right, up, back, x, y } = new Projection(placement, camera, area);
    [this.origin, this.unit, this.right, this.up, this.back] = [centre, 1 / scale, right, up, back];
    [this.halfWidth, this.halfHeight] = [x, y];
    this.diagonal = norm(extentOf(placement.bounds)) * scale;
    this.culls = camera.zoom > MARGIN * 1.5;
  }

  /** A point of the world in the window's units. */
  place(point: Vec3): Vec3 {
    return scaledBy(minus(point, this.origin), 1 / this.unit);
  }

  /** Half the size of what is kept, along the viewer's axis 0, 1 or 2. Depth is bounded for the z-buffer's sake. */
  reach(axis: number): number {
    return axis === 2 ? 200 * this.halfWidth : MARGIN * Math.max(this.halfWidth, this.halfHeight);
  }

  shows(point: ArrayLike<number>): boolean {
    return Math.abs(dot(point, this.right)) <= this.halfWidth && Math.abs(dot(point, this.up)) <= this.halfHeight;
  }
}

/** What a sampler needs of a colour scale. */
interface Levels {
  readonly max: number;
  readonly log: boolean;
  /** The place of a value on the scale, whose ends are 0 and 1. */
  level(value: number): number;
}

/** Turns reference points of one cell at a time into drawn positions and levels. */
export class Sampler {
  readonly mesh: Mesh;
  /** The last point's position and level, and then its value. */
  readonly out = new Float64Array(5);
  /** Whether positions, and levels, are affine in the reference coordinates. */
  readonly straight: boolean;
  readonly linear: boolean;
  /** Whether an edge's error may vanish at its midpoint, or a cell's on all its edges. */
  readonly wavy: boolean;
  cell = -1;
  private readonly map: CellFunction;
  private readonly origin: Float64Array;
  private readonly magnification: number;
  private readonly still = new Float64Array(3);

  constructor(
    readonly geometry: MeshGeometry,
    readonly placement: ScenePlacement,
    readonly window: Window,
    readonly quantity?: Quantity,
    readonly scale?: Levels,
  ) {
    const { mesh } = geometry;
    this.mesh = mesh;
    const { displacement, height } = placement;
    const degree = quantity?.field.space.degree ?? 0;
    const affine = (order: number): boolean => order === 0 || (order === 1 && mesh.simplicial);
    this.map = CellFunction.geometry(mesh);
    this.origin = Float64Array.from(window.origin);
    this.magnification = 1 / window.unit;
    this.linear = degree === 0 || (quantity?.linear === true && !scale?.log);
    this.straight =
      affine(mesh.geometry.order) &&
      (displacement === 0 || affine(degree)) &&
      (height === undefined || (this.linear && (height.ground?.linear ?? true)));
    const highest = Math.max(degree, mesh.geometry.order, height?.ground?.field.space.degree ?? 0);
    this.wavy =
      highest > (mesh.simplicial ? 2 : 1) || (highest > 1 && (quantity?.component === -1 || scale?.log === true));
  }

  load(cell: number): void {
    if (cell === this.cell) return;
    this.cell = cell;
    this.map.load(cell);
    this.quantity?.load(cell);
    this.placement.height?.ground?.load(cell);
  }

  /** To be called when something else has moved the quantity to another cell. */
  forget(): void {
    this.cell = -1;
  }

  at(u: number, v: number, w: number): void {
    const { map, quantity, out, placement } = this;
    map.evaluate(u, v, w);
    out[4] = quantity === undefined ? 0 : quantity.at(u, v, w);
    this.place(map.base, map.offset, placement.height?.ground?.at(u, v, w) ?? 0);
  }

  /** `at` for a vertex of the mesh, which is that node of the field. It needs a placement without ground. */
  atVertex(vertex: number, node: number): void {
    const { map, quantity, out, mesh } = this;
    const n = mesh.worldDimension;
    this.cell = -1;
    for (let c = 0; c < n; c++) map.base[c] = mesh.coordinates[vertex * n + c];
    out[4] = quantity === undefined ? 0 : quantity.atNode(node);
    if (quantity !== undefined && this.placement.displacement !== 0) {
      const { base, offset, components } = quantity.polynomial;
      for (let c = 0; c < components; c++) base[c] = quantity.field.values[node * components + c];
      offset.fill(0);
    }
    this.place(map.base, this.still, 0);
  }

  private place(base: Float64Array, offset: Float64Array, ground: number): void {
    const { out, origin, magnification, quantity } = this;
    const { displacement, height, along } = this.placement;
    const level = this.scale === undefined ? 0 : this.scale.level(out[4]);
    const known = Number.isFinite(out[4]);
    for (let c = 0; c < 3; c++) out[c] = base[c] - origin[c] + offset[c];
    if (along !== undefined) out[0] = dot(along, base) - origin[0] + dot(along, offset);
    if (displacement !== 0 && quantity !== undefined && known) {
      const { polynomial } = quantity;
      for (let c = 0; c < this.mesh.worldDimension; c++)
        out[c] += displacement * (polynomial.base[c] + polynomial.offset[c]);
    }
    if (height !== undefined) {
      const rise = height.offset + height.perLevel * level + height.perValue * (out[4] + ground);
      out[height.axis] = (Number.isNaN(rise) ? this.placement.bounds.min[height.axis] : rise) - origin[height.axis];
    }
    for (let c = 0; c < 3; c++) out[c] *= magnification;
    out[3] = level;
  }
}
