/**
 * Goals with a condition on the solution, such as the area that is above some temperature. If the integrand jumps by
 * [j] where a level L(u) passes 0, its derivative in the direction w has the part
 *
 *   [j] delta(L) L'(u; w),
 *
 * which the chain rule of the graph leaves out. Dirac's delta is replaced by a hat of the half width h |grad L|
 * (Engquist, Tornberg and Tsai, Discretization of Dirac delta functions in level set methods, J. Comput. Phys., 2005),
 * widened by as much as the level may still change.
 */
import type { Scope } from '../../fem/assembly/environment.js';
import { isOf } from '../../fem/detail/survey.js';
import { type Argument, toFormula } from '../../fem/expression.js';
import type { Field } from '../../fem/field.js';
import { along, functionIn, macro } from '../../fem/macros.js';
import { ancestors, type Scalar } from '../../formula/graph.js';
import { generate, mapItems } from '../../formula/tensor.js';
import type { Formula } from '../../formula/tree.js';

/** The comparisons among a scalar's parts that depend on a field. */
export const thresholdsIn = (scope: Scope, root: Scalar, field: Field | Argument): Scalar[] =>
  ancestors([root]).filter((part) => /^less/.test(part.op) && ancestors([part]).some(isOf(scope, field)));

/** How much the solution may still change, for the width of the band in which a threshold may lie. */
export interface Uncertainty {
  readonly step: Field;
  /** The size of the domain. */
  readonly extent: number;
}

/**
 * What `variation` leaves out: as the field changes, each threshold moves, and the term's jump with it. That is a
 * measure on the threshold, which is spread here over a band a cell wide on each side.
 */
export function thresholdVariation(
  term: Formula,
  at: Field,
  direction: Formula,
  { step, extent }: Uncertainty,
): Formula {
  return macro('threshold variation', [term, toFormula(at), direction, toFormula(step)], (args, env, expand) => {
    const [field, towards, change] = args.slice(1).map(functionIn);
    const g = env.graph;
    const differentiate = along(env, field, towards);
    const [h] = env.geometric('h').items;
    const size = (x: Scalar): Scalar => g.apply('abs', x);
    const moving = (root: Scalar, threshold: Scalar): Scalar => {
      const [low, high] = threshold.args;
      const level = g.subtract(high, low);
      // A level that is constant in each cell, as a gradient of degree 1 is, changes from cell to cell instead.
      const slopes =
        level.degree === 0
          ? [g.divide(g.add(size(low), size(high)), g.constant(extent))]
          : generate(env.dimension, (axis) => env.partial(level, axis));
      const shift = g.multiply(g.constant(2), size(along(env, field, change)(level)));
      const width = g.add(g.multiply(h, g.apply('sqrt', g.dot(slopes, slopes))), shift);
      const hat = g.divide(g.subtract(g.one, g.divide(size(level), width)), width);
      const jump = g.subtract(g.replace(root, threshold, g.one), g.replace(root, threshold, g.zero));
      return g.multiply(
        g.select(g.apply('less', size(level), width), g.multiply(jump, hat), g.zero),
        differentiate(level),
      );
    };
    return mapItems(expand(args[0], env), (root) =>
      g.sum(thresholdsIn(env.scope, root, field).map((threshold) => moving(root, threshold))),
    );
  });
}
