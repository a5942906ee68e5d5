/** The L2 norm, sqrt(integral of u : u), and the H1 seminorm, which is the L2 norm of grad u. */
import { InputError } from '../base/errors.js';
import { checkOptionNames } from '../base/options.js';
import { checkOrder } from '../element/quadrature.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import { cellIntegrals, total } from './cellwise.js';
import { type CompiledIntegrals, compileCellIntegrals } from './compile.js';
import { type Data, toFormula } from './expression.js';
import { Field } from './field.js';
import { geometryOrder } from './integrate.js';

/** `H1` is the seminorm: the L2 norm of the gradient. */
export type NormName = 'L2' | 'H1';

export const squared = (term: Formula): Formula => formula`ddot(${term}, ${term})`;

const squaredNorms = (term: Formula): Record<NormName, CompiledIntegrals> => ({
  L2: compileCellIntegrals(squared(term)),
  H1: compileCellIntegrals(squared(formula`grad(${term})`)),
});

/** Programs take these at every step. Their formulas never change, so what they keep are constant tables. */
const [OF_A_FIELD, OF_A_DIFFERENCE] = [formula`a`, formula`a - b`].map(squaredNorms);

/** The norm of a field or, with `minus`, of its distance from a function. The default order is 2k + 2. */
export function norm(uh: Field, name: NormName = 'L2', options: { minus?: Data; order?: number } = {}): number {
  if (name !== 'L2' && name !== 'H1') throw new InputError(`the norm must be L2 or H1, found ${name}`);
  checkOptionNames(options, 'minus order');
  const { mesh, degree } = uh.space;
  const { minus, order = 2 * degree + 2 + geometryOrder(mesh) } = options;
  if (options.order !== undefined) checkOrder(order);
  const root = (squares: Float64Array): number => Math.sqrt(total(squares));
  if (minus === undefined || minus === 0) return root(OF_A_FIELD[name](mesh, { a: uh }, { order }));
  if (minus instanceof Field) return root(OF_A_DIFFERENCE[name](mesh, { a: uh, b: minus }, { order }));
  const term = formula`${toFormula(uh)} - ${toFormula(minus)}`;
  return root(
    cellIntegrals({ region: mesh, integrand: squared(name === 'L2' ? term : formula`grad(${term})`), order }),
  );
}
