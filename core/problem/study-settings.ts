/** From keys to the settings that every Study has, and to those of a stationary one. */
import type { Constants } from '../model/residual-estimator.js';
import type {
  Adaptation,
  LinearSettings,
  NewtonSettings,
  StationarySettings,
  StudySettings,
} from '../study/settings.js';
import { ADAPT, ESTIMATOR, type LoopKeys } from './keys/adaptation.js';
import { BODY } from './keys/body.js';
import { NEWTON, SOLVER } from './keys/solvers.js';
import type { ProblemFile } from './problem-file.js';

function linearSettings(file: ProblemFile): LinearSettings {
  const { method, preconditioner, restart, info, ...options } = file.read(SOLVER);
  const chosen =
    preconditioner === 'ssor-fixed'
      ? ({ preconditioner: 'ssor', ssorOmega: 1, ssorIterations: 3 } as const)
      : { preconditioner };
  return {
    // A preconditioner that nobody has named may give way to a factorisation.
    options: {
      ...options,
      method: method === 'gmres(k)' ? 'gmres' : method,
      restart: restart || undefined,
      ...(file.has(SOLVER.preconditioner) && chosen),
    },
    info,
    tolerancePlace: file.placeOf(SOLVER.tolerance),
  };
}

function newtonSettings(file: ProblemFile): NewtonSettings {
  const { tolerance = 0, maxSteps, halvings, info } = file.read(NEWTON);
  const search = file.has(NEWTON.halvings) ? 'none' : file.has(NEWTON.maxSteps) ? 'limited' : 'full';
  return { tolerance, tolerancePlace: file.placeOf(NEWTON.tolerance), maxSteps, halvings, search, verbose: info >= 1 };
}

/** `share` is the loop's tolerance if it has no line for that. */
export function adaptationOf(file: ProblemFile, keys: LoopKeys, share = 0): Adaptation {
  const { tolerance = share, maxIterations, maxDofs, power, info, ...marking } = file.read(keys);
  if (power !== 2) file.warn(`${keys.power.name} is ${power}, but the estimators set it to 2`);
  return {
    marking,
    chosen: file.has(keys.strategy),
    limits: { tolerance, maxIterations, maxDofs: maxDofs ?? file.value(ADAPT.maxDofs) ?? Number.POSITIVE_INFINITY },
    verbose: (file.has(keys.info) ? info : file.value(ADAPT.info)) >= 3,
  };
}

export function studySettings(file: ProblemFile, degree: number, norm: Constants['norm']): StudySettings {
  const { C0, C1, C2, C3 } = file.read(ESTIMATOR);
  return {
    refinements: file.value(BODY.refinements),
    order: file.value(BODY.order) ?? 2 * degree + 2,
    constants: { norm, C0, C1, C2, C3 },
    linear: linearSettings(file),
    newton: newtonSettings(file),
  };
}

export const stationarySettings = (file: ProblemFile, degree: number): StationarySettings => ({
  ...studySettings(file, degree, file.value(ESTIMATOR.norm)),
  estimator: file.value(ESTIMATOR.kind),
  adaptation: adaptationOf(file, ADAPT),
});
