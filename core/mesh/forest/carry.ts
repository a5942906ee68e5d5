/**
 * Moves a piecewise polynomial from one tree to another over the same macro mesh. With phi_j the Lagrange basis of a
 * parent and x_i the nodes of a child, and psi_j and y_i the other way round:
 *
 *   down, by restriction:    u_child[i]  = sum_j phi_j(x_i) u_parent[j]   which is exact;
 *   up, by interpolation:    u_parent[i] = sum_j psi_j(y_i) u_child[j]    in the child that holds y_i.
 *
 * These are ALBERTA's `refine_interpol` and `coarse_interpol` (Schmidt and Siebert, "Design of Adaptive Finite Element
 * Software", 2005). The matrices depend only on the element and its type. This file makes them, and the kernel walks
 * through the trees.
 */
import { remembered } from '../../base/remembered.js';
import { SIMPLICES } from '../../element/cells.js';
import { type LagrangeElement, lagrange } from '../../element/lagrange.js';
import { kernels } from '../../kernels/kernels.js';
import { childVertices, MIDPOINT } from '../../kernels/mesh/rules.js';
import type { LocalMap, TreeValues } from '../../kernels/mesh-tasks.js';

/** Values at the Lagrange nodes of a tree's leaves. */
export interface NodalValues extends Omit<TreeValues, 'size'> {
  readonly degree: number;
}

/** Rounding is taken off the zeros and ones, so that a node which parent and child share keeps its value to the bit. */
function localMap(rows: readonly ArrayLike<number>[]): LocalMap {
  const starts = [0];
  const columns: number[] = [];
  const weights: number[] = [];
  for (const row of rows) {
    for (let column = 0; column < row.length; column++) {
      if (Math.abs(row[column]) < 1e-13) continue;
      columns.push(column);
      weights.push(Math.abs(row[column] - 1) < 1e-13 ? 1 : row[column]);
    }
    starts.push(columns.length);
  }
  return { starts: Int32Array.from(starts), columns: Int32Array.from(columns), weights: Float64Array.from(weights) };
}

const barycentric = (point: readonly number[]): number[] => [point.reduce((rest, x) => rest - x, 1), ...point];

/** The values on a child from those on its parent. */
function restriction(element: LagrangeElement, corners: readonly number[]): LocalMap {
  const { vertices } = element.cell;
  const places = corners.map((corner) => (corner === MIDPOINT ? vertices[1].map((x) => x / 2) : vertices[corner]));
  const inParent = (node: readonly number[]): number[] =>
    node.map((_, axis) => barycentric(node).reduce((x, weight, i) => x + weight * places[i][axis], 0));
  return localMap(element.nodes.map((node) => element.evaluate(inParent(node))));
}

/** The values on a parent from those on both children, side by side. Where they meet it takes their mean. */
function interpolation(element: LagrangeElement, children: readonly (readonly number[])[]): LocalMap {
  const rows = element.nodes.map((node) => {
    const weights = barycentric(node);
    return children.flatMap((corners, child) => {
      // A point is in the child whose end of the bisected edge has the greater weight. Since the midpoint is the mean
      // of the two ends, it takes twice the lesser weight, and the child's own end keeps the difference.
      const lead = weights[child] - weights[1 - child];
      const share = lead > 1e-9 ? 1 : lead > -1e-9 ? 0.5 : 0;
      const own = corners.map((c) => (c === MIDPOINT ? 2 * weights[1 - child] : c === child ? lead : weights[c]));
      return [...element.evaluate(own.slice(1))].map((value) => share * value);
    });
  });
  return localMap(rows);
}

const localMaps = remembered((element: LagrangeElement): readonly LocalMap[] => {
  const d = element.cell.dimension;
  const identity = localMap(element.nodes.map((_, i) => element.nodes.map((_node, j) => Number(i === j))));
  const make = (type: number): LocalMap[] => {
    const children = childVertices(d, type);
    return [...children.map((corners) => restriction(element, corners)), interpolation(element, children), identity];
  };
  const first = make(0);
  const second = d === 3 ? make(1) : []; // type 2 has the same children
  const maps = [...first, ...second, ...second];
  return maps;
});

/** Fills `to.values` from `from`: exactly where `to` is finer, by nodal interpolation where it is coarser. */
export function carry(from: NodalValues, to: NodalValues, components: number): void {
  const [source, target] = [from, to].map(({ degree }) => lagrange(SIMPLICES[from.tree.dimension], degree));
  kernels().carry({
    from: { ...from, size: source.size },
    to: { ...to, size: target.size },
    components,
    maps: localMaps(source),
    conversion: source === target ? undefined : localMap(target.nodes.map((node) => source.evaluate(node))),
  });
}
