/**
 * Formulas that are compiled once, and then bound to mesh after mesh. Whoever compiles one keeps it, and with it the
 * programs and tables of its jobs. It keeps no mesh and no field alive.
 *
 * A bound number is a parameter of the program, so a new time or time step compiles nothing. The exception is a number,
 * or a part of the formula made of numbers alone, that turns 0 or 1 or ceases to be so: see formula/parameters.ts.
 */
import { type Formula, named } from '../formula/tree.js';
import type { Term } from './assembly/assemble.js';
import { assembleVector } from './assembly/assemble.js';
import { type Bindings, CompiledFormula } from './assembly/compiled.js';
import { meshOf, type Region } from './assembly/groups.js';
import { cellSpace, timesCellTest } from './cellwise.js';
import { Argument } from './expression.js';
import { forNodalValues } from './interpolate.js';
import type { Space } from './space.js';

export type { Bindings };

export type Integration = Pick<Term, 'order' | 'subdivision'>;

export interface CompiledForm {
  /** The integral over a region, for `assembleVector` or `assembleMatrix`. */
  bind(region: Region, bindings: Bindings, integration: Integration): Term;
}

export function compile(integrand: Formula): CompiledForm {
  const compiled = new CompiledFormula(integrand);
  return {
    bind: (region, bindings, { order, subdivision }) => ({
      region,
      integrand: compiled.bind(bindings),
      order,
      subdivision,
    }),
  };
}

/** As `cellIntegrals`. */
export type CompiledIntegrals = (region: Region, bindings: Bindings, integration: Integration) => Float64Array;

/** No formula that a user types can hold this name. */
const CELL_TEST = 'the test function of a cell';

export function compileCellIntegrals(integrand: Formula): CompiledIntegrals {
  const form = compile(timesCellTest(integrand, named(CELL_TEST)));
  return (region, bindings, integration) => {
    const space = cellSpace(meshOf(region));
    return assembleVector(
      [form.bind(region, { [CELL_TEST]: new Argument('test', space), ...bindings }, integration)],
      space,
    );
  };
}

/** As `forNodalValues`. */
export type CompiledNodalValues = (
  space: Space,
  region: Region,
  bindings: Bindings,
  visit: (dof: number, value: number) => void,
) => void;

export function compileNodalValues(term: Formula): CompiledNodalValues {
  const compiled = new CompiledFormula(term);
  return (space, region, bindings, visit) => forNodalValues(space, region, compiled.bind(bindings), visit);
}
