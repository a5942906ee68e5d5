/** Formulas that are compiled once, and then bound to mesh after mesh. Whoever compiles one keeps it. */
import { constant, type Formula, substitute } from '../formula/tree.js';
import type { Term } from './assembly/assemble.js';
import type { Region } from './assembly/groups.js';
import { cellIntegrals } from './cellwise.js';
import { Argument, toFormula } from './expression.js';
import type { Field } from './field.js';
import { forNodalValues } from './interpolate.js';
import type { Space } from './space.js';

/** What the free names of a formula stand for. Names that the formula does not use are ignored. */
export type Bindings = Readonly<Record<string, Field | Argument | number>>;

export type Integration = Pick<Term, 'order' | 'subdivision'>;

/** The formula with its names replaced. */
export function withBindings(term: Formula, bindings: Bindings): Formula {
  const formulaOf = (name: string, value: Bindings[string]): Formula =>
    value instanceof Argument
      ? { type: 'operand', name, value }
      : typeof value === 'number'
        ? constant(value)
        : toFormula(value);
  return substitute(
    term,
    Object.fromEntries(Object.entries(bindings).map(([name, value]) => [name, formulaOf(name, value)])),
  );
}

export interface CompiledForm {
  /** The integral over a region, for `assembleVector` or `assembleMatrix`. */
  bind(region: Region, bindings: Bindings, integration: Integration): Term;
}

export const compile = (integrand: Formula): CompiledForm => ({
  bind: (region, bindings, integration) => ({ region, integrand: withBindings(integrand, bindings), ...integration }),
});

/** As `cellIntegrals`. */
export type CompiledIntegrals = (region: Region, bindings: Bindings, integration: Integration) => Float64Array;

export const compileCellIntegrals =
  (integrand: Formula): CompiledIntegrals =>
  (region, bindings, integration) =>
    cellIntegrals({ region, integrand: withBindings(integrand, bindings), ...integration });

/** As `forNodalValues`. */
export type CompiledNodalValues = (
  space: Space,
  region: Region,
  bindings: Bindings,
  visit: (dof: number, value: number) => void,
) => void;

export const compileNodalValues =
  (term: Formula): CompiledNodalValues =>
  (space, region, bindings, visit) =>
    forNodalValues(space, region, withBindings(term, bindings), visit);
