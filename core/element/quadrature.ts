/**
 * Rules that replace the integral of f over a reference cell by the sum of w_q f(x_q), exactly up to some degree.
 *
 * A simplex has a symmetric rule where a short one is known (Dunavant, Int. J. Numer. Methods Eng., 1985; Keast,
 * Comput. Methods Appl. Mech. Eng., 1986). Otherwise it is taken as a cube with one side collapsed in each direction,
 * whose Jacobian (1 - t)^k becomes the weight of a Gauss-Jacobi rule (Stroud, Approximate Calculation of Multiple
 * Integrals, 1971). The other cells take products of these rules.
 */
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { remembered } from '../base/remembered.js';
import { CELLS, type CellKind } from './cells.js';

/** Points strictly inside a reference cell, with positive weights. */
export interface Rule {
  readonly points: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

/** The Jacobi polynomial of degree n for the weight (1 - x)^alpha, and its derivative. */
function jacobi(n: number, alpha: number, x: number): [number, number] {
  let [previous, value] = [1, (alpha + (alpha + 2) * x) / 2];
  for (let k = 2; k <= n; k++) {
    const s = 2 * k + alpha;
    const next = (s - 1) * (s * (s - 2) * x + alpha ** 2) * value - 2 * (k + alpha - 1) * (k - 1) * s * previous;
    [previous, value] = [value, next / (2 * k * (k + alpha) * (s - 2))];
  }
  const s = 2 * n + alpha;
  return [value, (n * (alpha - s * x) * value + 2 * (n + alpha) * n * previous) / (s * (1 - x * x))];
}

/** The n-point Gauss rule on (0, 1) for the weight (1 - x)^alpha. */
function gaussJacobi(n: number, alpha: number): Rule {
  const roots: number[] = [];
  for (let i = 0; i < n; i++) {
    let x = -Math.cos(((2 * i + 1) * Math.PI) / (2 * n));
    if (i > 0) x = (x + roots[i - 1]) / 2;
    // This is Newton's method on the polynomial divided by the roots found so far, which cannot find one of them again.
    for (let step = 1, tries = 0; Math.abs(step) > 1e-15 && tries < 100; tries++) {
      const [value, slope] = jacobi(n, alpha, x);
      step = value / (slope - value * roots.reduce((sum, root) => sum + 1 / (x - root), 0));
      x -= step;
    }
    roots.push(x);
  }
  return {
    points: roots.map((x) => [(x + 1) / 2]),
    weights: roots.map((x) => 1 / ((1 - x * x) * jacobi(n, alpha, x)[1] ** 2)),
  };
}

function productRule(a: Rule, b: Rule, join: (p: readonly number[], q: readonly number[]) => number[]): Rule {
  return {
    points: b.points.flatMap((q) => a.points.map((p) => join(p, q))),
    weights: b.weights.flatMap((w) => a.weights.map((v) => v * w)),
  };
}

const POINT: Rule = { points: [[]], weights: [1] };

/** A share of the measure, and barycentric coordinates but the last. All their distinct permutations are points. */
type Orbit = readonly [weight: number, ...barycentric: number[]];

const twice = (weight: number, a: number): Orbit => [weight, a, a];
const thrice = (weight: number, a: number): Orbit => [weight, a, a, a];
const ROOT_15 = Math.sqrt(15);

/** Symmetric rules by dimension and order (Strang and Fix, Radon, Dunavant, Keast, Walkington), shorter than the collapsed ones. */
const SYMMETRIC: Readonly<Record<string, readonly Orbit[]>> = {
  '2 2': [twice(1 / 3, 1 / 6)],
  '2 4': [twice(0.22338158967801147, 0.4459484909159649), twice(0.10995174365532187, 0.09157621350977074)],
  '2 5': [
    twice(0.225, 1 / 3),
    twice((155 - ROOT_15) / 1200, (6 - ROOT_15) / 21),
    twice((155 + ROOT_15) / 1200, (6 + ROOT_15) / 21),
  ],
  '2 6': [
    twice(0.11678627572637937, 0.24928674517091043),
    twice(0.05084490637020682, 0.06308901449150223),
    [0.08285107561837357, 0.3103524510337844, 0.053145049844816945],
  ],
  '2 8': [
    twice(0.14431560767778717, 1 / 3),
    twice(0.09509163426728462, 0.4592925882927232),
    twice(0.10321737053471824, 0.1705693077517602),
    twice(0.03245849762319808, 0.05054722831703098),
    [0.027230314174434993, 0.2631128296346381, 0.008394777409957605],
  ],
  '3 6': [
    thrice(0.039922750258167494, 0.21460287125915203),
    thrice(0.010077211055320643, 0.04067395853461135),
    thrice(0.055357181543654724, 0.3223378901422755),
    [27 / 560, 0.06366100187501753, 0.06366100187501753, 0.2696723314583158],
  ],
  '3 2': [thrice(1 / 4, (5 - Math.sqrt(5)) / 20)],
  '3 5': [
    thrice(0.11268792571801585, 0.3108859192633006),
    thrice(0.07349304311636196, 0.09273525031089122),
    [0.042546020777081466, 0.04550370412564965, 0.04550370412564965, 0.45449629587435036],
  ],
};

function permutations(items: readonly number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((item, i) => {
    if (items.findIndex((other) => Math.abs(other - item) < 1e-12) < i) return [];
    return permutations(items.filter((_, k) => k !== i)).map((rest) => [item, ...rest]);
  });
}

function simplexRule(dimension: number, order: number): Rule {
  const orbits = SYMMETRIC[`${dimension} ${dimension === 3 && order === 4 ? 5 : order}`];
  if (orbits !== undefined) {
    const nodes = orbits.flatMap(([weight, ...given]) =>
      permutations([...given, given.reduce((rest, x) => rest - x, 1)]).map((point) => ({ point, weight })),
    );
    return {
      points: nodes.map(({ point }) => point.slice(1)),
      weights: nodes.map(({ weight }) => weight / (dimension === 2 ? 2 : 6)),
    };
  }
  // Stroud's conical product: each new axis shrinks the simplex below it to a point.
  let rule = POINT;
  for (let axis = 0; axis < dimension; axis++) {
    rule = productRule(rule, gaussJacobi(Math.floor(order / 2) + 1, axis), (p, [t]) => [
      ...p.map((x) => x * (1 - t)),
      t,
    ]);
  }
  return rule;
}

export function checkOrder(order: number): void {
  if (Number.isInteger(order) && order >= 0 && order <= LIMITS.quadratureDegree) return;
  throw new InputError(
    `the quadrature order must be a whole number from 0 to ${LIMITS.quadratureDegree}, found ${order}`,
  );
}

/** A Gauss rule that is exact for polynomials of degree `order`; on a product of simplices, in each factor. */
export const quadrature = remembered(
  (kind: CellKind, order: number): Rule =>
    CELLS[kind].factors.reduce((a, size) => productRule(a, simplexRule(size, order), (p, q) => [...p, ...q]), POINT),
);
