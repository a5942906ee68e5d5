/** How accurately a linear system must be solved for its error to stay hidden behind the discretisation's. */
import { scalarIntegral } from '../fem/cellwise.js';
import { widthOf } from '../fem/detail/rough-items.js';
import { formula } from '../formula/parse.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import type { Verdict } from './estimators.js';
import { normOf } from './options.js';

/** The size of the coefficient in the flux, as a mean in which the stiffest parts count most. */
function stiffnessOf({ details, macro }: Context): number {
  const size = formula`norm(${bind(details.conductivity, undefined)}) / sqrt(3)`;
  return scalarIntegral(macro, formula`${size}^2`, 4) / scalarIntegral(macro, size, 4);
}

const units = new WeakMap<Context, number>();

/** A residual estimate over this is an error in the energy norm. It is measured once in a run. */
function unitOfResiduals(context: Context): number {
  const { settings, macro } = context;
  const known = units.get(context);
  if (known !== undefined) return known;
  const stiffness = stiffnessOf(context);
  // The divergence's part in the estimate of a flow is not weighted by the viscosity.
  const root = Math.sqrt(settings.kind === 'stokes' ? Math.max(stiffness, 1 / stiffness) : stiffness);
  const unit = root * (normOf(settings) === 'L2' ? widthOf(macro) : 1);
  units.set(context, unit);
  return unit;
}

/**
 * The energy norm of an algebraic error that stays hidden behind an estimate; `energy` is that of the solution. It
 * allows for the L2 error, which is smaller than the H1 error by about the mesh size.
 */
export function hiddenBehind(context: Context, verdict: Verdict, dofs: number, energy: number): number {
  const { estimate, figures, guaranteed } = verdict;
  const error =
    figures?.goal === undefined
      ? estimate / (guaranteed ? 1 : unitOfResiduals(context))
      : energy * Math.min(1, estimate / Math.abs(figures.goal));
  return Number.isNaN(error) ? Infinity : 2e-3 * error * dofs ** (-1 / context.forest.mesh.dimension);
}
