/**
 * The goal-oriented estimator as a program calls it, for -div(A grad u) = f with the outward flux g. It hands
 *
 *   R(u; v) = integral of (A grad u . grad v - f v), less the integral of g v over the Neumann boundary,
 *
 * to dual-weighted.ts.
 */
import { InputError } from '../../base/errors.js';
import { alongAxes, boundIn, conductivityData, fixedDatum, loadDatum } from '../../fem/detail/data.js';
import { survey } from '../../fem/detail/survey.js';
import { type Data, toFormula } from '../../fem/expression.js';
import type { Field } from '../../fem/field.js';
import { geometryOrder } from '../../fem/integrate.js';
import { firstSide } from '../../fem/macros.js';
import { formula } from '../../formula/parse.js';
import { type Formula, substitute, usesName } from '../../formula/tree.js';
import { solveLinear } from '../../linalg/solve.js';
import { piecesOf } from '../../mesh/pieces.js';
import { loadsUseU, type ProblemOptions, readProblem } from '../guaranteed/guaranteed-estimate.js';
import { dualWeightedEstimate, type GoalEstimate } from './dual-weighted.js';
import { pointTerm } from './functional.js';

/** The diffusion, the source and the Neumann value may hold `u` and `grad(u)`. */
export interface GoalOptions extends ProblemOptions {
  /** A formula in `u` and `grad(u)`; `u` by default. */
  readonly goal?: Data;
  /** The region or boundary to integrate it over, by name or number; the whole mesh by default. */
  readonly over?: string | number;
  /** The point to take it at, in place of an integral. */
  readonly at?: readonly number[];
}

/** The value of a goal for `uh` and an estimate of its error, with indicators that adapt the mesh to that goal. */
export function goalEstimate(uh: Field, options: GoalOptions = {}): GoalEstimate {
  const problem = readProblem(uh, options, ['goal', 'over', 'at']);
  const { mesh, degree } = uh.space;
  const { over, at } = options;
  if (over !== undefined && at !== undefined)
    throw new InputError('a goal is taken over a domain or at a point, not both');
  const integrand = toFormula(options.goal ?? 'u');
  const order = Math.max(problem.order, 2 * degree + 2) + 2 + geometryOrder(mesh);
  const byAxis = alongAxes(toFormula(options.diffusion ?? 1));
  const loads = [
    { region: mesh, name: 'the source', term: problem.source },
    ...problem.neumann.map(({ domain, value }) => ({ region: domain, name: 'the Neumann value', term: value })),
  ];
  const subjects = [
    ...loads.map(({ region, name, term }) => ({
      region,
      data: [loadDatum(name, term), ...(region === mesh ? conductivityData('the diffusion', byAxis) : [])],
    })),
    ...problem.dirichlet.map(({ domain, value }) => ({ region: domain, data: [fixedDatum(value)] })),
  ];
  const detail = survey(boundIn(subjects, { u: toFormula(uh) }), {
    order: problem.order,
    degree,
    solution: uh,
    complete: true,
  });
  return dualWeightedEstimate(uh, {
    imbalance: (u, v) => {
      const bound = (term: Formula): Formula => substitute(term, { u });
      return [
        { region: mesh, order, integrand: formula`dot(${bound(problem.flux(formula`grad(u)`))}, grad(${v}))` },
        ...loads.map(({ region, term }) => ({
          region,
          order,
          subdivision: usesName(term, 'u') ? undefined : detail,
          integrand: formula`-${firstSide(bound(term))} * ${v}`,
        })),
      ];
    },
    detail,
    conductivity: { byAxis, order: problem.order },
    dirichlet: problem.dirichlet,
    mayFloat: !loadsUseU(problem) && (problem.dirichlet.length === 0 || piecesOf(mesh).count > 1),
    goal: [
      at ? pointTerm(mesh, integrand, [...at]) : { integrand, region: over === undefined ? mesh : mesh.domain(over) },
    ],
    order,
    solve: (system) => solveLinear(system),
  });
}
