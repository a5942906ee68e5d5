/** Formulas evaluated in TypeScript, a point at a time, where there is no mesh for the kernels to loop over. */
import { execute, newRegisters } from '../kernels/program.js';
import { programOf } from './compile.js';
import { PointEnvironment } from './environment.js';
import { expandFormula, rethrowIfTooLarge } from './expand.js';
import type { Scalar } from './graph.js';
import { formula as parse } from './parse.js';
import { type Formula, faultIn, substitute } from './tree.js';

/** Some scalars as a function of the values of `variables`: inputs that are not the same at all points. */
export function scalarFunction(
  items: readonly Scalar[],
  variables: readonly Scalar[],
): (point: ArrayLike<number>) => number[] {
  const { program, inputs, register } = programOf(items);
  const registers = newRegisters(program);
  const slots = inputs.map((input) => [register(input), variables.indexOf(input)]);
  const results = items.map(register);
  execute(program.perCell, registers);
  return (point) => {
    for (const [slot, axis] of slots) registers[slot] = point[axis];
    execute(program.perPoint, registers);
    return results.map((result) => registers[result]);
  };
}

/** A formula in the coordinates as a function from a point to its entries, row by row. */
export function pointFunction(formula: Formula, dimension: number): (point: ArrayLike<number>) => number[] {
  const env = new PointEnvironment(dimension);
  return scalarFunction(expandFormula(formula, env).items, env.coordinates);
}

/** A formula's entries, if they are finite and the same at all places and times. */
export function constantOf(formula: Formula): number[] | undefined {
  try {
    return constantEntries(substitute(formula, { t: parse`x` }));
  } catch (error) {
    rethrowIfTooLarge(error);
    return undefined;
  }
}

/** The entries of a formula that must be finite and the same everywhere. */
export function constantEntries(formula: Formula): number[] {
  const values = expandFormula(formula, new PointEnvironment(3)).items.map((item) => item.value);
  if (!values.every(Number.isFinite)) throw faultIn(formula, 'expected a finite constant');
  return values;
}
