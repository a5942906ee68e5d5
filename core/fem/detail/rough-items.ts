/**
 * Finds the items on which samples of some scalars may miss something. Bounds that hold on a box hold for all items in
 * it, so the search starts with the whole mesh and narrows down only where the bounds are rough (Moore, Interval
 * Analysis, 1966). The inputs of the bounds are polynomials on each item, and are bounded by their values at the nodes.
 */
import type { Enclosure } from '../../formula/enclosure.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Scope } from '../assembly/environment.js';
import type { ItemPoints } from '../assembly/points.js';
import { placeIn, type Shard } from '../assembly/shards.js';
import type { MeshExtent } from './types.js';

function measure({ coordinates, worldDimension: n, dimension, blocks: [{ vertices }] }: Mesh): MeshExtent {
  const [low, high] = [Infinity, -Infinity].map((end) => new Array<number>(n).fill(end));
  let cell = 0;
  for (let axis = 0; axis < n; axis++) {
    for (let first = 0; first < vertices.length; first += dimension + 1) {
      let least = Infinity;
      let most = -Infinity;
      for (let at = first; at <= first + dimension; at++) {
        const x = coordinates[vertices[at] * n + axis];
        if (x < least) least = x;
        if (x > most) most = x;
      }
      if (least < low[axis]) low[axis] = least;
      if (most > high[axis]) high[axis] = most;
      if (most - least > cell) cell = most - least;
    }
  }
  return { low, high, cell };
}

/** The extent of the vertices of a mesh of simplices. */
export const extentOf = (mesh: Mesh): MeshExtent => mesh.derived(measure);

/** The longest side of the box round such a mesh. */
export function widthOf(mesh: Mesh): number {
  const { low, high } = extentOf(mesh);
  return Math.max(...high.map((end, axis) => end - low[axis]));
}

/** One look at the whole mesh, which settles it for smooth data on a fine one. */
export function isSmoothOn(extent: MeshExtent, enclosure: Enclosure, { leaves }: Scope): boolean {
  for (const { scalar, bounds } of enclosure.inputs) {
    const leaf = leaves.get(scalar);
    const isCoordinate = leaf !== undefined && leaf.source === leaf.view.geometry && leaf.axes.length === 0;
    // Only the coordinates have known ranges. Any other input may be anything, but may at least be constant in a cell.
    const span = scalar.degree === 0 ? 0 : isCoordinate ? extent.cell : Infinity;
    if (isCoordinate) bounds.setRange(extent.low[leaf.component], extent.high[leaf.component], span);
    else bounds.setRange(-Infinity, Infinity, span);
  }
  enclosure.update();
  return !enclosure.rough;
}

/**
 * Between its nodes, a polynomial strays from a line by at most this times what it does at them. It stands for the
 * Lebesgue constant of equally spaced nodes, which grows exponentially with the degree.
 */
const overshoot = (degree: number): number => (degree < 2 ? 0 : 1.6 ** (degree - 1));

/** An enclosure whose inputs are those of an item's polynomials. */
export class ItemEnclosure {
  /** For each input of the enclosure, its place among those of `points`. */
  private readonly places: number[];

  constructor(
    readonly enclosure: Enclosure,
    readonly points: ItemPoints,
  ) {
    this.places = enclosure.inputs.map(({ scalar }) => points.inputs.indexOf(scalar));
  }

  /** Bounds everything on a shard of the item that `points` has entered. */
  enclose(shard: Shard): void {
    const { enclosure, points, places } = this;
    const { inputs } = enclosure;
    const { corners } = shard;
    for (const [corner, point] of corners.entries()) {
      points.moveTo(point);
      for (let i = 0; i < inputs.length; i++) inputs[i].bounds.linear[corner] = points.input(places[i]);
    }
    // The corners give each input its linear function. The other nodes show how far a higher degree strays from that.
    const strays = inputs.map(() => 0);
    const curved = inputs.some(({ scalar }) => scalar.degree > 1);
    for (const node of curved ? points.element.nodes.slice(corners.length) : []) {
      points.moveTo(placeIn(shard, node, []));
      for (const [i, { bounds }] of inputs.entries()) {
        const onLine = node.reduce(
          (sum, x, axis) => sum + x * (bounds.linear[axis + 1] - bounds.linear[0]),
          bounds.linear[0],
        );
        strays[i] = Math.max(strays[i], Math.abs(points.input(places[i]) - onLine));
      }
    }
    for (const [i, { scalar, bounds }] of inputs.entries())
      bounds.setLinear(corners.length, overshoot(scalar.degree) * strays[i]);
    enclosure.update();
  }

  /** Bounds everything on the box round a run of items, from the result of `atNodes`. */
  private encloseRun(nodal: Float64Array, first: number, end: number): void {
    const { enclosure, points, places } = this;
    const width = points.inputs.length;
    const length = width * points.basis.length;
    for (const [i, { scalar, bounds }] of enclosure.inputs.entries()) {
      let [low, high, span] = [Infinity, -Infinity, 0];
      for (let at = first * length + places[i], last = end * length; at < last; at += length) {
        let least = nodal[at];
        let most = least;
        for (let k = at + width; k < at + length; k += width) {
          least = Math.min(least, nodal[k]);
          most = Math.max(most, nodal[k]);
        }
        low = Math.min(low, least);
        high = Math.max(high, most);
        span = Math.max(span, most - least);
      }
      const margin = overshoot(scalar.degree) * span;
      bounds.setRange(low - margin, high + margin, span + 2 * margin);
    }
    enclosure.update();
  }

  /**
   * Calls `visit` for each rough item of a group, with the item entered and enclosed. Items that follow each other lie
   * close together, so most are cleared many at a time.
   */
  forRoughItems(count: number, visit: (item: number) => void): void {
    const { points, enclosure } = this;
    const whole = { corners: points.element.cell.vertices, share: 1 };
    for (let start = 0; start < count; start += SLAB) {
      const items = new Int32Array(Math.min(SLAB, count - start)).map((_, i) => start + i);
      const nodal = points.atNodes(items);
      const search = (first: number, end: number): void => {
        if (end - first > 1) this.encloseRun(nodal, first, end);
        else {
          points.enter(nodal, first);
          this.enclose(whole);
        }
        if (!enclosure.rough) return;
        if (end - first === 1) visit(start + first);
        const step = Math.ceil((end - first) / 4);
        for (let at = first; at < end && end - first > 1; at += step) search(at, Math.min(at + step, end));
      };
      search(0, items.length);
    }
  }
}

/** How many items are sampled at once. The search quarters a run of them. */
const SLAB = 4 ** 6;
