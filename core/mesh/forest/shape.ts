/**
 * The curved shape of a forest's leaves. With x0 the place that the macro mesh gives a point, a vertex v made between
 * a and b goes to
 *
 *   x(v) = P(x0(v) + (x(a) - x0(a) + x(b) - x0(b)) / 2),
 *
 * where P is the projection if v lies on a projected part, and otherwise the identity. On a straight macro mesh that is
 * ALBERTA's rule: project the midpoint of the edge. For a higher order the other nodes on those parts are projected
 * too, and blending.ts moves the inner ones along (Lenoir, SIAM J. Numer. Anal. 23, 1986).
 */
import { ComputationError } from '../../base/errors.js';
import { type LagrangeElement, lagrange } from '../../element/lagrange.js';
import type { Leaves } from '../../kernels/mesh/leaves.js';
import type { Geometry, Mesh } from '../mesh.js';
import { numberNodes } from '../numbering.js';
import { determinant } from '../resolution.js';
import { blend } from './blending.js';
import { carry, type NodalValues } from './carry.js';
import { type CurveProjection, nodesOn, project } from './projection.js';

export interface Shape {
  readonly coordinates: Float64Array;
  readonly geometry?: Geometry;
  /** A curved cell whose Jacobian changes sign, if one was found. */
  readonly folded?: number;
}

/** The vertices in groups, such that the parents of each are in earlier groups. The first is the macro mesh's. */
function generations(parents: Int32Array): { groups: number[][]; generation: Int32Array } {
  const generation = new Int32Array(parents.length / 2).fill(-1);
  const groups: number[][] = [];
  const visit = (vertex: number): number => {
    if (generation[vertex] >= 0) return generation[vertex];
    const own = parents[2 * vertex] < 0 ? 0 : 1 + Math.max(visit(parents[2 * vertex]), visit(parents[2 * vertex + 1]));
    generation[vertex] = own;
    groups[own] ??= [];
    groups[own].push(vertex);
    return own;
  };
  for (let vertex = 0; vertex < generation.length; vertex++) visit(vertex);
  return { groups, generation };
}

/** Each vertex moves from `base` by the mean of its parents' moves, and is then projected if it is on a curved part. */
function projectVertices(
  mesh: Mesh,
  base: Float64Array,
  parents: Int32Array,
  projections: readonly CurveProjection[],
): Float64Array {
  const n = mesh.worldDimension;
  const coordinates = base.slice();
  const { groups, generation } = generations(parents);
  const concerned = projections.map((projection) => {
    const lists = groups.map((): number[] => []);
    const { kind, vertices } = mesh.blocks[0];
    for (const vertex of nodesOn(mesh, projection, lagrange(kind, 1), vertices)) lists[generation[vertex]].push(vertex);
    return lists;
  });
  for (const [g, group] of groups.entries()) {
    for (const vertex of g === 0 ? [] : group) {
      for (let k = 0, a = parents[2 * vertex] * n, b = parents[2 * vertex + 1] * n; k < n; k++, a++, b++) {
        coordinates[vertex * n + k] += 0.5 * (coordinates[a] - base[a] + (coordinates[b] - base[b]));
      }
    }
    for (const [p, projection] of projections.entries()) project(projection, concerned[p][g], coordinates, n);
  }
  return coordinates;
}

/** A cell's first vertex, as messages show it. */
export function placeOf(mesh: Mesh, cell: number): string {
  const first = mesh.cellVertices(cell)[0] * mesh.worldDimension;
  const point = mesh.coordinates.subarray(first, first + mesh.worldDimension);
  return `(${Array.from(point, (x) => Number(x.toPrecision(4))).join(', ')})`;
}

/** A cell at the projected parts whose map is reversed at one of its vertices, where folds begin. */
function findFold(
  mesh: Mesh,
  element: LagrangeElement,
  nodes: Int32Array,
  fixed: Uint8Array,
  x: Float64Array,
): number | undefined {
  const { dimension: d } = mesh;
  const slopes = element.cell.vertices.map((point) => point.map((_, axis) => element.evaluate(point, [axis])));
  const frame = new Float64Array(d * (d + 1));
  const corners = Int32Array.of(0, 1, 2, 3);
  for (let cell = 0, first = 0; d === mesh.worldDimension && cell < mesh.cellCount; cell++, first += element.size) {
    let touched = 0;
    for (let i = d + 1; i < element.size; i++) touched |= fixed[nodes[first + i]];
    if (!touched) continue;
    const straight = determinant(mesh.coordinates, mesh.blocks[0].vertices, d, cell);
    for (const atVertex of slopes) {
      frame.fill(0);
      for (const [axis, weights] of atVertex.entries()) {
        for (let i = 0; i < weights.length; i++) {
          for (let k = 0; weights[i] !== 0 && k < d; k++)
            frame[(axis + 1) * d + k] += weights[i] * x[nodes[first + i] * d + k];
        }
      }
      if (determinant(frame, corners, d, 0) / straight < -0.01) return cell;
    }
  }
  return undefined;
}

