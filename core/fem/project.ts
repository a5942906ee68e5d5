/**
 * The L2 projection u of f has (u, v) = (f, v) for all v of the space. Scaled by its diagonal, the mass matrix has a
 * condition number that does not depend on the mesh (Wathen, IMA J. Numer. Anal., 1987), so conjugate gradients need no
 * better preconditioner.
 */
import { InputError } from '../base/errors.js';
import { checkOptionNames } from '../base/options.js';
import { formula } from '../formula/parse.js';
import { solveLinear } from '../linalg/solve.js';
import { rowSums } from '../linalg/sparse.js';
import { type Data, Expression, operandsOf, type Role, test, toFormula, trial } from './expression.js';
import { Field } from './field.js';
import { geometryOrder, integrate } from './integrate.js';
import type { Space } from './space.js';

export interface ProjectOptions {
  /** The quadrature order for the function. By default it is exact for a field, and else to 2k + 2. */
  readonly order?: number;
  /** Divides by the integrals of the basis functions in place of solving with the mass matrix. */
  readonly lumped?: boolean;
}

/** The L2 projection of a function onto a space. */
export function project(space: Space, data: Data, options: ProjectOptions = {}): Field {
  checkOptionNames(options, 'order lumped');
  const term = toFormula(data);
  const degrees = operandsOf(term).flatMap((operand) => (operand instanceof Field ? [operand.space.degree] : []));
  const degree = data instanceof Field ? degrees[0] : Math.max(space.degree + 2, ...degrees);
  const order = options.order ?? space.degree + degree + geometryOrder(space.mesh);
  const v = test(space).formula;
  const load = integrate(new Expression<'test'>(formula`ddot(${term}, ${v})`), { order }).values;
  const { matrix } = integrate(new Expression<Role>(formula`ddot(${trial(space).formula}, ${v})`));
  if (options.lumped) {
    const masses = rowSums(matrix);
    const diagonalScale = (row: number): number => Math.abs(matrix.values[matrix.rowStarts[row]]);
    if (masses.some((mass, row) => !(mass > 1e-10 * diagonalScale(row)))) {
      throw new InputError(
        `a lumped projection needs basis functions with positive integrals, which ${space.approximation} lacks here`,
      );
    }
    return new Field(
      space,
      load.map((value, i) => value / masses[i]),
    );
  }
  const result = new Field(space);
  // A value that is not a number would spread over the whole mesh.
  if (!load.every(Number.isFinite)) throw new InputError('the function to project is not finite everywhere');
  solveLinear(
    { matrix, rhs: load, x: result.values, symmetric: true },
    { method: 'cg', preconditioner: 'diagonal', relativeTolerance: 1e-14, errorTolerance: 0 },
  );
  return result;
}
