/**
 * Orthonormal polynomials on the reference simplices, and what is built from them. The modes q_m have
 *
 *   mean over the simplex of q_m q_n = 1 for m = n, and 0 otherwise.
 *
 * In this basis a projection is a list of moments, a mean square is a sum of squares, and the polynomials of a lower
 * degree are the first part of the list. They come from the monomials about the centre by Gram and Schmidt's method,
 * applied twice so that rounding leaves them orthogonal (Giraud, Langou and Rozloznik, Comput. Math. Appl., 2005).
 */
import { remembered } from '../../base/remembered.js';
import { CELLS, SIMPLICES } from '../../element/cells.js';
import { quadrature, type Rule } from '../../element/quadrature.js';
import { dot, range } from '../../kernels/equilibrate-cells.js';

export type ModePoint = readonly number[];

/** A Gauss rule on the simplex whose weights add up to 1. */
export const meanRule = remembered((d: number, order: number): Rule => {
  const { points, weights } = quadrature(SIMPLICES[d], order);
  return { points, weights: weights.map((weight) => weight / CELLS[SIMPLICES[d]].measure) };
});

/** An orthonormal series of vectors that grows by Gram-Schmidt. */
export class ModeSeries {
  readonly vectors: number[][] = [];
  private readonly images: number[][] = [];

  /** `image` applies the matrix of the inner product. */
  constructor(private readonly image: (vector: number[]) => number[] = (vector) => vector) {}

  /** Adds what is new in a vector, unless that is shorter than `least`. Returns its coordinates in the series. */
  add(given: readonly number[], least = 0): number[] {
    const vector = [...given];
    const coordinates = this.vectors.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      for (const [k, known] of this.vectors.entries()) {
        const along = dot(this.images[k], vector);
        coordinates[k] += along;
        for (let i = 0; i < vector.length; i++) vector[i] -= along * known[i];
      }
    }
    const length = Math.sqrt(dot(this.image(vector), vector));
    if (length <= least) return coordinates;
    const unit = vector.map((x) => x / length);
    this.vectors.push(unit);
    this.images.push(this.image(unit));
    return [...coordinates, length];
  }
}

/** The exponents of the monomials of one degree. */
export const exponents = (d: number, degree: number): number[][] =>
  d === 0
    ? degree === 0
      ? [[]]
      : []
    : range(degree + 1).flatMap((last) => exponents(d - 1, degree - last).map((rest) => [...rest, last]));

/**
 * The polynomials up to a degree that are orthonormal in the mean, lower degrees first and 1 the very first, as a
 * function that gives their values or, with `axis`, their derivatives.
 */
export const modesOf = remembered((d: number, degree: number) => {
  const powers = range(degree + 1).flatMap((n) => exponents(d, n));
  const monomials = (point: ModePoint, axis = -1): number[] =>
    powers.map((power) =>
      power.reduce((product, n, i) => {
        const x = point[i] - 1 / (d + 1);
        return product * (i === axis ? n * x ** Math.max(n - 1, 0) : x ** n);
      }, 1),
    );
  const { points, weights } = meanRule(d, 2 * degree);
  const values = points.map((point) => monomials(point));
  const series = new ModeSeries();
  // The monomials are a triangular matrix times the modes, so solving with it gives the modes at any point.
  const factor = powers.map((_, k) => series.add(values.map((row, q) => row[k] * Math.sqrt(weights[q]))));
  return (point: ModePoint, axis?: number): number[] => solveLower(factor, monomials(point, axis));
});

/** Solves a lower triangular system. */
export function solveLower(factor: readonly number[][], rhs: readonly number[]): number[] {
  const solution: number[] = [];
  for (const [k, row] of factor.entries()) solution.push((rhs[k] - dot(row, solution)) / row[k]);
  return solution;
}

/** The mean of each product of one of `rows` and one of `columns`, which hold their values at a rule's points. */
export function meanProducts({ weights }: Rule, rows: readonly number[][], columns: readonly number[][]): number[][] {
  const byPoint = transposed(columns);
  return transposed(rows).map((row) => {
    const weighted = row.map((value, q) => value * weights[q]);
    return byPoint.map((column) => dot(weighted, column));
  });
}

export const transposed = (matrix: readonly (readonly number[])[]): number[][] =>
  (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]));

export const barycentric = (point: ModePoint): number[] => [point.reduce((rest, x) => rest - x, 1), ...point];

/** By rows. What vanishes but for rounding becomes an exact zero, which the kernels skip. */
export const tableOf = (matrix: readonly (readonly number[])[]): Float64Array =>
  Float64Array.from(matrix.flat(), (value) => (Math.abs(value) < 2e-14 ? 0 : value));
