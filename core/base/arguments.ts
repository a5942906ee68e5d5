/** Checks of what a program passes in, since JavaScript has no compiler to do them. */
import { InputError } from './errors.js';

/** Throws an `InputError` about `what` if the value will not do. */
export type ArgumentCheck = (value: unknown, what: string) => void;

type Checks = Readonly<Record<string, ArgumentCheck>>;

export const isPromise = (value: unknown): value is Promise<unknown> =>
  typeof (value as { then?: unknown } | null | undefined)?.then === 'function';

export const isArrayLike = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

export const isPlainObject = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));

export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `"${value.slice(0, 60)}"`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return value.length === 0 ? 'an empty array' : 'a plain array';
  // Bundlers put an underscore before the name of a class that refers to itself.
  const kind = isPlainObject(value) ? 'object' : String(value.constructor?.name).replace(/^_/, '');
  return `${/^[aeio]/i.test(kind) ? 'an' : 'a'} ${kind}`;
}

export function misuse(what: string, expected: string, found: unknown, advice?: string): InputError {
  const cure = isPromise(found) ? 'put await before the call that gives it' : advice;
  return new InputError(`${what} must be ${expected}, found ${describeValue(found)}${cure ? `; ${cure}` : ''}`);
}

export function must(expected: string, accepts: (value: unknown) => boolean, advice?: string): ArgumentCheck {
  return (value, what) => {
    if (!accepts(value)) throw misuse(what, expected, value, advice);
  };
}

export const aString = must('a string', (value) => typeof value === 'string');
export const aFunction = must('a function', (value) => typeof value === 'function');

/** Text that spells a number, as a command line gives it, counts as one. */
export const aNumber = must(
  'a number',
  (value) => (typeof value === 'number' || typeof value === 'string') && !Number.isNaN(Number(value)),
);

function ifGiven(check: ArgumentCheck): ArgumentCheck {
  return (value, what) => (value === undefined ? undefined : check(value, what));
}

/** The check for something that may be left out, or null. */
export function optional(check: ArgumentCheck): ArgumentCheck {
  return (value, what) => ifGiven(check)(value ?? undefined, what);
}

export function listOf(check: ArgumentCheck): ArgumentCheck {
  return (value, what) => {
    if (!Array.isArray(value)) throw misuse(what, 'an array', value, 'write [...] around a single item');
    for (const [i, item] of value.entries()) check(item, `item ${i} of ${what}`);
  };
}

/** An object of which some members have checks. */
export function objectWith(checks: Checks, expected = 'an object of options'): ArgumentCheck {
  return (value, what) => {
    if (typeof value !== 'object' || value === null || isPromise(value) || Symbol.iterator in value) {
      throw misuse(what, expected, value, 'write { name: value }');
    }
    for (const [name, check] of Object.entries(checks)) check(Reflect.get(value, name), `"${name}" in ${what}`);
  };
}

/** An object of options, which may be left out like each of its members. Null will do for all but the `strict`. */
export function optionsWith(checks: Checks = {}, strict: Checks = {}): ArgumentCheck {
  const each = (all: Checks, wrap: (check: ArgumentCheck) => ArgumentCheck) =>
    Object.entries(all).map(([name, check]) => [name, wrap(check)]);
  return ifGiven(objectWith(Object.fromEntries([...each(checks, optional), ...each(strict, ifGiven)])));
}
