/**
 * The twin of native/src/solve/measures.cpp, which explains these. With D the sizes of the diagonal and r = b - Ax,
 * energy^2 = sum |x_i b_i|, rounding = eps (x . Dx) / energy^2, and evenResidual = |D^-1 r| / |D^-1 b|.
 */
import type { Csr } from '../csr.js';
import type { SolveOutcome, SolverSetup, SolveTask } from '../solve-task.js';
import { applyMatrix, combine, dot, largestSize, norm, scaled, type Vector } from './algebra.js';

export interface Measures {
  readonly scale: number;
  readonly unloaded: boolean;
  readonly rhsNorm: number;
  readonly largestDatum: number;
  judge(x: Vector, r: Vector, sensitivity: number): Pick<SolveOutcome, 'energy' | 'rounding' | 'evenResidual'>;
}

/** `diagonal` holds |a_ii|, with 0 for fixed unknowns, and `sizes` holds |a_ij|. */
export function measure(
  { matrix, fixed, grid }: SolverSetup,
  { rhs, x: guess }: SolveTask,
  diagonal: Vector,
  sizes: Csr,
): Measures {
  const free = (v: Vector): Vector => v.map((value, i) => (fixed[i] ? 0 : value));
  const prescribed = guess.map((value, i) => (fixed[i] ? value : 0));
  const lift = free(applyMatrix(matrix, prescribed));
  const liftSizes = applyMatrix(sizes, prescribed.map(Math.abs));
  const datum = largestSize(free(combine(1, rhs.map(Math.abs), 1, liftSizes)));
  const term = Math.max(datum, largestSize(diagonal.map((value, i) => value * guess[i])));
  // The solver works on a power of two times the data, which changes no digit and keeps squares in range.
  const power = term > 0 && Number.isFinite(term) ? -Math.floor(Math.log2(term)) : 0;
  const scale = 2 ** Math.max(-1000, Math.min(power, 1000));
  const load = free(rhs.map((value, i) => scale * (value - lift[i])));
  const weight = grid.dimension === 3 ? Math.max(1, Math.cbrt(rhs.length / grid.components) / 1.5) : 1;
  const rhsNorm = Math.max(norm(load), weight * norm(scaled(scale, lift)));
  const stiffest = largestSize(diagonal);
  const weights = diagonal.map((value) => (value > 0 ? stiffest / value : 0));
  const evenNorm = (v: Vector): number => norm(v.map((value, i) => weights[i] * value));
  return {
    scale,
    unloaded: norm(load) === 0,
    rhsNorm,
    largestDatum: scale * datum,
    judge(x, r, sensitivity) {
      const work = dot(x.map(Math.abs), load.map(Math.abs));
      const forces = x.map((value, i) => diagonal[i] * value);
      const aboveNoise = evenNorm(r) - 100 * Number.EPSILON * evenNorm(forces);
      const evenLoad = (evenNorm(load) * rhsNorm) / norm(load);
      return {
        energy: Math.sqrt(work) / scale,
        rounding: Math.max(work > 0 ? Number.EPSILON * (dot(forces, x) / work) : 0, sensitivity),
        evenResidual: aboveNoise > 0 && evenLoad > 0 ? aboveNoise / evenLoad : 0,
      };
    },
  };
}
