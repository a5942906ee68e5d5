/** Integrals, forms and solves, with their arguments checked. */
import { type ArgumentCheck, aFunction, listOf, must, objectWith, optional, optionsWith } from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import * as expressions from '../fem/expression.js';
import { aField } from '../fem/field.js';
import * as forms from '../fem/form.js';
import * as integration from '../fem/integrate.js';
import * as interpolation from '../fem/interpolate.js';
import * as norms from '../fem/norms.js';
import * as projection from '../fem/project.js';
import * as solving from '../fem/solve.js';
import { aSpace } from '../fem/space.js';
import * as transferring from '../fem/transfer.js';
import * as backends from '../kernels/kernels.js';
import { checkMatrix } from '../linalg/check-matrix.js';
import { guard, throughout } from './guard.js';

/** For what the function checks itself. */
const anything: ArgumentCheck = () => {};

const aTemplate = must(
  'a template',
  (value) => Array.isArray(value) && value.length > 0 && value.every((piece) => typeof piece === 'string'),
  'write expr`x + 1`, with backticks and no brackets',
);

const anIntactForm: ArgumentCheck = (value, what) => {
  forms.aForm(value, what);
  checkMatrix((value as forms.Form).matrix);
};

/** In a block system, 0 stands for nothing. So does the false of `condition && value`. */
function orZero(check: ArgumentCheck): ArgumentCheck {
  return (value, what) => (value === 0 || value === false ? undefined : check(value, what));
}

function oneOrMore(check: ArgumentCheck, item = check): ArgumentCheck {
  return (value, what) => (Array.isArray(value) ? listOf(item) : check)(value, what);
}

export const knownData = throughout((value, what) => {
  const operands = value instanceof expressions.Expression ? expressions.operandsOf(value.formula) : [];
  if (!operands.some((operand) => operand instanceof expressions.Argument)) return;
  throw new InputError(`${what} holds a test or trial function, which has no values; use a field, or u in a formula`);
});

export const byBoundary = objectWith({}, 'an object of values by boundary, such as { boundary: 0 }');

const solveOptions = optionsWith({
  dirichlet: (value, what) => value !== false && oneOrMore(byBoundary, orZero(byBoundary))(value, what),
  guess: orZero(oneOrMore(aField)),
  onReport: aFunction,
});

const hasNaN = (result: unknown): boolean => [result].flat(2).some(Number.isNaN);

export const expr = guard('expr', expressions.expr, [aTemplate]);
export const test = guard('test', expressions.test, [aSpace]);
export const trial = guard('trial', expressions.trial, [aSpace]);
export const integrate = guard('integrate', integration.integrate, [], hasNaN);
export const dual = guard('dual', forms.dual, [aField, oneOrMore(aField)], hasNaN);
export const blockForm = guard('blockForm', forms.blockForm, [listOf(listOf(optional(orZero(anIntactForm))))]);
export const norm = guard('norm', norms.norm, [aField, anything, optionsWith({ minus: knownData })], hasNaN);
export const project = guard('project', projection.project, [aSpace, knownData, optionsWith()]);
export const solve = guard('solve', solving.solve, [anIntactForm, oneOrMore(orZero(aField)), solveOptions]);
export const transfer = guard('transfer', transferring.transfer, [aField, aSpace]);
export const configure = guard('configure', backends.configure, [objectWith({})]);

// NaN at some nodes only is a way to blank out a part of a picture.
export const interpolate = guard(
  'interpolate',
  interpolation.interpolate,
  [aSpace],
  ({ values }) => values.length > 0 && values.every(Number.isNaN),
);
