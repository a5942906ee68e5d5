/**
 * Solutions that rounding in the matrix has spoilt, as that of a slender beam. The weak form still knows the operator:
 * applied to a field, its rounding errors are stresses that balance each other, where those of a matrix are loads.
 */
import { ComputationError } from '../base/errors.js';
import type { Csr } from '../kernels/csr.js';
import { add, combine, diagonalOf, dot, largestSize } from '../kernels/solve/algebra.js';
import { ROUNDING_DOUBT, SingularError, VISIBLE_ROUNDING } from '../linalg/failure.js';
import { type LinearSystem, type SolverOptions, type SolverReport, solveLinear } from '../linalg/solve.js';
import { stiffened } from '../linalg/sparse.js';
import type { Context } from './context.js';
import type { Effort } from './discrete.js';
import { namesSolver, solveSystem } from './options.js';

/** The operator of a system, as the weak form has it. */
type Operator = (values: Float64Array) => Float64Array;

interface Direction {
  readonly direction: Float64Array;
  readonly image: Float64Array;
  readonly curvature: number;
}

/** From this share of rounding on, a solution is checked against the weak form. */
const SUSPECT_ROUNDING = 1e-6;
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
function polish(system: LinearSystem, operator: Operator, options: SolverOptions, calm: number): number | undefined {
  const { rhs, fixed } = system;
  const x = system.x.slice();
  const free = (vector: Float64Array): Float64Array => vector.map((value, dof) => (fixed?.[dof] ? 0 : value));
  const findResidual = (): Float64Array => free(combine(1, rhs, -1, operator(x)));
  const earlier: Direction[] = [];
  const residual = findResidual();
  let iterations = 0;
  try {
    for (let quiet = 0; quiet < calm; ) {
      const direction = new Float64Array(x.length);
      iterations += solveLinear({ ...system, rhs: residual, x: direction }, options).iterations;
      if (largestSize(direction) === 0) break;
      const rough = system.symmetric ? undefined : free(operator(direction));
      for (const other of earlier) {
        const share = (rough ? dot(other.direction, rough) : dot(direction, other.image)) / other.curvature;
        add(-share, other.direction, direction);
        if (rough) add(-share, other.image, rough);
      }
      const image = free(operator(direction));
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
  }
  // The recurrence goes on falling when the true residual no longer can, as with a mechanism.
  if (!isSettled(x, findResidual(), earlier)) return undefined;
  system.x.set(x);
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

/** Tries some of them in turn. The effort is undefined if none succeeds. */
function mend(given: LinearSystem, operator: Operator, ways: (keyof typeof WAYS)[], spent = 0): Effort | undefined {
  if (contrastExceeds(given.matrix, HOPELESS)) return undefined;
  const matrix = given.inFull?.() ?? given.matrix;
  for (const { shift, calm, options } of ways.map((name) => WAYS[name])) {
    const changes = shift > 0 ? { matrix: stiffened(matrix, shift), rowSums: undefined } : { matrix };
    const iterations = polish({ ...given, ...changes, inFull: undefined, linear: undefined }, operator, options, calm);
    if (iterations !== undefined) return { solverIterations: spent + iterations, algebraicError: 0 };
  }
  return undefined;
}

/** Whether a system is a solid with parts so stiff that the usual attempts would end in a dear and futile factorisation. */
const hasRigidParts = ({ matrix, elastic, spaces = [] }: LinearSystem): boolean =>
  elastic === true && spaces[0].mesh.dimension === 3 && contrastExceeds(matrix, 1e10);

/** Warns if the solution is spoilt. */
export function effortOf({ warn }: Context, { iterations, errorEstimate, energy, rounding }: SolverReport): Effort {
  const spoilt = rounding > VISIBLE_ROUNDING;
  if (spoilt) warn(ROUNDING_DOUBT);
  return { solverIterations: iterations, algebraicError: errorEstimate, energy, spoilt };
}

/** Solves a system, and goes back to the weak form where double precision is too short for its matrix. */
export function solveWithCare(
  context: Context,
  system: LinearSystem,
  operator: Operator,
  options: SolverOptions,
): Effort {
  const early = hasRigidParts(system) && !namesSolver(context.settings) && mend(system, operator, ['multigrid']);
  if (early) return early;
  let report: SolverReport;
  try {
    report = solveSystem(context, system, options);
  } catch (error) {
    const mended = error instanceof SingularError && mend(system, operator, ['direct']);
    if (mended) return mended;
    throw error;
  }
  const { rounding, iterations } = report;
  const mended =
    rounding > SUSPECT_ROUNDING &&
    mend(system, operator, rounding < 1e-2 ? ['plain', 'direct'] : ['direct'], iterations);
  return mended || effortOf(context, report);
}
