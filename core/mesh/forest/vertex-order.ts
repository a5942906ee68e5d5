/**
 * Any order of the vertices gives a labelling that bisection accepts: a tetrahedron whose vertices ascend as a, b, c, d
 * is written (a, d, c, b) with type 0 (Diening, Gehring and Storn, Found. Comput. Math., 2025). Its descendants are
 * then the images of a Kuhn tetrahedron's under the map that takes the three unit steps to ab, bc and cd, so a good
 * order is one in which those three edges are short.
 */
import { DisjointSets } from '../../base/disjoint-sets.js';
import type { Mesh } from '../mesh.js';
import { determinant } from '../resolution.js';

/** Sweeps near the diagonals of a cube give its Kuhn tetrahedra their natural order; the others suit turned grids. */
const DIRECTIONS = [
  [1, 1, 1],
  [-1, 1, 1],
  [1, -1, 1],
  [1, 1, -1],
  [1, 0.3, 0.1],
  [0.1, 1, 0.3],
  [0.3, 0.1, 1],
].map(([x, y, z]) => [x, y * 1.0314159, z * 1.0727183]);

/** For each vertex, the lowest one that the gluing identifies with it. */
export function vertexClasses({ vertexCount, gluing, dimension: d }: Mesh): Int32Array {
  const sets = new DisjointSets(vertexCount);
  const pairs = gluing?.vertices ?? [];
  for (let at = 0; at < pairs.length; at += 2 * d) {
    for (let i = at; i < at + d; i++) {
      const [a, b] = [sets.root(pairs[i]), sets.root(pairs[i + d])];
      sets.join(Math.min(a, b), Math.max(a, b));
    }
  }
  return new Int32Array(vertexCount).map((_, vertex) => sets.root(vertex));
}

/** Puts the local vertices of a cell into `sorted` by ascending rank; vertex numbers break ties. */
function sortCorners(cells: Int32Array, cell: number, rank: Float64Array, sorted: Uint8Array): void {
  for (let i = 0; i < 4; i++) {
    const vertex = cells[4 * cell + i];
    let place = 0;
    for (let j = 4 * cell; j < 4 * cell + 4; j++) {
      const other = cells[j];
      if (rank[other] < rank[vertex] || (rank[other] === rank[vertex] && other < vertex)) place++;
    }
    sorted[place] = i;
  }
}

/** For `reorderCorners`: the local vertices of each tetrahedron as (a, d, c, b). */
export function orderByRank(mesh: Mesh, rank: Float64Array): Uint8Array {
  const order = new Uint8Array(4 * mesh.cellCount);
  const sorted = new Uint8Array(4);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    sortCorners(mesh.blocks[0].vertices, cell, rank, sorted);
    for (let i = 0; i < 4; i++) order[4 * cell + i] = sorted[(4 - i) & 3];
  }
  return order;
}

function squaredLength(x: Float64Array, a: number, b: number): number {
  return (x[3 * a] - x[3 * b]) ** 2 + (x[3 * a + 1] - x[3 * b + 1]) ** 2 + (x[3 * a + 2] - x[3 * b + 2]) ** 2;
}

/** A high power of a cell's distortion, so that the worst cells count most. */
const penalty = (distortion: number): number => (distortion * distortion) ** 2;

/** The penalties of all cells. A cell's distortion is its path's squared edges over its volume to the power 2/3. */
function distortion(mesh: Mesh, rank: Float64Array, weights: Float64Array): number {
  const { coordinates: x } = mesh;
  const { vertices } = mesh.blocks[0];
  const sorted = new Uint8Array(4);
  let sum = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    sortCorners(vertices, cell, rank, sorted);
    let path = 0;
    for (let i = 0; i < 3; i++)
      path += squaredLength(x, vertices[4 * cell + sorted[i]], vertices[4 * cell + sorted[i + 1]]);
    sum += penalty(path * weights[cell]);
  }
  return sum;
}

/** A cell with several projected facets should first bisect an edge between the vertices opposite them. */
function earFactor(facets: number, lowest: number, highest: number): number {
  if ((facets & (facets - 1)) === 0) return 1;
  return (facets & (1 << (lowest & 3)) ? 1 : 1e3) + (facets & (1 << (highest & 3)) ? 1 : 1e3);
}

