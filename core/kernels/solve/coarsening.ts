/**
 * Prolongations P from coarse levels: interpolation where the mesh gives the levels, and below them smoothed
 * aggregation, P = (I - 2/3 D^-1 A) T, where T is 1 on each aggregate (Vanek, Mandel and Brezina, 1996). These are the
 * twins of native/src/solve/multigrid/coarsening, which explains them.
 */
import type { Csr } from '../csr.js';
import type { Grid } from '../solve-task.js';
import { buildRows, forRow, inverseDiagonal, product } from './algebra.js';

/** For each node that a step removes, the remaining nodes that it is interpolated from, with their weights. */
type Removal = Map<number, [node: number, weight: number][]>;

/** The way from one level to the next coarser. Fixed unknowns have no entries. */
export interface Coarsening {
  readonly prolongation: Csr;
  readonly coarseFixed: Uint8Array;
  /** Per coarse unknown, the fine one at its place. */
  readonly kept: readonly number[];
}

function lowerDegree({ blocks }: Grid): Removal {
  const removal: Removal = new Map();
  for (const { size, corners, nodes, weights } of blocks) {
    for (const [at, node] of nodes.entries()) {
      const local = at % size;
      if (local < corners || removal.has(node)) continue;
      const shares = [...weights.subarray(local * corners, (local + 1) * corners)];
      removal.set(
        node,
        shares.flatMap((weight, i) => (weight === 0 ? [] : [[nodes[at - local + i], weight]])),
      );
    }
  }
  return removal;
}

function bisections({ blocks, vertexCount, vertexParents }: Grid): Removal {
  const nodeOf = Int32Array.from({ length: vertexCount }, (_, vertex) => (blocks.length === 0 ? vertex : -1));
  for (const { size, corners, nodes, vertices } of blocks) {
    for (const [at, vertex] of vertices.entries())
      nodeOf[vertex] = nodes[Math.floor(at / corners) * size + (at % corners)];
  }
  const removal: Removal = new Map();
  for (const [vertex, node] of nodeOf.entries()) {
    const parents = [0, 1].map((i) => nodeOf[vertexParents?.[2 * vertex + i] ?? -1] ?? -1);
    if (Math.min(node, ...parents) >= 0)
      removal.set(
        node,
        parents.map((parent) => [parent, 0.5]),
      );
  }
  return removal;
}

/**
 * The levels of a mesh: degree 1, and then each time without all bisections on which no other builds. Ends when that
 * would leave more than three quarters of at least `smallest` unknowns.
 */
export function* meshLevels(grid: Grid, finestFixed: Uint8Array, smallest: number): Generator<Coarsening> {
  const { components } = grid;
  const remaining = bisections(grid);
  let fixed = finestFixed;
  let nodes = Array.from({ length: fixed.length / components }, (_, node) => node);
  for (let removal = lowerDegree(grid); ; removal = new Map()) {
    if (removal.size === 0) {
      const parents = new Set([...remaining.values()].flat().map(([node]) => node));
      removal = new Map([...remaining].filter(([node]) => !parents.has(node)));
      if (removal.size === 0 || (fixed.length >= smallest && removal.size < nodes.length / 4)) return;
      for (const node of removal.keys()) remaining.delete(node);
    }
    const staying = nodes.filter((node) => !removal.has(node));
    const numbers = new Map(staying.map((node, number) => [node, number]));
    const kept = [...fixed.keys()].filter((row) => numbers.has(nodes[Math.floor(row / components)]));
    const coarseFixed = Uint8Array.from(kept, (row) => fixed[row]);
    const prolongation = buildRows(fixed.length, kept.length, (row, emit) => {
      const node = nodes[Math.floor(row / components)];
      for (const [source, weight] of removal.get(node) ?? [[node, 1]]) {
        const column = (numbers.get(source) as number) * components + (row % components);
        if (!fixed[row] && !coarseFixed[column]) emit(column, weight);
      }
    });
    yield { prolongation, coarseFixed, kept };
    [nodes, fixed] = [staying, coarseFixed];
  }
}

/** Smoothed aggregation, where only unknowns of one `kind` join. Returns the coarse unknowns' kinds too. */
export function aggregate(matrix: Csr, kinds: readonly number[], strength: number): [Csr, number[]] {
  const n = matrix.rowCount;
  const inverse = inverseDiagonal(matrix);
  const isStrong = (row: number, column: number, value: number): boolean =>
    kinds[row] === kinds[column] && Math.abs(value * inverse[row] * value * inverse[column]) >= strength ** 2;
  // D^-1 A with the weak couplings moved to the diagonal.
  const filtered = buildRows(n, n, (row, emit) =>
    forRow(matrix, row, (column, value) => {
      if (kinds[row] === kinds[column]) emit(isStrong(row, column, value) ? column : row, value * inverse[row]);
    }),
  );
  const near = (row: number): Int32Array =>
    filtered.columns.subarray(filtered.rowStarts[row], filtered.rowStarts[row + 1]);
  // An unknown whose neighbours are all still free forms a core with them, and the rest join a core nearby.
  const cores = new Int32Array(n).fill(-1);
  const coarseKinds: number[] = [];
  for (let row = 0; row < n; row++) {
    if (near(row).length < 2 || near(row).some((other) => cores[other] >= 0)) continue;
    for (const other of near(row)) cores[other] = coarseKinds.length;
    coarseKinds.push(kinds[row]);
  }
  const tentative = buildRows(n, coarseKinds.length, (row, emit) => {
    const member = [row, ...near(row)].find((other) => cores[other] >= 0);
    if (member !== undefined) emit(cores[member], 1);
  });
  const jacobi = buildRows(n, n, (row, emit) => {
    emit(row, 1);
    forRow(filtered, row, (column, value) => emit(column, (-2 / 3) * value));
  });
  return [product(jacobi, tentative), coarseKinds];
}
