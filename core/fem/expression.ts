/**
 * From what a program may pass as a function to a formula. Fields, JavaScript functions and the arguments of a form
 * enter the tree as operands, which the environment of the assembly knows how to expand.
 */
import { misuse } from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import { formula, parseFormula } from '../formula/parse.js';
import { constant, type Formula, list, nodesOf } from '../formula/tree.js';
import { Field } from './field.js';
import type { Space } from './space.js';

export type Role = 'test' | 'trial';

/** A formula that may hold fields, functions and the arguments of a form. Its type says which arguments. */
export class Expression<R extends Role = never> {
  /** For the type checker only. */
  declare readonly roles: { test: 'test' extends R ? true : false; trial: 'trial' extends R ? true : false };

  constructor(readonly formula: Formula) {}
}

/** The test or the trial function of a space, inside a formula. */
export class Argument {
  constructor(
    readonly role: Role,
    readonly space: Space,
  ) {}

  get formula(): Formula {
    return { type: 'operand', name: this.role === 'test' ? 'v' : 'u', value: this };
  }
}

/** A number, a vector, or a matrix by rows. */
export type Value = number | number[] | number[][];

/** A JavaScript function of the coordinates. Those that the mesh lacks are 0. */
export type PointFunction = (
  x: number,
  y: number,
  z: number,
) => number | readonly number[] | readonly (readonly number[])[];

/** Anything that can stand for a function. A string is a formula, and an array a vector or matrix. */
export type Data = number | string | Field | PointFunction | Expression | readonly Data[];

type Operand = Data | Expression<'test'> | Expression<'trial'> | Expression<Role>;
type RolesIn<T> = T extends { roles: infer Has }
  ? (Has extends { test: true } ? 'test' : never) | (Has extends { trial: true } ? 'trial' : never)
  : never;

export function toFormula(data: Operand): Formula {
  if (data instanceof Expression) return data.formula;
  if (Number.isNaN(data)) throw new InputError('a number in a formula is NaN; check the arithmetic that gave it');
  if (typeof data === 'number') return constant(data);
  if (typeof data === 'string') return parseFormula(data);
  if (data instanceof Field) return { type: 'operand', name: 'field', value: data };
  if (typeof data === 'function' && data.constructor.name === 'AsyncFunction') {
    throw new InputError('a function of the coordinates must not be async: await what it needs beforehand');
  }
  if (typeof data === 'function') return { type: 'operand', name: data.name || 'function', value: data };
  if (Array.isArray(data) && data.length > 0) return list(data.map(toFormula));
  throw misuse('data', 'a number, a formula, a field, a function or an array of these', data);
}

/** Writes an expression as mathematics: expr`dot(grad(${u}), grad(${v}))`. */
export function expr<Operands extends readonly Operand[]>(
  strings: TemplateStringsArray,
  ...operands: Operands
): Expression<RolesIn<Operands[number]>> {
  return new Expression(formula(strings, ...operands.map(toFormula)));
}

export const test = (space: Space): Expression<'test'> => new Expression(new Argument('test', space).formula);
export const trial = (space: Space): Expression<'trial'> => new Expression(new Argument('trial', space).formula);

export function operandsOf(term: Formula): object[] {
  return nodesOf(term).flatMap((node) => (node.type === 'operand' ? [node.value] : []));
}

/** The space of a formula's test or trial function, if it has one. */
export function spaceOf(term: Formula, role: Role): Space | undefined {
  const spaces = new Set(operandsOf(term).flatMap((x) => (x instanceof Argument && x.role === role ? [x.space] : [])));
  if (spaces.size > 1) {
    throw new InputError(
      `the expression has ${role} functions of ${spaces.size} spaces; join such forms with blockForm`,
    );
  }
  return [...spaces][0];
}
