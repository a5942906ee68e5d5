import type { Mesh } from '../mesh.js';
import { determinant } from '../resolution.js';

/**
 * Any order of the vertices gives a labelling that bisection accepts: a tetrahedron whose vertices ascend as a, b, c, d
 * is written (a, d, c, b) with type 0 (Diening, Gehring and Storn, Found. Comput. Math., 2025). Its descendants are
 * then the images of a Kuhn tetrahedron's under the map that takes the three unit steps to ab, bc and cd, so a good
 * order is one in which those three edges are short.
 */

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
  const lower = new Int32Array(vertexCount).map((_, vertex) => vertex);
  const root = (start: number): number => {
    let vertex = start;
    while (lower[vertex] !== vertex) vertex = lower[vertex] = lower[lower[vertex]];
    return vertex;
  };
  const pairs = gluing?.vertices ?? [];
  for (let at = 0; at < pairs.length; at += 2 * d) {
    for (let i = at; i < at + d; i++) {
      const [a, b] = [root(pairs[i]), root(pairs[i + d])];
      lower[Math.max(a, b)] = Math.min(a, b);
    }
  }
  return lower.map((_, vertex) => root(vertex));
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

export function orderByRank(mesh: Mesh, rank: Float64Array): Uint8Array {
  const order = new Uint8Array(4 * mesh.cellCount);
  const sorted = new Uint8Array(4);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    sortCorners(mesh.blocks[0].vertices, cell, rank, sorted);
    for (let i = 0; i < 4; i++) order[4 * cell + i] = sorted[(4 - i) & 3];
  }
  return order;
}

/** The sum over the cells of the squared distortion of the map from the Kuhn tetrahedron. */
function distortion(mesh: Mesh, rank: Float64Array, weights: Float64Array): number {
  const { coordinates: x } = mesh;
  const { vertices } = mesh.blocks[0];
  const sorted = new Uint8Array(4);
  let sum = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    sortCorners(vertices, cell, rank, sorted);
    let path = 0;
    for (let i = 0; i < 3; i++) {
      const a = 3 * vertices[4 * cell + sorted[i]];
      const b = 3 * vertices[4 * cell + sorted[i + 1]];
      path += (x[a] - x[b]) ** 2 + (x[a + 1] - x[b + 1]) ** 2 + (x[a + 2] - x[b + 2]) ** 2;
    }
    sum += (path * weights[cell]) ** 2;
  }
  return sum;
}

/** Ranks the vertices along the direction that distorts least. With `byClass`, glued vertices rank alike. */
export function rankVertices(mesh: Mesh, byClass: boolean): Float64Array {
  const { coordinates: x, cellCount } = mesh;
  const weights = new Float64Array(cellCount).map(
    (_, cell) => Math.abs(determinant(x, mesh.blocks[0].vertices, 3, cell)) ** (-2 / 3),
  );
  const classes = vertexClasses(byClass ? mesh : mesh.with({ gluing: undefined }));
  const candidates = DIRECTIONS.map(([a, b, c]) => {
    const rank = Float64Array.from(
      classes,
      (vertex) => a * x[3 * vertex] + b * x[3 * vertex + 1] + c * x[3 * vertex + 2],
    );
    return { rank, cost: distortion(mesh, rank, weights) };
  });
  return candidates.reduce((best, candidate) => (candidate.cost < best.cost ? candidate : best)).rank;
}
