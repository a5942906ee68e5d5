/**
 * The difference between the Dirichlet data and the solution's boundary values, as Bernstein polynomials. On each side
 * it is interpolated at a degree n above the solution's, and written as the sum of c_a B_a with
 *
 *   B_a = n! * product over i of b_i^(a_i) / a_i!,
 *
 * where b_i are the barycentric coordinates (Farin, Triangular Bernstein-Bezier patches, Comput. Aided Geom. Design,
 * 1986). Unlike Lagrange's, these polynomials are positive and do not oscillate, so lifting.ts can continue them into a
 * cell with little energy. The degree rises until the interpolant misses little.
 */
import { remembered } from '../../base/remembered.js';
import { SIMPLICES } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { type Group, groupsOf } from '../../fem/assembly/groups.js';
import { total } from '../../fem/cellwise.js';
import type { Constraint } from '../../fem/constraints.js';
import type { Survey } from '../../fem/detail/types.js';
import { toFormula } from '../../fem/expression.js';
import type { Field } from '../../fem/field.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import { range } from '../../kernels/equilibrate-cells.js';
import { solveDense } from '../../linalg/dense.js';
import { measureRoughItems } from './closeup.js';
import { barycentric, type ModePoint, meanRule, transposed } from './modes.js';
import { type Fitted, type Fitter, fitItems, largest, misfitDecay, NoBound, placeOf } from './sampling.js';

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** The powers of the barycentric coordinates in each Bernstein polynomial, in the order of the Lagrange nodes. */
export const bernsteinPowers = (d: number, degree: number): number[][] =>
  lagrange(SIMPLICES[d], degree).lattice.map((point) => [point.reduce((rest, n) => rest - n, degree), ...point]);

/** Interpolation at the Lagrange nodes, as Bernstein coefficients. Gauss points measure what it misses. */
const interpolator = remembered((d: number, degree: number): Fitter & { basis(point: ModePoint): number[] } => {
  const { nodes, size } = lagrange(SIMPLICES[d], degree);
  const checks = meanRule(d, d === 1 ? 2 * degree + 2 : degree + 2);
  const powers = bernsteinPowers(d, degree);
  const basis = (point: ModePoint): number[] =>
    powers.map((power) =>
      barycentric(point).reduce((product, x, i) => (product * x ** power[i]) / factorial(power[i]), factorial(degree)),
    );
  const points = [...nodes, ...checks.points];
  const evaluation = Float64Array.from(points.flatMap(basis));
  const columns = points.map((_, q) => {
    const unit = range(size).map((i) => Number(i === q));
    return q < size ? [...solveDense(evaluation.subarray(0, size * size), unit, size)] : unit;
  });
  const weights = Float64Array.from([...nodes.map(() => 0), ...checks.weights]);
  return { points, size, projection: Float64Array.from(transposed(columns).flat()), evaluation, weights, basis };
});

export interface SideTrace {
  readonly degree: number;
  readonly parts: readonly (Fitted & { readonly group: Group; readonly term: Formula })[];
  /** A coefficient below this is rounding, and has been set to 0. */
  readonly noise: number;
  /** What the polynomials miss of the difference, as a share of its size. */
  readonly missed: number;
  /** Where they miss most, if that share is not small. */
  readonly roughAt?: string;
}

interface Limits {
  /** What rounding may do to a value. */
  readonly noise: number;
  /** Of the Dirichlet values. */
  readonly detail: Survey;
}

/** The degree rises until the polynomials miss no more than this share. */
const RESOLVED = 0.03;

function traceOfDegree(
  uh: Field,
  conditions: readonly Constraint[],
  degree: number,
  { noise, detail }: Limits,
): SideTrace {
  const fitter = interpolator(uh.space.mesh.dimension - 1, degree);
  const parts = conditions.flatMap(({ domain, value }) => {
    const term = formula`${value} - ${toFormula(uh)}`;
    return Array.from(groupsOf(domain, true), (group) => ({ group, term, ...fitItems(group, term, fitter) }));
  });
  for (const part of parts) measureRoughItems(part.group, part.term, { ...fitter, degree }, detail, part);
  let [size, rest] = [0, 0];
  for (const { group, coefficients, misfits } of parts) {
    size += meanSquares(coefficients, fitter) + group.count * (100 * noise) ** 2;
    rest += total(misfits);
    for (let i = 0; i < coefficients.length; i++) if (Math.abs(coefficients[i]) <= noise) coefficients[i] = 0;
    if (Number.isFinite(size + rest)) continue;
    throw new NoBound(`the Dirichlet value is not finite near ${placeOf(group, largest(misfits, 1)[0])}`);
  }
  return { degree, parts, noise, missed: rest === 0 ? 0 : Math.sqrt(rest / (size + rest)) };
}

/** The sum over the items of their polynomials' mean squares. */
function meanSquares(coefficients: Float64Array, { size, evaluation, weights }: Fitter): number {
  let sum = 0;
  for (let at = 0; at < coefficients.length; at += size) {
    for (let q = size; q < weights.length; q++) {
      let value = 0;
      for (let i = 0; i < size; i++) value += evaluation[q * size + i] * coefficients[at + i];
      sum += weights[q] * value * value;
    }
  }
  return sum;
}

/** Throws `NoBound` if the data seems to jump, since no function of finite energy has such boundary values. */
export function traceOf(uh: Field, conditions: readonly Constraint[], limits: Limits): SideTrace {
  const [{ space }, { noise }] = [uh, limits];
  let trace = traceOfDegree(uh, conditions, space.degree + 2, limits);
  for (let round = 0; round < 3 && trace.missed > RESOLVED; round++) {
    trace = traceOfDegree(uh, conditions, trace.degree + 2, limits);
  }
  if (trace.missed <= RESOLVED) return trace;
  const suspects = trace.parts
    .flatMap((part) => Array.from(largest(part.misfits, 2), (item) => ({ ...part, item })))
    .sort((a, b) => b.misfits[b.item] - a.misfits[a.item])
    .filter(({ misfits, item }) => misfits[item] > (1e4 * noise) ** 2)
    .slice(0, 2);
  if (suspects.length === 0) return trace;
  for (const { group, item, term } of suspects) {
    // A function of finite energy has a squared misfit that falls faster than the size of the pieces.
    if (misfitDecay(group, item, term, interpolator(space.mesh.dimension - 1, 2), 1) > 1.1) continue;
    throw new NoBound(`the Dirichlet value seems to jump near ${placeOf(group, item)}, so the energy is infinite`);
  }
  return { ...trace, roughAt: placeOf(suspects[0].group, suspects[0].item) };
}
