/** The adaptive loop, with its arguments checked, and what their callbacks return. */
import * as adaptation from '../adapt/adapt.js';
import {
  type ArgumentCheck,
  aFunction,
  aNumber,
  isArrayLike,
  isPromise,
  misuse,
  must,
  objectWith,
  optional,
  optionsWith,
} from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import type { Estimate } from '../estimate/estimate.js';
import { aField, Field } from '../fem/field.js';
import { cellMarks } from '../mesh/arguments.js';
import { Forest } from '../mesh/forest/forest.js';
import { Mesh } from '../mesh/mesh.js';
import { guard } from './guard.js';

const aStart = must('a Mesh or a Forest', (value) => value instanceof Mesh || value instanceof Forest);

const NUMBERS =
  'refineBisections coarseBisections theta msGamma msGammaC esTheta esThetaC gersThetaStar gersNu gersThetaC';
const markingOptions = optionsWith(Object.fromEntries(NUMBERS.split(' ').map((name) => [name, aNumber])));

const adaptOptions = objectWith({
  solve: aFunction,
  estimate: aFunction,
  mark: (value, what) => (typeof value === 'function' ? undefined : markingOptions(value, what)),
  tolerance: aNumber,
  maxIterations: optional(aNumber),
  maxDofs: optional(aNumber),
  onStep: optional(aFunction),
});

const aSolution: ArgumentCheck = (value, what) => {
  if (value === undefined) throw misuse(what, 'a Field or a list of them', value, 'is a return missing?');
  for (const field of [value].flat()) aField(field, what);
};

const anEstimate: ArgumentCheck = (value, what) => {
  const own = value instanceof Field ? value.values : value;
  const { indicators, estimate } = Object(value) as Partial<Estimate>;
  if (own instanceof Float64Array) {
    const cell = own.findIndex((indicator) => Number.isNaN(indicator));
    if (cell >= 0) throw misuse(`the indicator of cell ${cell} in ${what}`, 'a number', own[cell]);
  } else if (isArrayLike(indicators)) aNumber(estimate, `"estimate" in ${what}`);
  else {
    const advice = isArrayLike(own) ? 'convert it with Float64Array.from' : undefined;
    throw misuse(what, "an estimator's result, a Float64Array or a P0 field", own, advice);
  }
};

function returned<T>(callback: string, result: T, check: ArgumentCheck): T {
  if (isPromise(result)) {
    // Nothing will wait for it, so its failure would end the program after this error has been handled.
    result.then(undefined, () => {});
    throw new InputError(`adapt's ${callback} must not be async: return the result itself, and await files beforehand`);
  }
  check(result, `the result of adapt's ${callback}`);
  return result;
}

/** The strategies read the bits of the indicators. */
function typed(given: Estimate | Float64Array | Field): Estimate | Float64Array | Field {
  if (!('indicators' in given) || given.indicators instanceof Float64Array) return given;
  return { ...given, indicators: Float64Array.from(given.indicators) };
}

const watched: typeof adaptation.adapt = (start, options) => {
  const { mark } = options;
  return adaptation.adapt(start, {
    ...options,
    tolerance: Number(options.tolerance),
    solve: (...args) => returned('solve', options.solve(...args), aSolution),
    estimate: (...args) => typed(returned('estimate', options.estimate(...args), anEstimate)),
    mark: typeof mark === 'function' ? (...args) => returned('mark', mark(...args), cellMarks) : mark,
    onStep: options.onStep?.bind(options),
  });
};

export const adapt = guard('adapt', watched, [aStart, adaptOptions]);
