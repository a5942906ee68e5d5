/**
 * The method of manufactured solutions (Roache, J. Fluids Eng. 124, 2002): the data for which given functions solve the
 * equations, found by putting them in.
 */

import { ambient, asShape, inside, timeDerivative } from '../fem/macros.js';
import { formula } from '../formula/parse.js';
import { generate } from '../formula/tensor.js';
import { type Formula, list, named, substitute } from '../formula/tree.js';
import type { Body, Equation, Unknown } from './model.js';
import { withGradient } from './names.js';

/** A function for each unknown, by its name. */
export type ExactSolution = Readonly<Record<string, Formula>>;

type Shaped = Pick<Unknown, 'name' | 'shape'>;

/** On a curve or surface that a level set describes, the projection I - n n^T onto its exact tangents. */
function tangentialOf({ mesh, curves: [curve] }: Body): Formula | undefined {
  if (mesh.dimension !== mesh.worldDimension - 1 || curve === undefined || curve.part !== undefined) return undefined;
  const n = formula`grad(${curve.levelSet}) / norm(grad(${curve.levelSet}))`;
  return formula`I - ${list(generate(mesh.worldDimension, (i) => formula`${n}[${i}] * ${n}`))}`;
}

/** What the equation's source lacks. On a surface the derivatives are those along the true surface, not the mesh. */
export function missingSource(body: Body, { name, shape }: Shaped, equation: Equation, exact: ExactSolution): Formula {
  const P = tangentialOf(body);
  const put = (term: Formula): Formula =>
    substitute(P ? withGradient(term, name, formula`grad(${named(name)}) * ${P}`) : term, exact);
  const divergence = (flux: Formula): Formula => {
    if (P === undefined) return formula`div(${flux})`;
    const along = (row: Formula): Formula => formula`ddot(grad(${row}), ${P})`;
    return shape.length > 0 ? list(generate(shape[0], (i) => along(formula`${flux}[${i}]`))) : along(flux);
  };
  const { mass, flux, rest, source } = equation;
  let sum = put(formula`${rest} - ${source}`);
  if (flux) sum = formula`${sum} - ${divergence(put(flux))}`;
  if (mass) sum = formula`${sum} + ${put(mass)} * ${timeDerivative(exact[name])}`;
  return P ? ambient(sum) : sum;
}

/** The value of flux . normal + robin u. Like a Dirichlet value, it is the limit from inside the cell. */
export function naturalValue(
  { name, shape }: Shaped,
  flux: Formula,
  robin: Formula | undefined,
  exact: ExactSolution,
): Formula {
  return inside(substitute(asShape(formula`dot(${flux}, normal) + ${robin ?? 0} * ${named(name)}`, '', shape), exact));
}
