// The twin of native/src/solve/measures.cpp.
import type { SolveOutcome, SolveTask } from '../solve-task.js';
import {
  applyMatrix,
  combine,
  diagonalOf,
  dot,
  type LinearMap,
  largestSize,
  norm,
  scaled,
  type Vector,
} from './algebra.js';

interface Measures {
  readonly scale: number;
  readonly unloaded: boolean;
  readonly rhsNorm: number;
  readonly largestDatum: number;
  readonly contrast: number;
  judge(
    x: Vector,
    r: Vector,
    inverse: LinearMap | undefined,
  ): Pick<SolveOutcome, 'energy' | 'rounding' | 'evenResidual'>;
}

export function measure({ matrix, rhs, x: guess, fixed, grid, kernel, settings }: SolveTask): Measures {
  const free = (v: Vector): Vector => v.map((value, i) => (fixed[i] ? 0 : value));
  const diagonal = free(diagonalOf(matrix).map(Math.abs));
  const prescribed = guess.map((value, i) => (fixed[i] ? value : 0));
  const lift = free(applyMatrix(matrix, prescribed));
  const sizes = applyMatrix({ ...matrix, values: matrix.values.map(Math.abs) }, prescribed.map(Math.abs));
  const datum = largestSize(free(combine(1, rhs.map(Math.abs), 1, sizes)));
  const term = Math.max(datum, largestSize(diagonal.map((value, i) => value * guess[i])));
  const power = term > 0 && Number.isFinite(term) ? -Math.floor(Math.log2(term)) : 0;
  const scale = 2 ** Math.max(-1000, Math.min(power, 1000));
  const load = free(rhs.map((value, i) => scale * (value - lift[i])));
  const weight = grid.dimension === 3 ? Math.max(1, Math.cbrt(rhs.length / grid.components) / 1.5) : 1;
  const rhsNorm = Math.max(norm(load), weight * norm(scaled(scale, lift)));
  const stiffest = largestSize(diagonal);
  const weights = diagonal.map((value) => (value > 0 ? stiffest / value : 0));
  const evenNorm = (v: Vector): number => norm(v.map((value, i) => weights[i] * value));
  const contrast = Math.max(1, largestSize(weights));
  const direct = settings.method === 'direct';
  const mayHideModes =
    (direct || settings.preconditioner !== 'none') &&
    kernel.components <= 1 &&
    (grid.components > 1 || direct || contrast > 1e5);
  return {
    scale,
    unloaded: norm(load) === 0,
    rhsNorm,
    largestDatum: scale * datum,
    contrast,
    judge(x, r, inverse) {
      const work = dot(x.map(Math.abs), load.map(Math.abs));
      const forces = x.map((value, i) => diagonal[i] * value);
      const aboveNoise = evenNorm(r) - 100 * Number.EPSILON * evenNorm(forces);
      const moves = inverse && mayHideModes ? largestSize(inverse(diagonal).filter((_, i) => diagonal[i] > 0)) : 0;
      const evenLoad = (evenNorm(load) * rhsNorm) / norm(load);
      return {
        energy: Math.sqrt(work) / scale,
        rounding: Number.EPSILON * Math.max(work > 0 ? dot(forces, x) / work : 0, moves),
        evenResidual: aboveNoise > 0 && evenLoad > 0 ? aboveNoise / evenLoad : 0,
      };
    },
  };
}
