import { ComputationError, InputError } from '../base/errors.js';
import { checkOptionNames } from '../base/options.js';
import { list } from '../formula/tree.js';
import type { Csr } from '../kernels/csr.js';
import { largestSize } from '../kernels/solve/algebra.js';
import { balancingScales, scaleMatrix } from '../linalg/balance.js';
import { looseTolerance, ROUNDING_DOUBT, VISIBLE_ROUNDING } from '../linalg/failure.js';
import { type SolverOptions, type SolverReport, solveLinear } from '../linalg/solve.js';
import { addMatrices, multiply, transpose } from '../linalg/sparse.js';
import { type Constraint, constrain } from './constraints.js';
import { type Data, toFormula } from './expression.js';
import { Field } from './field.js';
import { expectSpaces, type Form, joinValues, splitValues } from './form.js';
import { findFloating } from './means.js';
import type { Space } from './space.js';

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

/** Row by row, since coefficients may differ by many orders of magnitude. */
function rowSizes({ rowCount, rowStarts, values }: Csr): Float64Array {
  return new Float64Array(rowCount).map((_, row) => largestSize(values.subarray(rowStarts[row], rowStarts[row + 1])));
}

function isSymmetric(matrix: Csr, sizes: Float64Array): boolean {
  return rowSizes(addMatrices(1, matrix, -1, transpose(matrix))).every((size, row) => size <= 1e-12 * sizes[row]);
}

const SOLVER_OPTIONS =
  'method preconditioner tolerance relativeTolerance maxIterations restart ssorOmega ssorIterations iluLevel';

/** Above this share of a load that sums to something other than 0, quadrature is not to blame. */
const IMBALANCE = 1e-2;

const noSolution = (): ComputationError =>
  new ComputationError(
    'there is no solution: constants, on the mesh or on a piece of it, are in the kernel of the form, and the data do not balance. Is a Dirichlet condition missing?',
  );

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

  const scales = spaces.length > 1 ? balancingScales(a.matrix, spaces) : undefined;
  const matrix = scales ? { ...a.matrix, values: a.matrix.values.slice() } : a.matrix;
  if (scales) scaleMatrix(matrix, scales);
  for (const [dof, scale] of scales?.entries() ?? []) [rhs[dof], x[dof]] = [rhs[dof] * scale, x[dof] / scale];
  const symmetric = isSymmetric(matrix, rowSizes(matrix));
  const means = spaces.map((space, i) => findFloating(space, matrix, fixed, firsts[i]));
  const balances = spaces.length === 1 && symmetric && means[0] !== undefined;
  if (balances && means[0]?.balance(rhs).some((share) => Math.abs(share) > IMBALANCE)) throw noSolution();
  const constantKernel = balances && means[0]?.whole;
  const pinned = means.flatMap((own, i) =>
    Array.from(own && !constantKernel ? own.pins : [], (dof) => firsts[i] + dof),
  );
  const imbalance = (values: Float64Array): Float64Array =>
    multiply(matrix, values).map((value, i) => Math.abs(value - rhs[i]));
  const data = pinned.length > 0 ? imbalance(x.map((value, i) => value * fixed[i])) : [];
  const allowed = IMBALANCE * Array.from(data).reduce((sum, value, i) => (fixed[i] ? sum : sum + value), 0);
  for (const dof of pinned) [fixed[dof], x[dof]] = [1, 0];
  const defaults = solver.tolerance === undefined ? { relativeTolerance: 1e-12 } : {};
  const report = solveLinear({ matrix, rhs, x, fixed, symmetric, spaces, constantKernel }, { ...defaults, ...solver });
  onReport?.(report);
  const left = pinned.length > 0 ? imbalance(x) : [];
  if (pinned.some((dof) => left[dof] > allowed)) throw noSolution();
  const doubt = report.rounding > VISIBLE_ROUNDING ? ROUNDING_DOUBT : looseTolerance(report, solver);
  if (doubt) process.emitWarning(doubt);
  for (const [dof, scale] of scales?.entries() ?? []) x[dof] *= scale;
  for (const [i, field] of fields.entries()) means[i]?.shift(field.values);
  return l instanceof Field ? fields[0] : fields;
}
