import type { Residual } from '../estimate/residual.js';
import type { Term } from '../fem/assembly/assemble.js';
import { constrain } from '../fem/constraints.js';
import { test, toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { geometryOrder } from '../fem/integrate.js';
import { asShape, firstSide } from '../fem/macros.js';
import type { Space } from '../fem/space.js';
import { formula } from '../formula/parse.js';
import { type Formula, usesName } from '../formula/tree.js';
import type { Context } from './context.js';
import { bind } from './equation.js';

/** operator(u) = load for all test functions. In a nonlinear problem both hold the name `u` as well. */
export interface WeakForm {
  /** Linear in its argument, a field or the trial function. */
  operator(u: Formula): Term[];
  readonly load: readonly Term[];
}

export const mapIntegrands = (terms: readonly Term[], change: (integrand: Formula) => Formula): Term[] =>
  terms.map((term) => ({ ...term, integrand: change(term.integrand) }));

/** The operator on `u` less the load. */
export const imbalanceOf = (form: WeakForm, u: Formula): Term[] => [
  ...form.operator(u),
  ...mapIntegrands(form.load, (term) => formula`-${term}`),
];

/** The stationary part of the equation at one time. */
export function weakForm({ equation, details, order: dataOrder, degree }: Context, space: Space, time = 0): WeakForm {
  const { mesh } = space;
  const v = test(space).formula;
  const order = dataOrder + geometryOrder(mesh);
  // However low the file's quadrature degree, the operator stays definite.
  const operatorOrder = Math.max(dataOrder, 2 * degree) + geometryOrder(mesh);
  const natural = equation.conditions(mesh).filter(({ essential }) => !essential);
  const now = (terms: Term[]): Term[] => mapIntegrands(terms, (integrand) => bind(integrand, undefined, time));
  const onSides = (term: Formula): Formula => formula`ddot(${firstSide(term)}, ${v})`;
  // Newton's method needs the same rule for a term and its derivative.
  const rulesFor = (term: Formula): Pick<Term, 'order' | 'subdivision'> =>
    usesName(term, 'u') ? { order } : { order, subdivision: details.on(mesh, time) };
  return {
    operator: (u) =>
      now([
        {
          region: mesh,
          order: operatorOrder,
          integrand: formula`ddot(${equation.flux(u)}, grad(${v})) + ddot(${equation.transport(u)}, ${v})`,
        },
        ...natural.flatMap(({ domain: region, robin }) =>
          robin ? [{ region, order: operatorOrder, integrand: onSides(formula`${robin} * ${u}`) }] : [],
        ),
      ]),
    load: now([
      { region: mesh, ...rulesFor(equation.load), integrand: formula`ddot(${equation.load}, ${v})` },
      ...natural.map(({ domain: region, value }) => ({ region, ...rulesFor(value), integrand: onSides(value) })),
    ]),
  };
}

/** Puts the Dirichlet values of one time into a field's values, and returns the flags of their DOFs. */
export function applyDirichlet({ equation }: Context, space: Space, values: Float64Array, time = 0): Uint8Array {
  const fixed = new Uint8Array(values.length);
  const essential = equation.conditions(space.mesh).filter((condition) => condition.essential);
  constrain(
    space,
    essential.map(({ domain, value }) => ({ domain, value: bind(value, undefined, time) })),
    values,
    fixed,
  );
  return fixed;
}

/** The strong form with a discrete solution put in, for the residual estimators. */
export function strongForm({ equation, details }: Context, uh: Field, time = 0, pressure?: Field): Residual {
  const u = toFormula(uh);
  const conditions = equation.conditions(uh.space.mesh);
  // On a line, the flux of a vector of 1 through an end is a scalar.
  const likeFlux = (term: Formula): Formula => (equation.shape[0] === 1 ? asShape(term, '', []) : term);
  return {
    flux: bind(equation.flux(u, pressure && toFormula(pressure)), u, time),
    lowerOrder: bind(formula`${equation.transport(u)} - ${equation.load}`, u, time),
    natural: conditions
      .filter(({ essential }) => !essential)
      .map(({ domain, value, robin }) => ({
        domain,
        value: bind(likeFlux(formula`${value} - ${robin ?? 0} * ${u}`), u, time),
      })),
    essential: conditions.flatMap(({ essential, domain }) => (essential ? [domain] : [])),
    detail: details.on(uh.space.mesh, time),
  };
}
