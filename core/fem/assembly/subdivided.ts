/**
 * Linear forms on items that are cut into shards. A derivative of a test function is a polynomial, and so a combination
 * of one Lagrange basis psi_n:
 *
 *   integral of c D phi_i = sum over n of D phi_i(x_n) * integral of c psi_n.
 *
 * The many points of the shards therefore only add to the moments of each coefficient c, and the element comes in once
 * for each item.
 */
import { CELLS } from '../../element/cells.js';
import { coefficients } from '../../formula/derivative.js';
import { expandFormula } from '../../formula/expand.js';
import { TEST } from '../../formula/graph.js';
import type { Formula } from '../../formula/tree.js';
import { gatherNode } from '../../kernels/jobs.js';
import { Scope } from './environment.js';
import { type Group, pick } from './groups.js';
import { basisTable, gatherOf } from './job.js';
import { ItemPoints, isOpaque } from './points.js';
import { forPoints, type Subdivision } from './shards.js';
import type { Leaf } from './view.js';

/** Those of a group's items that have shards, by their places in the group. */
export function subdividedIn<Item>(
  { kind, count, members, placements }: Group,
  { cells, sides }: Subdivision<Item>,
): ReadonlyMap<number, Item> {
  const codimension = placements[0].mesh.dimension - CELLS[kind].dimension;
  const known = placements.length > 1 ? undefined : [cells, sides][codimension];
  if (known === undefined || known.size === 0) return new Map();
  if (members === undefined) return known;
  const found = new Map<number, Item>();
  for (let item = 0; item < count; item++) {
    const own = known.get(members[item]);
    if (own) found.set(item, own);
  }
  return found;
}

/**
 * Adds an integral that is linear in the test function to a vector, on those items of a group that have shards.
 * Returns the items that are left for the ordinary rule.
 */
export function addOnShards(
  group: Group,
  { integrand, order, subdivision }: { integrand: Formula; order: number; subdivision: Subdivision },
  vector: Float64Array,
): Group {
  const subdivided = subdividedIn(group, subdivision);
  if (subdivided.size === 0) return group;
  const scope = new Scope(group);
  const { graph: g, env } = scope;
  const root = g.multiply(expandFormula(integrand, env).items[0], env.measure);
  if (root.roles !== TEST || root.degree <= order || isOpaque(scope, [root])) return group;
  const products = [...coefficients(g, root, TEST)];
  const factors = products.map(([, factor]) => factor);
  const points = new ItemPoints(scope, factors, Math.max(...products.map(([leaf]) => leaf.degree)));
  const { basis } = points;
  // A test function is a combination of `basis`, with its values at the nodes as the weights.
  const tests = products.map(([scalar]) => {
    const leaf = scope.leaves.get(scalar) as Leaf;
    return {
      leaf,
      table: basisTable(leaf, points.element.nodes),
      gather: gatherOf(leaf.view.placement, leaf.source.dofMap),
    };
  });
  const items = Int32Array.from(subdivided.keys());
  const nodal = points.atNodes(items);
  const moments = new Float64Array(tests.length * basis.length);
  for (const [index, [item, { shards }]] of [...subdivided].entries()) {
    points.enter(nodal, index);
    moments.fill(0);
    forPoints(shards, Math.max(order, 4), (point, weight) => {
      points.evaluate(point);
      for (let k = 0, at = 0; k < tests.length; k++) {
        const value = weight * points.output(k);
        for (let n = 0; n < basis.length; n++) moments[at++] += value * basis[n];
      }
    });
    for (const [k, { leaf, table, gather }] of tests.entries()) {
      for (let i = 0; i < gather.width; i++) {
        let sum = 0;
        for (let n = 0; n < basis.length; n++) sum += table[n * gather.width + i] * moments[k * basis.length + n];
        vector[gatherNode(gather, item, i) * leaf.source.components + leaf.component] += sum;
      }
    }
  }
  const others = new Uint8Array(group.count).fill(1);
  for (const item of items) others[item] = 0;
  const rest = new Int32Array(group.count - items.length);
  for (let item = 0, at = 0; item < others.length; item++) if (others[item]) rest[at++] = item;
  return pick(group, rest);
}
