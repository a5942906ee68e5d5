// The twin of native/src/solve/measures.cpp.
import type { SolveOutcome, SolveTask } from '../solve-task.js';
import { combine, diagonalOf, dot, largestSize, norm, times, type Vector } from './algebra.js';

interface Measures {
  readonly scale: number;
  readonly rhsNorm: number;
  readonly largestDatum: number;
  readonly contrast: number;
  judge(x: Vector, r: Vector): Pick<SolveOutcome, 'energy' | 'rounding' | 'evenResidual'>;
}

export function measure({ matrix, rhs, x: guess, fixed }: SolveTask): Measures {
  const free = (v: Vector): Vector => v.map((value, i) => (fixed[i] ? 0 : value));
  const diagonal = free(diagonalOf(matrix).map(Math.abs));
  const prescribed = guess.map((value, i) => (fixed[i] ? value : 0));
  const unscaled = free(combine(1, rhs, -1, times(matrix, prescribed)));
  const sizes = times({ ...matrix, values: matrix.values.map(Math.abs) }, prescribed.map(Math.abs));
  const datum = largestSize(free(combine(1, rhs.map(Math.abs), 1, sizes)));
  const term = Math.max(datum, largestSize(diagonal.map((value, i) => value * guess[i])));
  const power = term > 0 && Number.isFinite(term) ? -Math.floor(Math.log2(term)) : 0;
  const scale = 2 ** Math.max(-1000, Math.min(power, 1000));
  const load = unscaled.map((value) => scale * value);
  const stiffest = largestSize(diagonal);
  const weights = diagonal.map((value) => (value > 0 ? stiffest / value : 0));
  const evenNorm = (v: Vector): number => norm(v.map((value, i) => weights[i] * value));
  return {
    scale,
    rhsNorm: norm(load),
    largestDatum: scale * datum,
    contrast: Math.max(1, largestSize(weights)),
    judge(x, r) {
      const work = dot(x.map(Math.abs), load.map(Math.abs));
      const forces = x.map((value, i) => diagonal[i] * value);
      const aboveNoise = evenNorm(r) - 100 * Number.EPSILON * evenNorm(forces);
      return {
        energy: Math.sqrt(work) / scale,
        rounding: work > 0 ? (Number.EPSILON * dot(forces, x)) / work : 0,
        evenResidual: aboveNoise > 0 && evenNorm(load) > 0 ? aboveNoise / evenNorm(load) : 0,
      };
    },
  };
}
