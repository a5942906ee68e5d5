import { InputError } from '../base/errors.js';
import { type Attempted, attempt } from './attempts.js';
import { evenOut, solveEvenly, solveWithContrast } from './contrast.js';
import type { LinearSystem, SolverOptions, SolverReport } from './types.js';

export type { LinearSystem, Method, NodalSpace, Preconditioner, SolverOptions, SolverReport } from './types.js';

function checkSizes({ matrix, rhs, x, fixed, spaces, saddle }: LinearSystem): void {
  const dofs = spaces?.reduce((sum, space) => sum + space.nodeCount * space.components, 0);
  const sizes = {
    columns: matrix.columnCount,
    loads: rhs.length,
    unknowns: x.length,
    flags: fixed?.length,
    DOFs: dofs,
  };
  for (const [what, size] of Object.entries(sizes)) {
    if (size === undefined || size === matrix.rowCount) continue;
    throw new InputError(`a linear system with ${matrix.rowCount} rows needs as many ${what}, found ${size}`);
  }
  if (saddle !== undefined && (spaces?.length !== 2 || spaces[1].nodeCount !== saddle.schur.rowCount)) {
    throw new InputError('a saddle point needs a velocity space, and a pressure space that fits its Schur complement');
  }
}

/** Stiff parts that float in a material this much softer are solved for apart. */
const HIGH_CONTRAST = 1e6;

/** Solves in place, or throws a ComputationError that says why it could not. */
export function solveLinear(system: LinearSystem, options: SolverOptions = {}): SolverReport {
  checkSizes(system);
  const { spaces = [] } = system;
  const scalar = spaces.length === 1 && spaces[0].components === 1;
  const first = attempt(system, options, scalar || system.inFull ? HIGH_CONTRAST : Infinity);
  const solveApart = (): Attempted =>
    scalar
      ? solveWithContrast(system, options, HIGH_CONTRAST)
      : solveEvenly(system, system.inFull?.() ?? system.matrix, options);
  const { rhsNorm, evenResidual, ...report } = first ? evenOut(system, options, first) : solveApart();
  return report;
}