/** Throws if moving the vertices to `coordinates` changes the orientation of a cell. */
function refuseInversion(mesh: Mesh, coordinates: Float64Array): void {
  const { dimension: d } = mesh;
  const { vertices } = mesh.blocks[0];
  for (let cell = 0; d === mesh.worldDimension && cell < mesh.cellCount; cell++) {
    const sign = Math.sign(determinant(mesh.coordinates, vertices, d, cell));
    if (sign * determinant(coordinates, vertices, d, cell) > 0) continue;
    throw new ComputationError(
      `projection turns the element at ${placeOf(mesh, cell)} inside out: the macro mesh is too coarse there, or not on the shape`,
    );
  }
}

/** The coordinates of the vertices, from those of all nodes. */
function atVertices(mesh: Mesh, cellNodes: Int32Array, places: Float64Array): Float64Array {
  const { sideStride: width, worldDimension: n, cellCount } = mesh;
  const { vertices } = mesh.blocks[0];
  const size = cellNodes.length / cellCount;
  const coordinates = new Float64Array(mesh.coordinates.length);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let i = 0; i < width; i++) {
      for (let k = 0; k < n; k++)
        coordinates[vertices[cell * width + i] * n + k] = places[cellNodes[cell * size + i] * n + k];
    }
  }
  return coordinates;
}

/**
 * Where the vertices and geometry nodes of the leaves lie, given their straight mesh. It depends on the tree alone, so
 * coarsening restores an earlier mesh exactly.
 */
export function shapeLeaves(
  macro: Mesh,
  leaves: Leaves,
  straight: Mesh,
  projections: readonly CurveProjection[],
  order: number,
): Shape {
  const { worldDimension: n, geometry: given } = macro;
  const [{ kind, vertices }] = straight.blocks;
  const { nodeCount, cellNodes } = numberNodes(straight, order);
  const [nodes] = cellNodes;
  const atNodes = (from: NodalValues): Float64Array => {
    const values = new Float64Array(nodeCount * n);
    carry(from, { tree: leaves, degree: order, cellNodes: nodes, values }, n);
    return values;
  };
  // A curved macro mesh is a polynomial on each cell, which the leaves inherit exactly.
  let base = straight.coordinates;
  let inherited: Float64Array | undefined;
  if (given.order > 1) {
    const tree = { ...leaves, cuts: new Uint16Array(macro.cellCount + 1) };
    inherited = atNodes({ tree, degree: given.order, cellNodes: given.cellNodes[0], values: given.coordinates });
    base = atVertices(straight, nodes, inherited);
    if (projections.length === 0) return { coordinates: base, geometry: { order, coordinates: inherited, cellNodes } };
  }
  const coordinates = projectVertices(straight, base, leaves.parents, projections);
  refuseInversion(straight, coordinates);
  if (order === 1) return { coordinates };

  // The nodes between the vertices first follow those linearly. Then the ones on the shape are projected.
  const linear = inherited === undefined ? coordinates : coordinates.map((x, at) => x - base[at]);
  const before = atNodes({ tree: leaves, degree: 1, cellNodes: vertices, values: linear });
  for (let at = 0; inherited !== undefined && at < before.length; at++) before[at] += inherited[at];
  const after = before.slice();
  const element = lagrange(kind, order);
  const fixed = new Uint8Array(nodeCount);
  for (const projection of projections) {
    const concerned = nodesOn(straight, projection, element, nodes);
    for (const node of concerned) fixed[node] = 1;
    project(projection, concerned, after, n);
  }
  blend(element, nodes, fixed, before, after);
  const folded = findFold(straight, element, nodes, fixed, after);
  return {
    coordinates: atVertices(straight, nodes, after),
    geometry: { order, coordinates: after, cellNodes },
    folded,
  };
}
