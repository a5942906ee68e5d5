/** The estimators, with their arguments checked. */
import {
  type ArgumentCheck,
  aFunction,
  aNumber,
  isArrayLike,
  listOf,
  must,
  objectWith,
  optionsWith,
} from '../base/arguments.js';
import type { Estimate } from '../estimate/estimate.js';
import * as goal from '../estimate/goal/goal-estimate.js';
import * as guaranteed from '../estimate/guaranteed/guaranteed-estimate.js';
import * as residual from '../estimate/residual-estimate.js';
import { aField } from '../fem/field.js';
import { aDomainName } from '../mesh/arguments.js';
import { Forest } from '../mesh/forest/forest.js';
import { byBoundary, knownData } from './fem.js';
import { guard } from './guard.js';

function allOf(...checks: ArgumentCheck[]): ArgumentCheck {
  return (value, what) => {
    for (const check of checks) check(value, what);
  };
}

const boundaryNames = must("a list of boundaries, such as ['inlet', 2]", Array.isArray, 'the values are not needed');

const residualOptions = allOf(
  knownData,
  optionsWith({
    dirichlet: boundaryNames,
    C0: aNumber,
    C1: aNumber,
    C2: aNumber,
    C3: aNumber,
    time: aNumber,
    forest: must('a Forest', (value) => value instanceof Forest),
    cellTerm: aFunction,
  }),
);

const heatOptions = allOf(objectWith({ timestep: aNumber }, 'an object of options with a timestep'), residualOptions);

const point: ArgumentCheck = (value, what) => listOf(aNumber)(isArrayLike(value) ? Array.from(value) : value, what);
const problemOptions = allOf(knownData, optionsWith({ dirichlet: byBoundary, over: aDomainName, at: point }));

const failed = ({ estimate }: Estimate): boolean => Number.isNaN(estimate);

export const ellipticEstimate = guard('ellipticEstimate', residual.ellipticEstimate, [aField, residualOptions], failed);
export const heatEstimate = guard('heatEstimate', residual.heatEstimate, [aField, aField, heatOptions], failed);
export const goalEstimate = guard('goalEstimate', goal.goalEstimate, [aField, problemOptions], failed);
export const guaranteedEstimate = guard(
  'guaranteedEstimate',
  guaranteed.guaranteedEstimate,
  [aField, problemOptions],
  failed,
);
