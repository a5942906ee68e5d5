/** From keys to the options of the solver, the marking and the loop. */
import { type Marker, marker, type Strategy } from '../adapt/marking.js';
import type { LoopLimits } from '../adapt/stationary.js';
import { withPlace } from '../base/errors.js';
import type { Weights } from '../estimate/residual.js';
import type { NormName } from '../fem/norms.js';
import { looseTolerance } from '../linalg/failure.js';
import {
  type LinearSystem,
  type Method,
  type Preconditioner,
  type SolverOptions,
  type SolverReport,
  solveLinear,
} from '../linalg/solve.js';
import type { Context } from './context.js';
import type { Settings } from './settings.js';

function solverOptions(settings: Settings): SolverOptions {
  const preconditioner = settings.has('solver precon') ? settings.choice('solver precon') : undefined;
  const fixedSsor = preconditioner === 'ssor-fixed';
  return {
    method: settings.choice('solver')?.replace('(k)', '') as Method | undefined,
    preconditioner: (fixedSsor ? 'ssor' : preconditioner) as Preconditioner | undefined,
    tolerance: settings.optionalNumber('solver tolerance'),
    relativeTolerance: settings.optionalNumber('solver relative tolerance'),
    maxIterations: settings.optionalNumber('solver max iteration'),
    restart: settings.optionalNumber('solver restart') || undefined,
    ssorOmega: fixedSsor ? 1 : settings.number('precon ssor omega'),
    ssorIterations: fixedSsor ? 3 : settings.number('precon ssor iter'),
    iluLevel: settings.number('precon ilu(k)'),
  };
}

export function usesMultigrid(settings: Settings): boolean {
  const { method, preconditioner = 'multigrid' } = solverOptions(settings);
  return method !== 'direct' && preconditioner === 'multigrid';
}

export const namesSolver = (settings: Settings): boolean => settings.has('solver') || settings.has('solver precon');

/** Whether the file leaves the solver's accuracy to us. */
export const choosesAccuracy = (settings: Settings): boolean =>
  !settings.has('solver tolerance') && !settings.has('solver relative tolerance');

export function solveSystem(
  { settings, watch, inform, warn, equation }: Context,
  system: LinearSystem,
  extra: SolverOptions = {},
): SolverReport {
  const options = { ...solverOptions(settings), ...extra };
  const report = watch.time('solve', () => solveLinear(system, options));
  // The last steps of Newton's method have small right-hand sides in any units.
  const loose = equation.nonlinear ? undefined : looseTolerance(report, options);
  if (loose) warn(withPlace(loose, settings.place('solver tolerance') ?? {}));
  const info = settings.number('solver info');
  if (info >= 4)
    for (const [i, residual] of report.history.entries())
      inform(`  iteration ${i}: residual ${residual.toExponential(3)}`);
  if (info >= 1) {
    const { method, preconditioner, iterations, residual } = report;
    inform(
      `${method} with preconditioner ${preconditioner}: ${iterations} iterations, residual ${residual.toExponential(3)}`,
    );
  }
  return report;
}

export const normOf = (settings: Settings): NormName =>
  settings.kind === 'heat' ? 'L2' : (settings.choice('error norm') as NormName);

export function weightsOf({ settings, order }: Context): Weights & { readonly C2: number } {
  const [C0, C1, C2] = [0, 1, 2].map((i) => settings.number(`estimator C${i}`));
  return { norm: normOf(settings), C0, C1, C2, order };
}

/** The marker of the loop whose keys begin with `prefix`; undefined when it is not to adapt. */
export function markerOf({ settings, forest, inform, warn }: Context, prefix: string): Marker | undefined {
  const number = (name: string): number | undefined => settings.optionalNumber(`${prefix}->${name}`);
  const strategy = settings.choice(`${prefix}->strategy`) as Strategy;
  if (number('p') !== 2) warn(`${prefix}->p is ${number('p')}, but the estimators set it to 2`);
  if (strategy === 'none') return undefined;
  const mark = marker(
    {
      strategy,
      refineBisections: number('refine_bisections'),
      coarseBisections: number('coarse_bisections'),
      coarsenAllowed: settings.flag(`${prefix}->coarsen_allowed`),
      theta: number('theta'),
      msGamma: number('MS_gamma'),
      msGammaC: number('MS_gamma_c'),
      esTheta: number('ES_theta'),
      esThetaC: number('ES_theta_c'),
      gersThetaStar: number('GERS_theta_star'),
      gersNu: number('GERS_nu'),
      gersThetaC: number('GERS_theta_c'),
    },
    forest.mesh.dimension,
  );
  const info = settings.number(settings.has(`${prefix}->info`) ? `${prefix}->info` : 'adapt->info');
  return (estimate, tolerance) => {
    // In time the mesh is marked at every step, where global refinement would never end.
    const isMet = estimate.estimate <= tolerance;
    // Nobody has asked for uniform meshes if the strategy is the default, and they would not reach a small feature.
    const seeks = !settings.has(`${prefix}->strategy`) && Boolean(estimate.doubt?.cells.length);
    const content = strategy === 'global' && (isMet || seeks);
    const marks = content ? new Int8Array(estimate.indicators.length) : mark(estimate, tolerance);
    if (info >= 3) {
      const [finer, coarser] = [1, -1].map((sign) => marks.filter((m) => Math.sign(m) === sign).length);
      inform(`of ${marks.length} elements, ${finer} are marked for refinement and ${coarser} for coarsening`);
    }
    return marks;
  };
}

export function limitsOf(
  settings: Settings,
  prefix: string,
  tolerance = settings.number('adapt->tolerance'),
): LoopLimits {
  return {
    tolerance: settings.optionalNumber(`${prefix}->tolerance`) ?? tolerance,
    maxIterations: settings.number(`${prefix}->max_iteration`),
    maxDofs:
      settings.optionalNumber(`${prefix}->max_dofs`) ??
      settings.optionalNumber('adapt->max_dofs') ??
      Number.POSITIVE_INFINITY,
  };
}
