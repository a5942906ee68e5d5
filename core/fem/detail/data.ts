/** The kinds of data that are surveyed. */
import { generate, mapItems, vector } from '../../formula/tensor.js';
import { type Formula, substitute, usesName } from '../../formula/tree.js';
import { silentMacro } from '../macros.js';
import type { DataOnRegion, Datum } from './types.js';

/** A source or a flux. One that holds `u` enters the Jacobian, whose rule is not subdivided. */
export const loadDatum = (name: string, term: Formula): Datum => ({
  name,
  term,
  shownBy: usesName(term, 'u') ? 'cells' : 'points',
});

export const fixedDatum = (term: Formula): Datum => ({ name: 'the Dirichlet value', term, shownBy: 'nodes' });

/** A conductivity or stiffness along each of three axes. Of a tensor with more indices, its first layer's. */
export const alongAxes = (coefficient: Formula): Formula =>
  silentMacro([coefficient], ([arg], env, expand) => {
    const { shape, items } = expand(arg, env);
    const d = shape[0] ?? 1;
    return vector(generate(3, (axis) => items[((axis % d) * (d + 1) * items.length) / (d * d)] ?? items[0]));
  });

/** A thin layer that insulates weighs little in the coefficient, and much in its inverse. */
export function conductivityData(name: string, byAxis: Formula): Datum[] {
  const inverse = silentMacro([byAxis], ([arg], env, expand) =>
    mapItems(expand(arg, env), (item) => env.graph.divide(env.graph.one, item)),
  );
  return [byAxis, inverse].map((term) => ({ name, term, shownBy: 'cells' }));
}

/** Gives names their values in all the data. */
export const boundIn = (subjects: readonly DataOnRegion[], values: Record<string, Formula>): DataOnRegion[] =>
  subjects.map(({ region, data }) => ({
    region,
    data: data.map((datum) => ({ ...datum, term: substitute(datum.term, values) })),
  }));
