/** Stands between a program and the core, whose own calls of one another need no checks. */
import { type ArgumentCheck, isPlainObject, isPromise, misuse } from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import { Expression, operandsOf } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { Form } from '../fem/form.js';
import { explainMatrix } from '../linalg/check-matrix.js';

const ORDINALS = ['first', 'second', 'third', 'fourth'];
/** Deep enough for a coefficient with four indices among the options. */
const DEPTH = 6;

/** Visits a value and, if it is a plain array or object, all that it holds. */
export function throughout(visit: ArgumentCheck): ArgumentCheck {
  return (root, name) => {
    const seen = new Set<unknown>();
    const enter = (value: unknown, what: string, depth: number): void => {
      visit(value, what);
      if (depth === DEPTH || seen.has(value) || !(Array.isArray(value) || isPlainObject(value))) return;
      seen.add(value);
      for (const [key, item] of Object.entries(value)) {
        enter(item, `${Array.isArray(value) ? `item ${key} of` : `"${key}" in`} ${what}`, depth + 1);
      }
    };
    enter(root, name, 0);
  };
}

function walk(name: string, args: readonly unknown[], visit: ArgumentCheck): void {
  for (const [i, arg] of args.entries()) throughout(visit)(arg, argumentName(name, i));
}

const argumentName = (name: string, i: number): string => `${name}'s ${ORDINALS[i] ?? 'last'} argument`;

/** No argument of any function takes these. */
const refuseUnusable: ArgumentCheck = (value, what) => {
  if (isPromise(value)) throw misuse(what, 'ready', value);
  if (Number.isNaN(value)) throw new InputError(`${what} is NaN; check the arithmetic that gave it`);
};

function fieldsIn(value: unknown): Field[] {
  return (value instanceof Expression ? operandsOf(value.formula) : [value]).filter((item) => item instanceof Field);
}

/** These serve in some calls, so they are refused only where a call has tripped over them. */
const refuseSuspects: ArgumentCheck = (value, what) => {
  if (value instanceof Form) explainMatrix(value.matrix);
  if (value === null && what.startsWith('"')) {
    throw new InputError(`${what} is null; leave it out, or give it a value`);
  }
  for (const { values } of fieldsIn(value)) {
    if (values instanceof Float64Array) continue;
    const advice = 'write new Field(space, Float64Array.from(values))';
    throw misuse(`the values of the field in ${what}`, 'a Float64Array', values, advice);
  }
};

/** The error for a call whose result is NaN, which names the field at fault if there is one. */
function notANumber(name: string, args: readonly unknown[]): InputError {
  let cause = 'a formula or function that it was given is not a number somewhere on the mesh';
  walk(name, args, (value, what) => {
    for (const { values } of fieldsIn(value)) {
      const dof = values.findIndex((entry) => !Number.isFinite(entry));
      if (dof >= 0) cause = `the field in ${what} has ${values[dof]} at values[${dof}]`;
    }
  });
  return new InputError(`the result of ${name} is NaN, because ${cause}; give finite data`);
}

function check(name: string, args: readonly unknown[], checks: readonly ArgumentCheck[]): void {
  for (const [i, own] of checks.entries()) own(args[i], argumentName(name, i));
  walk(name, args, refuseUnusable);
}

function explain(name: string, args: readonly unknown[], error: unknown): never {
  try {
    if (error instanceof TypeError) walk(name, args, refuseSuspects);
  } catch (explanation) {
    throw Object.assign(explanation as Error, { cause: error });
  }
  throw error;
}

/** `paths.map(readMesh)` adds an index and the list, which are not meant as options. */
function meant(args: never[]): never[] {
  const [item, index, list]: unknown[] = args;
  const mapped = typeof index === 'number' && Array.isArray(list) && index in list && list[index] === item;
  return mapped ? args.slice(0, 1) : args;
}

type Callable = (...args: never[]) => unknown;

const named = <F extends Callable>(name: string, call: Callable): F =>
  Object.defineProperty(call, 'name', { value: name }) as F;

/** `call` with a check for each argument. `failed` tells a result that NaN in the data has made worthless. */
export function guard<F extends Callable>(
  name: string,
  call: F,
  checks: readonly ArgumentCheck[],
  failed: (result: ReturnType<F>) => boolean = () => false,
): F {
  return named(name, (...given) => {
    const args = meant(given);
    check(name, args, checks);
    try {
      const result = call(...args) as ReturnType<F>;
      if (failed(result)) throw notANumber(name, args);
      return result;
    } catch (error) {
      return explain(name, args, error);
    }
  });
}

/** `guard` for a function that rejects instead of throwing. */
export function guardAsync<F extends (...args: never[]) => Promise<unknown>>(
  name: string,
  call: F,
  checks: readonly ArgumentCheck[],
): F {
  return named(name, async (...given) => {
    const args = meant(given);
    check(name, args, checks);
    return call(...args).catch((error: unknown) => explain(name, args, error));
  });
}