/** Moves single vertices to the place in the order where the cells round them are distorted least. */
class OrderImprover {
  /** The corners at each class of vertices, as chains of `4 * cell + local vertex`. */
  private readonly firstCorner: Int32Array;
  private readonly nextCorner: Int32Array;
  /** What it costs to pass each neighbour of the vertex in hand; NaN for other vertices. */
  private readonly tolls: Float64Array;
  private readonly neighbours: number[] = [];
  private readonly sorted = new Uint8Array(4);
  private readonly others = new Int32Array(3);
  private readonly cells: Int32Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly classes: Int32Array,
    private readonly rank: Float64Array,
    private readonly weights: Float64Array,
    private readonly projected: Uint8Array,
  ) {
    this.cells = mesh.blocks[0].vertices.map((vertex) => classes[vertex]);
    this.firstCorner = new Int32Array(classes.length).fill(-1);
    this.nextCorner = new Int32Array(this.cells.length);
    this.tolls = new Float64Array(classes.length).fill(Number.NaN);
    for (let corner = 0; corner < this.cells.length; corner++) {
      this.nextCorner[corner] = this.firstCorner[this.cells[corner]];
      this.firstCorner[this.cells[corner]] = corner;
    }
  }

  sweep(): void {
    const { classes, rank } = this;
    for (let vertex = 0; vertex < rank.length; vertex++) if (this.firstCorner[vertex] >= 0) this.move(vertex);
    for (let vertex = 0; vertex < rank.length; vertex++) rank[vertex] = rank[classes[vertex]];
  }

  /**
   * The cost of a place in the order changes only where the vertex passes a neighbour. So the running sum of the tolls,
   * from the lowest neighbour up, is the cost of each gap between them, and the vertex goes to the cheapest.
   */
  private move(vertex: number): void {
    const { neighbours, tolls, rank } = this;
    neighbours.length = 0;
    for (let corner = this.firstCorner[vertex]; corner >= 0; corner = this.nextCorner[corner]) this.charge(corner);
    neighbours.sort((a, b) => rank[a] - rank[b]);
    let [cost, present, least, best] = [0, 0, 0, 0];
    for (let i = 0; i < neighbours.length; i++) {
      cost += tolls[neighbours[i]];
      tolls[neighbours[i]] = Number.NaN;
      if (rank[neighbours[i]] < rank[vertex]) present = cost;
      if (cost < least) [least, best] = [cost, i + 1];
    }
    if (!(least < present - 1e-6)) return;
    const step = (rank[neighbours[neighbours.length - 1]] - rank[neighbours[0]]) / neighbours.length;
    const below = best > 0 ? rank[neighbours[best - 1]] : rank[neighbours[0]] - step;
    const above = best < neighbours.length ? rank[neighbours[best]] : below + step;
    rank[vertex] = 0.5 * (below + above);
  }

  /** Adds one cell's share to the tolls. The vertex in hand can stand before, between or after the others, a, b, c. */
  private charge(corner: number): void {
    const { cells, sorted, others, tolls } = this;
    const { coordinates: x, blocks } = this.mesh;
    const { vertices } = blocks[0];
    const first = corner & ~3;
    sortCorners(cells, corner >> 2, this.rank, sorted);
    for (let i = 0, count = 0; i < 4; i++) if (first + sorted[i] !== corner) others[count++] = first + sorted[i];
    const own = vertices[corner];
    const [a, b, c] = [vertices[others[0]], vertices[others[1]], vertices[others[2]]];
    const [ab, bc] = [squaredLength(x, a, b), squaredLength(x, b, c)];
    const [toA, toB, toC] = [squaredLength(x, own, a), squaredLength(x, own, b), squaredLength(x, own, c)];
    const weight = this.weights[corner >> 2];
    const facets = this.projected[corner >> 2];
    let before = penalty((toA + ab + bc) * weight) * earFactor(facets, corner, others[2]);
    for (let i = 0; i < 3; i++) {
      const path = i === 0 ? toA + toB + bc : i === 1 ? ab + toB + toC : ab + bc + toC;
      const after = penalty(path * weight) * earFactor(facets, others[0], i === 2 ? corner : others[2]);
      const passed = cells[others[i]];
      if (Number.isNaN(tolls[passed])) {
        tolls[passed] = 0;
        this.neighbours.push(passed);
      }
      tolls[passed] += after - before;
      before = after;
    }
  }
}

/**
 * Ranks the vertices along the direction that distorts least. With `byClass`, glued vertices rank alike and the order
 * is improved locally. Without it the order is the same on walls that are shifts of each other.
 */
export function rankVertices(mesh: Mesh, byClass: boolean, projected: Uint8Array): Float64Array {
  const { coordinates: x, cellCount } = mesh;
  const weights = new Float64Array(cellCount).map(
    (_, cell) => Math.abs(determinant(x, mesh.blocks[0].vertices, 3, cell)) ** (-2 / 3),
  );
  const classes = vertexClasses(byClass ? mesh : mesh.with({ gluing: undefined }));
  const candidates = DIRECTIONS.map(([a, b, c]) => {
    const height = (vertex: number): number => a * x[3 * vertex] + b * x[3 * vertex + 1] + c * x[3 * vertex + 2];
    const rank = new Float64Array(classes.length).map((_, vertex) => height(classes[vertex]));
    return { rank, cost: distortion(mesh, rank, weights) };
  });
  const { rank } = candidates.reduce((best, candidate) => (candidate.cost < best.cost ? candidate : best));
  const improver = new OrderImprover(mesh, classes, rank, weights, projected);
  for (let sweep = 0; byClass && sweep < 2; sweep++) improver.sweep();
  return rank;
}
