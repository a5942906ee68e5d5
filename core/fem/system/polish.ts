/**
 * Solutions that rounding in the matrix has spoilt, as that of a slender beam. The weak form still knows the operator:
 * applied to a field, its rounding errors are stresses that balance each other, where those of a matrix are loads.
 */
import { ComputationError } from '../../base/errors.js';
import type { Csr } from '../../kernels/csr.js';
import { add, combine, diagonalOf, dot, largestSize } from '../../kernels/solve/algebra.js';
import { type Operator, prepare } from '../../linalg/prepare.js';
import type { SolverOptions } from '../../linalg/solve.js';
import { stiffened } from '../../linalg/sparse.js';
import type { WeakOperator } from './types.js';

/** A system with both of its operators. */
export interface Spoilt {
  readonly operator: Operator;
  readonly apply: WeakOperator['apply'];
  readonly rhs: Float64Array;
  readonly x: Float64Array;
}

interface Direction {
  readonly direction: Float64Array;
  readonly image: Float64Array;
  readonly curvature: number;
}

/** Beyond this contrast, rounding in the weak form holds a stiff part where it is, too. */
const HOPELESS = 1e19;
const MOST_STEPS = 60;

/** Whether a residual would move x by little along any of the directions, among which are the softest modes. */
function isSettled(x: Float64Array, residual: Float64Array, directions: readonly Direction[]): boolean {
  const size = largestSize(x);
  return directions.every(
    ({ direction, curvature }) =>
      Math.abs(dot(direction, residual) / curvature) * largestSize(direction) <= 1e-5 * size,
  );
}

/**
 * Flexible conjugate gradients (Notay, 2000) on the weak form, with solves by the matrix as the preconditioner.
 * Without symmetry the directions are conjugate from the left only. It ends after `calm` steps in a row that hardly
 * move x. Returns the solver's iterations, or undefined with x as it was.
 */
function polish({ operator, apply, rhs, x: result }: Spoilt, options: SolverOptions, calm: number): number | undefined {
  const { fixed, symmetric } = operator;
  const solver = prepare(operator, options);
  const x = result.slice();
  const free = (vector: Float64Array): Float64Array => vector.map((value, dof) => (fixed?.[dof] ? 0 : value));
  const findResidual = (): Float64Array => free(combine(1, rhs, -1, apply(x)));
  const earlier: Direction[] = [];
  const residual = findResidual();
  let iterations = 0;
  try {
    for (let quiet = 0; quiet < calm; ) {
      const direction = new Float64Array(x.length);
      iterations += solver.solve(residual, direction).iterations;
      if (largestSize(direction) === 0) break;
      const rough = symmetric ? undefined : free(apply(direction));
      for (const other of earlier) {
        const share = (rough ? dot(other.direction, rough) : dot(direction, other.image)) / other.curvature;
        add(-share, other.direction, direction);
        if (rough) add(-share, other.image, rough);
      }
      const image = free(apply(direction));
      const curvature = dot(direction, image);
      const step = dot(direction, residual) / curvature;
      if (!Number.isFinite(step) || earlier.length === MOST_STEPS) return undefined;
      add(step, direction, x);
      add(-step, image, residual);
      earlier.push({ direction, image, curvature });
      quiet = Math.abs(step) * largestSize(direction) <= 1e-9 * largestSize(x) ? quiet + 1 : 0;
    }
  } catch (error) {
    if (error instanceof ComputationError) return undefined;
    throw error;
  } finally {
    solver.release();
  }
  // The recurrence goes on falling when the true residual no longer can, as with a mechanism.
  if (!isSettled(x, findResidual(), earlier)) return undefined;
  result.set(x);
  return iterations;
}

/** The ways to polish, by how they solve with the matrix. */
const WAYS = {
  plain: { shift: 0, calm: 1, options: { relativeTolerance: 1e-6 } },
  multigrid: { shift: 1e-11, calm: 3, options: { method: 'cg', relativeTolerance: 1e-3, maxIterations: 300 } },
  direct: { shift: 1e-13, calm: 3, options: { method: 'direct', relativeTolerance: 0.1 } },
} as const;

function contrastExceeds(matrix: Csr, contrast: number): boolean {
  const diagonal = diagonalOf(matrix);
  const least = largestSize(diagonal) / contrast;
  return diagonal.some((value) => value > 0 && value < least);
}

/** Tries some of them in turn, and returns the iterations of the one that succeeds. */
export function mend(system: Spoilt, ways: readonly (keyof typeof WAYS)[]): number | undefined {
  const { operator: given } = system;
  if (contrastExceeds(given.matrix, HOPELESS)) return undefined;
  const matrix = given.inFull?.() ?? given.matrix;
  for (const { shift, calm, options } of ways.map((name) => WAYS[name])) {
    const changes = shift > 0 ? { matrix: stiffened(matrix, shift), rowSums: undefined } : { matrix };
    const operator = { ...given, ...changes, inFull: undefined, linear: undefined };
    const iterations = polish({ ...system, operator }, options, calm);
    if (iterations !== undefined) return iterations;
  }
  return undefined;
}

/** Whether a solid has parts so stiff that the usual attempts would end in a dear and futile factorisation. */
export const hasRigidParts = ({ matrix, elastic, spaces = [] }: Operator): boolean =>
  elastic === true && spaces[0].mesh.dimension === 3 && contrastExceeds(matrix, 1e10);
