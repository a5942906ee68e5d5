/**
 * The features that a formula has in space, whatever some of its inputs are. The formula is written as
 *
 *   sum over k of c_k(excluded inputs) * p_k(other inputs)
 *
 * as far as its sums, products and conditions allow. A mesh that shows each profile p_k shows the formula, at all times
 * or for every solution.
 */
import { ancestors, type Graph, type Scalar } from './graph.js';

/** Beyond this many products, the factors are looked at one by one. */
const MOST_PRODUCTS = 16;

/**
 * Scalars without certain inputs, of which the roots are combinations. So `if(x < 1, u, 0) * exp(y)` has the one profile
 * `if(x < 1, 1, 0) * exp(y)`. Under a function, the profiles of its arguments stand for it. Constants are left out.
 */
export function profilesWithout(g: Graph, roots: readonly Scalar[], isExcluded: (input: Scalar) => boolean): Scalar[] {
  const known = new Map<Scalar, Scalar[]>();
  const of = (scalar: Scalar): Scalar[] => known.get(scalar) ?? [scalar.op === 'constant' ? g.one : scalar];
  const products = (as: Scalar[], bs: Scalar[]): Scalar[] =>
    as.length * bs.length > MOST_PRODUCTS ? [...as, ...bs] : as.flatMap((a) => bs.map((b) => g.multiply(a, b)));
  const unlessZero = (scalar: Scalar): Scalar[] => (scalar.value === 0 ? [] : of(scalar));
  const combine = ({ op, args }: Scalar): Scalar[] => {
    const [a, b, c] = args;
    if (op === 'multiply') return products(of(a), of(b));
    if (op === 'divide' && !known.has(b)) return of(a).map((profile) => g.divide(profile, b));
    if (op === 'select' && known.has(a)) return [...products(of(a), unlessZero(b)), ...unlessZero(c)];
    if (op !== 'select') return op === 'input' ? [g.one] : args.flatMap(unlessZero);
    return [...unlessZero(b).map((x) => g.select(a, x, g.zero)), ...unlessZero(c).map((x) => g.select(a, g.zero, x))];
  };
  for (const scalar of ancestors(roots)) {
    const depends = scalar.op === 'input' ? isExcluded(scalar) : scalar.args.some((arg) => known.has(arg));
    if (depends) known.set(scalar, [...new Set(combine(scalar))]);
  }
  return [...new Set(roots.flatMap(of))].filter(({ op }) => op !== 'constant');
}
