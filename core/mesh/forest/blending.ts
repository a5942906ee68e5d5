/**
 * Spreads the displacement of a curved edge or face over the cells that have it. For an entity with the barycentric
 * coordinates l_i, i in E, and a displacement u that vanishes on its rim, a point of the cell moves by
 *
 *   u(f) prod_{i in E} (l_i / f_i),   where f_i = l_i + (1 - sum_{j in E} l_j) / |E|
 *
 * is its foot on the entity. Vertices come first, then edges and faces, each with what the earlier ones have left over.
 * The aim is that of Lenoir, "Optimal isoparametric finite elements and error estimates for domains involving curved
 * boundaries", SIAM J. Numer. Anal. 23, 1986.
 */
import { remembered } from '../../base/remembered.js';
import type { LagrangeElement } from '../../element/lagrange.js';

/** How the displacement of one vertex, edge or face of a simplex spreads over the simplex. */
interface Spread {
  /** The local nodes inside the entity. */
  readonly nodes: readonly number[];
  /** For each of them, its share in every local node. */
  readonly shares: readonly Float64Array[];
}

/**
 * A displacement that vanishes on the rim of an edge or face is its bubble times a polynomial. Extending both factors
 * keeps the degree of every term, so the k-th derivatives of the cell's map stay of size h^k, which is what full
 * convergence order needs.
 */
function spreads(element: LagrangeElement): Spread[] {
  const { cell } = element;
  const weights = element.nodes.map((node) => [node.reduce((rest, x) => rest - x, 1), ...node]);
  const all = cell.vertices.map((_, i) => i);
  return [...all.map((i) => [i]), ...cell.edges, ...cell.faces, all].map((corners) => {
    const inside = (node: number): boolean => all.every((i) => weights[node][i] > 1e-9 === corners.includes(i));
    const nodes = weights.map((_, node) => node).filter(inside);
    const rows = weights.map((point) => {
      const rest = corners.reduce((sum, i) => sum - point[i], 1) / corners.length;
      const foot = all.map((i) => (corners.includes(i) ? point[i] + rest : 0));
      const bubble = corners.reduce((product, i) => product * (point[i] > 1e-9 ? point[i] / foot[i] : 0), 1);
      return element.evaluate(foot.slice(1)).map((value) => bubble * value);
    });
    return { nodes, shares: nodes.map((node) => Float64Array.from(rows, (row) => row[node])) };
  });
}

const spreadsWithNodes = remembered((element: LagrangeElement) =>
  spreads(element).filter(({ nodes }) => nodes.length > 0),
);

/**
 * Moves the nodes that are not `fixed` along with those that are. `before` and `after` differ at fixed nodes only, and
 * a node's result is the same from every cell that holds it.
 */
export function blend(
  element: LagrangeElement,
  cellNodes: Int32Array,
  fixed: Uint8Array,
  before: Float64Array,
  after: Float64Array,
): void {
  const { size } = element;
  const n = before.length / fixed.length;
  const entities = spreadsWithNodes(element);
  const shift = new Float64Array(size);
  for (let first = 0; first < cellNodes.length; first += size) {
    let count = 0;
    for (let i = 0; i < size; i++) count += fixed[cellNodes[first + i]];
    if (count === 0 || count === size) continue;
    for (let k = 0; k < n; k++) {
      shift.fill(0);
      for (const { nodes, shares } of entities) {
        if (!fixed[cellNodes[first + nodes[0]]]) continue;
        for (let j = 0; j < nodes.length; j++) {
          const at = cellNodes[first + nodes[j]] * n + k;
          const missing = after[at] - before[at] - shift[nodes[j]];
          if (missing !== 0) for (let i = 0; i < size; i++) shift[i] += missing * shares[j][i];
        }
      }
      for (let i = 0; i < size; i++) {
        const node = cellNodes[first + i];
        if (!fixed[node]) after[node * n + k] = before[node * n + k] + shift[i];
      }
    }
  }
}
