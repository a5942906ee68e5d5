/**
 * Labelling: the order of each macro cell's vertices, which fixes its refinement edge and those of all its descendants.
 *
 * A cell waits until its neighbours round the refinement edge have that same refinement edge, so the labelling must
 * not let cells wait in a ring. For triangles that is all, and taking the longest edge of each achieves it. Tetrahedra
 * must also bisect each common face alike (Arnold, Mukherjee and Pouly, "Locally adapted tetrahedral meshes using
 * bisection", SIAM J. Sci. Comput. 22, 2000). Where the given order fails, vertex-order.ts finds one that works.
 */
import { InputError, type Warn } from '../../base/errors.js';
import { renumbered } from '../../kernels/mesh/leaves.js';
import { faceApex } from '../../kernels/mesh/rules.js';
import type { Mesh } from '../mesh.js';
import { determinant } from '../resolution.js';
import { macroLeaves, reorderCorners } from './corners.js';
import { survivesBisection } from './refine.js';
import { orderByRank, rankVertices } from './vertex-order.js';

/** Whether the walk from triangle to triangle across refinement edges can go on for ever. */
function hasCycle({ neighbours, cellCount }: Mesh): boolean {
  const visitedBy = new Int32Array(cellCount).fill(-1);
  for (let start = 0; start < cellCount; start++) {
    for (let cell = start; visitedBy[cell] < 0; ) {
      visitedBy[cell] = start;
      const side = neighbours[3 * cell + 2];
      if (side < 0 || side % 3 === 2) break;
      cell = Math.floor(side / 3);
      if (visitedBy[cell] === start) return true;
    }
  }
  return false;
}

/** Rotates each triangle so that it bisects its first edge in one strict order of all edges, which rules out cycles. */
function longestEdgeFirst(mesh: Mesh, order: Uint8Array): void {
  const { neighbours, coordinates, worldDimension: n } = mesh;
  const { vertices } = mesh.blocks[0];
  const edgeOf = (side: number): number => (neighbours[side] < 0 ? side : Math.min(side, neighbours[side]));
  const length = (edge: number): number => {
    const first = edge - (edge % 3);
    const a = vertices[first + ((edge + 1) % 3)];
    const b = vertices[first + ((edge + 2) % 3)];
    let sum = 0;
    for (let k = 0; k < n; k++) sum += (coordinates[a * n + k] - coordinates[b * n + k]) ** 2;
    // A triangle whose refinement edge is glued to another of its own edges would wait for itself.
    return neighbours[edge] >= first && neighbours[edge] < first + 3 ? -1 : sum;
  };
  // Of equally long edges an outer one goes first, since it forces no neighbour, and then the one with the lower number.
  const precedes = (a: number, b: number): boolean =>
    (length(a) - length(b) || Number(neighbours[a] < 0) - Number(neighbours[b] < 0) || b - a) > 0;
  for (let first = 0; first < order.length; first += 3) {
    let best = 2;
    for (let f = 0; f < 2; f++) if (precedes(edgeOf(first + f), edgeOf(first + best))) best = f;
    for (let i = 0; i < 3; i++) order[first + i] = (best + 1 + i) % 3;
  }
}

/** Whether the two tetrahedra on each face would bisect the same edge of it first. */
function facesAgree(mesh: Mesh): boolean {
  const { neighbours, elementTypes, gluing } = mesh;
  const { vertices } = mesh.blocks[0];
  const apex = (side: number): number => vertices[(side & ~3) + faceApex(elementTypes?.[side >> 2] ?? 0, side & 3)];
  const glued = new Set(gluing?.sides);
  for (let side = 0; side < neighbours.length; side++) {
    if (neighbours[side] > side && apex(side) !== apex(neighbours[side]) && !glued.has(side)) return false;
  }
  for (let wall = 0; gluing !== undefined && wall < gluing.sides.length; wall += 2) {
    const at = gluing.vertices.indexOf(apex(gluing.sides[wall]), 3 * wall);
    if (gluing.vertices[at + 3] !== apex(gluing.sides[wall + 1])) return false;
  }
  return true;
}

/**
 * Whether tetrahedra can be refined as they are labelled. Faces that agree are necessary but not enough, so this tries
 * it. Among thousands of random labellings, every failure showed within three generations, or four with mixed types.
 */
function refinable(mesh: Mesh): boolean {
  if (!facesAgree(mesh)) return false;
  const leaves = macroLeaves(mesh);
  const gluing = mesh.gluing && { ...mesh.gluing, vertices: renumbered(mesh.gluing.vertices, leaves.macroVertices) };
  const plain = !leaves.types.some((type) => type > 0);
  const generations = mesh.cellCount <= 100 ? 6 : plain ? 3 : 4;
  return survivesBisection(leaves, gluing, generations);
}

function labelTetrahedra(mesh: Mesh, identity: Uint8Array, projected: Uint8Array, warn: Warn): Mesh {
  if (refinable(mesh)) return reorderCorners(mesh, identity, mesh.elementTypes);
  if (mesh.elementTypes !== undefined) {
    warn(`${mesh.name}: the refinement edges do not fit together, so the elements were relabelled`);
  }
  for (const byClass of [true, false]) {
    const order = orderByRank(mesh, rankVertices(mesh, byClass, projected));
    const repaired = reorderCorners(mesh, order);
    if (mesh.gluing === undefined || refinable(repaired)) return repaired;
  }
  throw new InputError(
    `the periodic mesh ${mesh.name} is too coarse to be bisected: no element should touch two walls that are glued`,
  );
}

/**
 * Orders the vertices of each cell so that bisection works. The given order stays wherever ALBERTA would keep it and
 * succeed. Only meshes that state element types have a labelling that someone chose, so only they get a warning.
 *
 * A cell with two `projected` facets would flatten as they come to lie in one smooth surface, unless it is cut between
 * them first.
 */
export function label(mesh: Mesh, projected: Uint8Array, warn: Warn): Mesh {
  const { dimension: d, coordinates } = mesh;
  const order = new Uint8Array(mesh.cellCount * (d + 1)).map((_, side) => side % (d + 1));
  if (d === 3) return labelTetrahedra(mesh, order, projected, warn);
  if (d === 2 && hasCycle(mesh)) {
    if (mesh.elementTypes !== undefined) {
      warn(`${mesh.name}: the refinement edges form a cycle, so each element now bisects its longest edge first`);
    }
    longestEdgeFirst(mesh, order);
  }
  for (let cell = 0; d === mesh.worldDimension && cell < mesh.cellCount; cell++) {
    // A triangle with two projected sides gets the third as its refinement edge.
    const inner = d === 2 ? [0b110, 0b101, 0b011].indexOf(projected[cell]) : -1;
    for (let i = 0; inner >= 0 && i < 3; i++) order[3 * cell + i] = (inner + 1 + i) % 3;
    // Swapping the ends of the refinement edge makes the orientation positive, and keeps that edge.
    if (determinant(coordinates, mesh.blocks[0].vertices, d, cell) < 0) {
      order.subarray(cell * (d + 1), cell * (d + 1) + 2).reverse();
    }
  }
  return reorderCorners(mesh, order);
}
