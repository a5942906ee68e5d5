/** `solve` as a program calls it: from a form, its loads and its Dirichlet values to the route that files take too. */
import { ComputationError, InputError } from '../base/errors.js';
import { short } from '../base/numbers.js';
import { checkOptionNames } from '../base/options.js';
import { list } from '../formula/tree.js';
import type { SolverOptions, SolverReport } from '../linalg/solve.js';
import { type Constraint, constrain } from './constraints.js';
import { type Data, toFormula } from './expression.js';
import { Field } from './field.js';
import { expectSpaces, type Form, joinValues, splitValues } from './form.js';
import type { Space } from './space.js';
import { recognise } from './system/recognise.js';
import { type Judge, NOTICEABLE_IMBALANCE, PLAIN_IMBALANCE, SystemSolver } from './system/solver.js';

/** Values by the name or number of a domain. In a vector, `null` leaves that component free. */
export type Dirichlet = Readonly<Record<string | number, Data | readonly (Data | null)[]>>;

export interface SolveOptions<Boundary = Dirichlet, Guess = Field> extends Omit<SolverOptions, 'errorTolerance'> {
  readonly dirichlet?: Boundary;
  readonly guess?: Guess;
  /** Is told which method ran, and how it went. */
  onReport?(report: SolverReport): void;
}

function constraintsOf(space: Space, dirichlet: Dirichlet): Constraint[] {
  return Object.entries(dirichlet).map(([name, data]) => {
    const domain = space.mesh.domain(name);
    if (!Array.isArray(data) || !data.includes(null)) return { domain, value: toFormula(data as Data) };
    return {
      domain,
      value: list(data.map((item) => toFormula(item ?? 0))),
      components: data.map((item) => item !== null),
    };
  });
}

const SOLVER_OPTIONS =
  'method preconditioner tolerance relativeTolerance maxIterations restart ssorOmega ssorIterations iluLevel';

const UNBALANCED = 'constants, on the mesh or on a piece of it, are in the kernel of the form, and the data';

const judge: Judge = ({ overall }) => {
  if (overall > PLAIN_IMBALANCE)
    throw new ComputationError(`there is no solution: ${UNBALANCED} do not balance. Is a Dirichlet condition missing?`);
  if (overall > NOTICEABLE_IMBALANCE)
    process.emitWarning(`${UNBALANCED} had to be corrected by ${short(100 * overall, 2)}% to balance`);
};

/**
 * Finds u with a(u, v) = l(v) for all v that vanish where u is prescribed. Where the form fixes a field only up to
 * constants (a pure Neumann problem, an enclosed pressure), that field gets mean 0.
 */
export function solve(a: Form, l: Field, options?: SolveOptions): Field;
/** A block system takes a list of loads, 0 for none, and one of Dirichlet conditions. */
export function solve(
  a: Form,
  l: readonly (Field | 0)[],
  options?: SolveOptions<readonly Dirichlet[], readonly Field[]>,
): Field[];
export function solve(
  a: Form,
  l: Field | readonly (Field | 0)[],
  options: SolveOptions<Dirichlet | readonly Dirichlet[], Field | readonly Field[]> = {},
): Field | Field[] {
  const { trialSpaces: spaces } = a;
  const { dirichlet = [], guess, onReport, ...solver } = options;
  checkOptionNames(options, `dirichlet guess onReport ${SOLVER_OPTIONS}`);
  expectSpaces(a.testSpaces, spaces, 'the test function of a form to solve with');
  const loads = [l].flat().map((load, i) => (load === 0 && i < spaces.length ? new Field(spaces[i]) : load) as Field);
  const rhs = joinValues(loads, spaces, 'the load').slice();
  const x = guess ? joinValues(guess, spaces, 'the guess').slice() : new Float64Array(rhs.length);
  const fields = splitValues(x, spaces);
  const firsts = fields.map((field) => (field.values.byteOffset - x.byteOffset) / Float64Array.BYTES_PER_ELEMENT);
  const fixed = new Uint8Array(rhs.length);
  const conditions = [dirichlet].flat();
  if (conditions.length > spaces.length)
    throw new InputError('there are more lists of Dirichlet conditions than unknowns');
  for (const [i, values] of conditions.entries()) {
    constrain(spaces[i], constraintsOf(spaces[i], values), fields[i].values, fixed.subarray(firsts[i]));
  }
  for (const [name, values] of Object.entries({
    form: a.matrix.values,
    load: rhs,
    'Dirichlet value or the guess': x,
  })) {
    if (!values.every(Number.isFinite))
      throw new InputError(`the ${name} is not finite everywhere; look for NaN or a division by 0 in its data`);
  }

  const { rowFactor, ...recognised } = recognise(a.matrix, spaces, fixed);
  for (let dof = spaces[0].size; dof < rhs.length; dof++) rhs[dof] *= rowFactor;
  // A file's solver stops where its error hides behind the estimate. Here there is no estimate to go by.
  const defaults = solver.tolerance === undefined ? { relativeTolerance: 1e-12 } : {};
  const warn = (message: string): void => process.emitWarning(message);
  const system = new SystemSolver({ ...recognised, spaces, fixed }, { ...defaults, ...solver }, { onReport, warn });
  try {
    system.solve(rhs, x, {}, judge);
  } finally {
    system.release();
  }
  return l instanceof Field ? fields[0] : fields;
}
