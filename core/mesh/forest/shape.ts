import { ComputationError } from '../../base/errors.js';
import { type LagrangeElement, lagrange } from '../lagrange.js';
import type { Geometry, Mesh } from '../mesh.js';
import { numberNodes } from '../numbering.js';
import { determinant } from '../resolution.js';
import { blend } from './blending.js';
import { carry } from './carry.js';
import type { Leaves } from './leaves.js';

/** A curved shape that some of the mesh's nodes lie on. */
export interface Projection {
  /** The boundaries or regions concerned. Absent: the whole boundary, or every cell of a curve or surface. */
  readonly parts?: readonly string[];
  /** The polynomial degree of the cells' geometry. */
  readonly order: number;
  /** Moves points onto the shape, in place. Each has `worldDimension` coordinates. */
  onto(points: Float64Array): void;
}

export interface Shape {
  readonly coordinates: Float64Array;
  readonly geometry?: Geometry;
}

/** The nodes that a projection concerns, each once. */
function nodesOn(mesh: Mesh, { parts }: Projection, element: LagrangeElement, cellNodes: Int32Array): number[] {
  const found = new Set<number>();
  if (parts === undefined && mesh.dimension < mesh.worldDimension) return [...new Set(cellNodes)];
  const onFacet = element.cell.facets.map((corners) => element.nodesOn(corners));
  for (const { dimension, members } of (parts ?? ['boundary']).map((name) => mesh.domain(name))) {
    for (const member of members) {
      if (dimension === mesh.dimension) {
        for (let i = 0; i < element.size; i++) found.add(cellNodes[member * element.size + i]);
      } else {
        const first = Math.floor(member / mesh.sideStride) * element.size;
        for (const local of onFacet[member % mesh.sideStride]) found.add(cellNodes[first + local]);
      }
    }
  }
  return [...found];
}

function project(projection: Projection, nodes: readonly number[], coordinates: Float64Array, n: number): void {
  if (nodes.length === 0) return;
  const points = new Float64Array(nodes.length * n);
  for (let i = 0; i < nodes.length; i++) for (let k = 0; k < n; k++) points[i * n + k] = coordinates[nodes[i] * n + k];
  projection.onto(points);
  for (let i = 0; i < nodes.length; i++) {
    for (let k = 0; k < n; k++) {
      if (Number.isFinite(points[i * n + k])) continue;
      const place = coordinates.subarray(nodes[i] * n, (nodes[i] + 1) * n).join(', ');
      throw new ComputationError(`the point (${place}) could not be projected onto the curved shape`);
    }
    for (let k = 0; k < n; k++) coordinates[nodes[i] * n + k] = points[i * n + k];
  }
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

/** Each vertex is the midpoint of its parents as they finally lie, projected if it is on a curved part. */
function projectVertices(mesh: Mesh, parents: Int32Array, projections: readonly Projection[]): Float64Array {
  const n = mesh.worldDimension;
  const coordinates = mesh.coordinates.slice();
  const { groups, generation } = generations(parents);
  const concerned = projections.map((projection) => {
    const lists = groups.map((): number[] => []);
    const { kind, vertices } = mesh.blocks[0];
    for (const vertex of nodesOn(mesh, projection, lagrange(kind, 1), vertices)) lists[generation[vertex]].push(vertex);
    return lists;
  });
  for (const [g, group] of groups.entries()) {
    for (const vertex of g === 0 ? [] : group) {
      const a = parents[2 * vertex] * n;
      const b = parents[2 * vertex + 1] * n;
      for (let k = 0; k < n; k++) coordinates[vertex * n + k] = 0.5 * (coordinates[a + k] + coordinates[b + k]);
    }
    for (const [p, projection] of projections.entries()) project(projection, concerned[p][g], coordinates, n);
  }
  return coordinates;
}

function refuseInversion(mesh: Mesh, coordinates: Float64Array): void {
  const { dimension: d } = mesh;
  const { vertices } = mesh.blocks[0];
  for (let cell = 0; d === mesh.worldDimension && cell < mesh.cellCount; cell++) {
    const sign = Math.sign(determinant(mesh.coordinates, vertices, d, cell));
    if (sign * determinant(coordinates, vertices, d, cell) > 0) continue;
    const first = vertices[cell * (d + 1)] * d;
    const place = Array.from(coordinates.subarray(first, first + d), (x) => Number(x.toPrecision(4))).join(', ');
    throw new ComputationError(
      `projection turns the element at (${place}) inside out: the macro mesh is too coarse there, or not on the shape`,
    );
  }
}

/**
 * Where the vertices and geometry nodes of the leaves lie, given their straight mesh. It depends on the tree alone, so
 * coarsening restores an earlier mesh exactly.
 */
export function shapeLeaves(macro: Mesh, leaves: Leaves, straight: Mesh, projections: readonly Projection[]): Shape {
  const { worldDimension: n, geometry: given } = macro;
  const [{ kind, vertices }] = straight.blocks;
  const order = Math.max(given.order, ...projections.map((projection) => projection.order));
  const coordinates =
    given.order > 1 ? straight.coordinates.slice() : projectVertices(straight, leaves.parents, projections);
  if (given.order === 1) refuseInversion(straight, coordinates);
  if (order === 1) return { coordinates };

  const element = lagrange(kind, order);
  const { nodeCount, cellNodes } = numberNodes(straight, order);
  const before = new Float64Array(nodeCount * n);
  const macroTree = { ...leaves, cuts: new Uint16Array(macro.cellCount + 1) };
  carry(
    given.order > 1
      ? { tree: macroTree, degree: given.order, cellNodes: given.cellNodes[0], values: given.coordinates }
      : { tree: leaves, degree: 1, cellNodes: vertices, values: coordinates },
    { tree: leaves, degree: order, cellNodes: cellNodes[0], values: before },
    n,
  );
  const after = projections.length > 0 ? before.slice() : before;
  const fixed = new Uint8Array(nodeCount);
  for (const projection of projections) {
    const nodes = nodesOn(straight, projection, element, cellNodes[0]);
    for (const node of nodes) fixed[node] = 1;
    project(projection, nodes, after, n);
  }
  if (projections.length > 0) blend(element, cellNodes[0], fixed, before, after);
  for (let at = 0, width = straight.sideStride; at < vertices.length; at++) {
    const node = cellNodes[0][Math.floor(at / width) * element.size + (at % width)];
    for (let k = 0; k < n; k++) coordinates[vertices[at] * n + k] = after[node * n + k];
  }
  return { coordinates, geometry: { order, coordinates: after, cellNodes } };
}
