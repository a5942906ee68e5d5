/** Whether a mesh seems to stand for a curved shape, which it can only approximate. */

import { lagrange } from '../element/lagrange.js';
import { geometryNodes } from './geometry.js';
import type { Mesh } from './mesh.js';

/** Facets that meet at less than this many radians come from a curve, as a rule. A corner that is meant is sharper. */
const [FLAT, MILD] = [1e-6, (59 * Math.PI) / 180];
/** Two mild creases may be a chamfer or a taper. */
const LEAST_CREASES = 3;

const pointOf = (coordinates: Float64Array, n: number, index: number): number[] => [
  ...coordinates.subarray(index * n, (index + 1) * n),
];
const minus = (a: readonly number[], b: readonly number[], factor = 1): number[] => a.map((x, i) => x - factor * b[i]);
const unit = (a: readonly number[]): number[] => a.map((x) => x / Math.hypot(...a));

/** The vertices of the cells of a curve or a surface; else of the outer sides and those between two regions. */
function* facetsOf(mesh: Mesh, exempt: ReadonlySet<number>): Generator<number[]> {
  const { cellCount, neighbours, sideStride, dimension } = mesh;
  if (dimension < mesh.worldDimension) {
    for (let cell = 0; cell < cellCount; cell++) yield [...mesh.cellVertices(cell)];
    return;
  }
  const regions = new Int32Array(cellCount);
  for (const [index, part] of mesh.parts.entries()) {
    if (part.dimension === dimension) for (const cell of part.members) regions[cell] = index + 1;
  }
  const regionAt = (side: number): number => (side < 0 ? -1 : regions[Math.floor(side / sideStride)]);
  for (let side = 0; side < neighbours.length; side++) {
    if (regionAt(side) > regionAt(neighbours[side]) && !exempt.has(side)) yield mesh.sideVertices(side);
  }
}

function hasMildCreases(mesh: Mesh, exempt: ReadonlySet<number>): boolean {
  const at = (vertex: number): number[] => pointOf(mesh.coordinates, mesh.worldDimension, vertex);
  /** For each vertex or edge, the directions in which facets leave it. */
  const hinges = new Map<string, number[][]>();
  for (const facet of facetsOf(mesh, exempt)) {
    for (const tip of facet.length > 1 ? facet : []) {
      const hinge = facet.filter((vertex) => vertex !== tip).sort((a, b) => a - b);
      const [away, along] = [tip, hinge[1] ?? hinge[0]].map((vertex) => minus(at(vertex), at(hinge[0])));
      const axis = hinge.length > 1 ? unit(along) : along;
      const across = minus(
        away,
        axis,
        axis.reduce((sum, x, i) => sum + x * away[i], 0),
      );
      hinges.set(hinge.join(), [...(hinges.get(hinge.join()) ?? []), unit(across)]);
    }
  }
  // The edges along one crease of a solid have one angle and one pair of directions, and count once.
  const creases = new Set<string>();
  for (const pair of hinges.values()) {
    // Unit vectors u and v that leave a flat hinge are opposite. A turn by an angle t makes |u + v| = 2 sin(t / 2).
    const turn = pair.length === 2 ? 2 * Math.asin(Math.min(1, Math.hypot(...minus(pair[0], pair[1], -1)) / 2)) : 0;
    if (turn > FLAT && turn < MILD)
      creases.add(
        pair
          .map((way) => way.map((x) => Math.round(1e6 * x) + 0))
          .sort()
          .join(),
      );
  }
  return creases.size >= LEAST_CREASES;
}

/** Whether a geometry node strays from where the affine map through its cell's vertices would put it. */
function hasCurvedCells(mesh: Mesh): boolean {
  const { geometry, worldDimension: n, dimension } = mesh;
  const { nodes } = lagrange(mesh.blocks[0].kind, geometry.order);
  for (let cell = 0; cell < mesh.cellCount && geometry.order > 1; cell++) {
    const [origin, ...others] = Array.from(geometryNodes(mesh, cell), (node) => pointOf(geometry.coordinates, n, node));
    const offsets = others.map((point) => minus(point, origin));
    const strays = offsets.map((offset, k) =>
      Math.hypot(
        ...offsets.slice(0, dimension).reduce((rest, edge, axis) => minus(rest, edge, nodes[k + 1][axis]), offset),
      ),
    );
    if (Math.max(...strays) > FLAT * Math.hypot(...offsets[0])) return true;
  }
  return false;
}

/** For a mesh of simplices. `exempt` are sides whose true shape is known. */
export const looksCurved = (mesh: Mesh, exempt: ReadonlySet<number>): boolean =>
  hasMildCreases(mesh, exempt) || (exempt.size === 0 && hasCurvedCells(mesh));
