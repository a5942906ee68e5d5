/** The upper bound as a program calls it. */
import { InputError } from '../../base/errors.js';
import { checkOptionNames } from '../../base/options.js';
import { checkOrder } from '../../element/quadrature.js';
import type { Constraint } from '../../fem/constraints.js';
import { type Data, Expression, toFormula } from '../../fem/expression.js';
import { Field } from '../../fem/field.js';
import { flux } from '../../fem/flux.js';
import { asShape, inside } from '../../fem/macros.js';
import { remainingBoundary, sidesAsDomain } from '../../fem/sides.js';
import { type Formula, usesName } from '../../formula/tree.js';
import type { Mesh } from '../../mesh/mesh.js';
import { type Bound, type Diffusion, energyBound, NoBound } from './bound.js';

/** Values by the name or number of a boundary. Where two overlap, the later one holds. */
type ByBoundary = Readonly<Record<string | number, Data>>;

/** Describes -div(A grad u) = f. */
export interface ProblemOptions {
  /** A: a scalar or a matrix, 1 by default. */
  readonly diffusion?: Data;
  /** f, 0 by default. */
  readonly source?: Data;
  /** As for `solve`: without it there is no Dirichlet boundary. */
  readonly dirichlet?: ByBoundary;
  /** The outward flux A grad u . normal, on all other boundaries or by their names; 0 by default. */
  readonly neumann?: Data | ByBoundary;
  /** The least quadrature order for the data; 2p + 2 by default. */
  readonly order?: number;
}

const isByBoundary = (data: Data | ByBoundary): data is ByBoundary =>
  typeof data === 'object' && !(Array.isArray(data) || data instanceof Field || data instanceof Expression);

function conditionsOf(
  mesh: Mesh,
  { dirichlet = {}, neumann = 0 }: ProblemOptions,
): Pick<Diffusion, 'dirichlet' | 'neumann'> {
  if (!isByBoundary(dirichlet) || dirichlet === null) {
    throw new InputError('dirichlet must give values by boundary, such as { boundary: 0 }');
  }
  const taken = new Set<number>();
  const scalar = (data: Data): Formula => inside(asShape(toFormula(data), 'a boundary value', []));
  const place = (values: ByBoundary): Constraint[] =>
    Object.entries(values)
      .reverse()
      .map(([name, data]) => {
        const domain = mesh.domain(name);
        if (domain.dimension !== mesh.dimension - 1) return { domain, value: scalar(data) };
        const free = domain.members.filter((side) => !taken.has(side));
        for (const side of free) taken.add(side);
        return { domain: sidesAsDomain(mesh, `part of ${name}`, free), value: scalar(data) };
      })
      .reverse();
  const essential = place(dirichlet);
  const named = isByBoundary(neumann) ? place(neumann) : [];
  const rest = remainingBoundary(
    mesh,
    [...essential, ...named].map(({ domain }) => domain),
  );
  return {
    dirichlet: essential,
    neumann: [...named, { domain: rest, value: scalar(isByBoundary(neumann) ? 0 : neumann) }],
  };
}

/** Checks the options, among which `more` may be too, and turns them into formulas. */
export function readProblem(uh: Field, options: ProblemOptions, more: readonly string[] = []): Diffusion {
  if (!(uh instanceof Field)) throw new InputError('an estimator needs the solution as a Field');
  checkOptionNames(options, ['diffusion source dirichlet neumann order', ...more].join(' '));
  const { diffusion = 1, source = 0, order = 2 * uh.space.degree + 2 } = options;
  checkOrder(order);
  return {
    flux: (gradient) => flux(toFormula(diffusion), gradient),
    source: asShape(toFormula(source), 'the source', []),
    ...conditionsOf(uh.space.mesh, options),
    order,
  };
}

/** Whether the source or a boundary flux holds `u`. */
export const loadsUseU = ({ source, neumann }: Diffusion): boolean =>
  [source, ...neumann.map(({ value }) => value)].some((term) => usesName(term, 'u'));

/**
 * An upper bound on the energy norm of u - uh, with no unknown constant. `uh` need not be the Galerkin solution.
 * Throws an InputError that says why if an assumption does not hold.
 */
export function guaranteedEstimate(uh: Field, options: ProblemOptions = {}): Bound {
  const problem = readProblem(uh, options);
  if (loadsUseU(problem) || usesName(toFormula(options.diffusion ?? 1), 'u'))
    throw new NoBound('the data depends on u');
  return energyBound(uh, problem);
}
