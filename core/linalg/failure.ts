/** What users are told when a solve fails, or succeeds in a way that is not to be trusted. */
import { ComputationError } from '../base/errors.js';
import type {
  Method,
  Preconditioner,
  SolveOutcome,
  SolverSetup,
  SolveStatus,
  SolveTask,
} from '../kernels/solve-task.js';
import type { SolverOptions, SolverReport } from './types.js';

const METHOD_NAMES: Record<Method, string> = {
  cg: 'CG',
  bicgstab: 'BiCGStab',
  gmres: 'GMRES',
  odir: 'ODir',
  ores: 'ORes',
  tfqmr: 'TFQMR',
  symmlq: 'SYMMLQ',
  minres: 'MINRES',
  direct: 'the direct solver',
};

const PRECONDITIONER_NAMES: Record<Preconditioner, string> = {
  none: 'no preconditioner',
  diagonal: 'the diagonal preconditioner',
  hb: 'the hierarchical basis preconditioner',
  bpx: 'the BPX preconditioner',
  ssor: 'the SSOR preconditioner',
  ilu: 'the ILU preconditioner',
  multigrid: 'the multigrid preconditioner',
};

const NEED_SYMMETRY: readonly Method[] = ['cg', 'minres', 'symmlq'];
const LEAVE_THE_CHOICE = 'leave the choice of solver and preconditioner open';

function notFinite({ matrix, fixed }: SolverSetup, { rhs, x }: SolveTask): string {
  for (let row = 0; row < rhs.length; row++) {
    if (!Number.isFinite(x[row]))
      return `the ${fixed[row] ? 'Dirichlet value' : 'first guess'} of DOF ${row} is ${x[row]}`;
    if (fixed[row]) continue;
    if (!Number.isFinite(rhs[row])) return `the right-hand side is ${rhs[row]} in row ${row}`;
    const values = matrix.values.subarray(matrix.rowStarts[row], matrix.rowStarts[row + 1]);
    const bad = values.find((value) => !Number.isFinite(value));
    if (bad !== undefined) return `the matrix has ${bad} in row ${row}`;
  }
  return 'its numbers are too large for double precision';
}

function remedy(setup: SolverSetup, status: SolveStatus): string {
  const { method, preconditioner } = setup.algorithm;
  if (!setup.symmetric && NEED_SYMMETRY.includes(method)) {
    return `${METHOD_NAMES[method]} needs a symmetric matrix, and this one is not: choose GMRES or BiCGStab`;
  }
  if (setup.pressure && method === 'cg') return 'CG does not suit a saddle point: choose GMRES or MINRES';
  if (status === 'singular') return 'Check the boundary conditions, and that no coefficient vanishes';
  if (status === 'too large') return 'Choose an iterative solver or a coarser mesh';
  if (status === 'zero diagonal') return 'Check that no coefficient vanishes, or choose the direct solver';
  if (status !== 'iterations') return `Check that the problem has one solution, or ${LEAVE_THE_CHOICE}`;
  return `Allow more iterations${preconditioner === 'multigrid' ? ' or a larger tolerance' : `, or ${LEAVE_THE_CHOICE}`}`;
}

/** The matrix is singular, or seems so in double precision. */
export class SingularError extends ComputationError {}

/** Says why an attempt failed and what to do about it. */
export function solverFailure(setup: SolverSetup, task: SolveTask, outcome: SolveOutcome): ComputationError {
  const { status, history, rhsNorm } = outcome;
  if (status === 'not finite')
    return new ComputationError(`the linear system cannot be solved: ${notFinite(setup, task)}`);
  const { method, preconditioner } = setup.algorithm;
  const { tolerance, relativeTolerance, errorTolerance } = task;
  const solver = METHOD_NAMES[method] + (method === 'direct' ? '' : ` with ${PRECONDITIONER_NAMES[preconditioner]}`);
  const iterations = `${history.length - 1} iteration${history.length === 2 ? '' : 's'}`;
  const [residual, wanted] = [history[history.length - 1], Math.max(tolerance, relativeTolerance * rhsNorm)];
  const goal = residual <= wanted ? `an energy error of ${errorTolerance.toExponential(2)}` : wanted.toExponential(2);
  const state = `the residual went from ${history[0].toExponential(2)} to ${residual.toExponential(2)}; ${goal} was wanted`;
  const causes: Partial<Record<SolveStatus, string>> = {
    iterations: `did not converge in ${iterations}: ${state}`,
    stagnation: `did not converge: it stagnated after ${iterations}, in which ${state}`,
    breakdown: `did not converge: it broke down after ${iterations}, in which ${state}`,
    indefinite: `did not converge: after ${iterations} it found that the matrix is not positive definite`,
    singular: 'did not converge: the matrix is singular, or too nearly so for double precision',
    'zero diagonal': 'cannot start: the matrix has a zero on its diagonal',
    'too large': `cannot start: the factors of a matrix with ${task.rhs.length} rows would be too large`,
  };
  return new (status === 'singular' ? SingularError : ComputationError)(
    `${solver} ${causes[status]}. ${remedy(setup, status)}.`,
  );
}

/** Above this share, what rounding may have done to a solution is worth a warning. */
export const VISIBLE_ROUNDING = 1e-3;

export const ROUNDING_DOUBT =
  'the solution is not to be trusted: the system is so ill-conditioned that rounding in double precision may have spoilt it, and no estimate shows that error. The usual causes are a very slender part, a weak support and a very high contrast';

/** A warning if an absolute tolerance, which depends on the units, has let a solver stop far too early. */
export function looseTolerance({ relativeResidual }: SolverReport, options: SolverOptions): string | undefined {
  const { tolerance, relativeTolerance = 0 } = options;
  if (tolerance === undefined || relativeResidual <= Math.max(1e-3, relativeTolerance)) return undefined;
  return `the solver's tolerance ${tolerance} is not small beside the right-hand side in these units, so the solution may be far from converged; give a relative tolerance`;
}
