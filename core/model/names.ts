/** Giving values to the names in a Model's formulas. */
import { toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { constant, type Formula, substitute, usesName, withinStack } from '../formula/tree.js';
import type { Model } from './model.js';

/** Discrete values of the unknowns, by their names. */
export type Fields = Readonly<Record<string, Field>>;

/** The formula at one time, with some fields for the unknowns. */
export function evaluatedAt(term: Formula, time = 0, fields: Fields = {}): Formula {
  const values = Object.entries(fields).map(([name, field]) => [name, toFormula(field)]);
  return substitute(term, { ...Object.fromEntries(values), t: constant(time) });
}

export const holdsUnknown = ({ unknowns }: Pick<Model, 'unknowns'>, term: Formula): boolean =>
  usesName(term, ...unknowns.map(({ name }) => name));

/** The formula with another in the place of each `grad(NAME)`. */
export function withGradient(term: Formula, name: string, gradient: Formula): Formula {
  const done = new Map<Formula, Formula>();
  const visit = (node: Formula): Formula => {
    if (!('args' in node)) return node;
    const [first] = node.args;
    if (node.type === 'call' && node.name === 'grad' && first.type === 'name' && first.name === name) return gradient;
    const result = done.get(node) ?? { ...node, args: node.args.map(visit) };
    done.set(node, result);
    return result;
  };
  return withinStack(term, () => visit(term));
}
