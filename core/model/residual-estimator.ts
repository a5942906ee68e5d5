/**
 * The residual estimator of a Model. An equation with a flux contributes its residual in the cells and the jumps of that
 * flux, as `estimate/residual.ts` has them. A constraint r = 0, such as div u = 0, contributes C3 |r|^2 with no power of h
 * (Verfuerth, Numer. Math. 55, 1989).
 *
 * In time the strong form of a step is that of its `Stage`: inertia mass (u - old), plus the weighted sum of the
 * stationary part at both ends.
 */

import { type Estimate, summarise } from '../estimate/estimate.js';
import { CoarseningIndicators, ResidualIndicators, type Weights } from '../estimate/residual.js';
import { unresolvedDataIn, withCaveats } from '../estimate/unresolved-data.js';
import type { Bindings } from '../fem/compile.js';
import { asShape } from '../fem/macros.js';
import { squared } from '../fem/norms.js';
import { formula } from '../formula/parse.js';
import { type Formula, named, substitute } from '../formula/tree.js';
import { add } from '../kernels/solve/algebra.js';
import type { Forest } from '../mesh/forest/forest.js';
import type { Discretisation } from './discretisation.js';
import type { Model, Natural, Unknown } from './model.js';
import type { Fields } from './names.js';
import type { Placed } from './placement.js';
import { INERTIA, numbersOf, STEADY, type Stage, WEIGHT } from './weak-form.js';

export interface Constants extends Omit<Weights, 'order'> {
  /** Of the coarsening indicator. */
  readonly C2: number;
  /** Of a constraint's residual, and in time that of the time indicator. */
  readonly C3: number;
}

/** What a name is called at the start of a step. */
const earlier = (name: string): string => `earlier ${name}`;

/** A term of the stationary part as a step in time takes it. */
function overStep({ unknowns }: Model, term: Formula): Formula {
  const names = ['t', WEIGHT, ...unknowns.map(({ name }) => name)];
  const weighted = formula`${named(WEIGHT)} * ${term}`;
  return formula`${weighted} + ${substitute(weighted, Object.fromEntries(names.map((name) => [name, named(earlier(name))])))}`;
}

function bindingsOf(fields: Fields, { now, before }: Stage): Bindings {
  const then = before && { ...before.fields, ...numbersOf(before) };
  const renamed = Object.entries(then ?? {}).map(([name, value]) => [earlier(name), value]);
  return { ...fields, ...numbersOf(now), ...Object.fromEntries(renamed) };
}

export class ResidualEstimator {
  /** For each unknown whose equation has a flux, by its place. */
  private readonly indicators = new Map<number, ResidualIndicators<Natural>>();
  private readonly coarsening: CoarseningIndicators | undefined;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly forest: Forest,
    constants: Constants,
    inTime: boolean,
  ) {
    const { model, order } = discretisation;
    const weights = { ...constants, order };
    const taken = (term: Formula): Formula => (inTime ? overStep(model, term) : term);
    const lowerOrderOf = ({ name, equation: { mass, rest, source } }: Unknown): Formula => {
      const steady = taken(formula`${rest} - ${source}`);
      if (!inTime || !mass) return steady;
      return formula`${named(INERTIA)} * ${mass} * (${named(name)} - ${named(earlier(name))}) + ${steady}`;
    };
    const constraints = model.unknowns
      .filter(({ equation }) => !equation.flux)
      .map((unknown) => formula`${constants.C3} * ${squared(lowerOrderOf(unknown))}`);
    for (const [place, unknown] of model.unknowns.entries()) {
      const { name, shape, equation } = unknown;
      if (!equation.flux) continue;
      const leaving = ({ value, robin }: Natural): Formula => {
        const term = taken(formula`${value} - ${robin ?? 0} * ${named(name)}`);
        // On a line, the flux of a vector of 1 through an end is a scalar.
        return shape[0] === 1 ? asShape(term, '', []) : term;
      };
      // The constraints share the first pass over the cells.
      const extras = this.indicators.size === 0 ? constraints : [];
      const extra = extras.length > 0 ? extras.reduce((sum, term) => formula`${sum} + ${term}`) : undefined;
      const form = { flux: taken(equation.flux), lowerOrder: lowerOrderOf(unknown), leaving, extra };
      this.indicators.set(place, new ResidualIndicators(form, weights));
    }
    this.coarsening = constants.C2 === 0 ? undefined : new CoarseningIndicators(weights, constants.C2);
  }

  /** In time, the coarsening indicators are those of the solution that the step starts from. */
  estimate(fields: Fields, stage: Stage = STEADY): Estimate {
    const { discretisation, coarsening, forest } = this;
    const [first] = discretisation.inOrder(fields);
    const { mesh } = first.space;
    const detail = discretisation.survey.on(mesh, stage.now.time);
    const bindings = bindingsOf(fields, stage);
    const sidesOf = (placed: readonly Placed[]) => ({
      essential: placed.flatMap(({ domain, natural }) => (natural ? [] : [domain])),
      natural: placed.flatMap(({ domain, fixed, natural }) =>
        natural ? [{ domain, condition: natural, fixed: fixed?.components }] : [],
      ),
    });
    const squares = Array.from(this.indicators, ([place, indicators]) =>
      indicators.on(mesh, bindings, sidesOf(discretisation.conditions.on(mesh, place)), detail),
    );
    const coarsened = discretisation
      .inOrder(stage.before?.fields ?? fields)
      .filter((_, place) => this.indicators.has(place));
    const sum = (lists: Float64Array[]): Float64Array => lists.reduce((all, list) => add(1, list, all));
    const estimate = summarise(sum(squares), coarsening && sum(coarsened.map((field) => coarsening.of(field, forest))));
    return withCaveats(estimate, unresolvedDataIn(detail, first));
  }
}
