/** How accurately a linear system must be solved for its error to stay hidden behind the discretisation's. */
import { scalarIntegral } from '../fem/cellwise.js';
import { squared } from '../fem/norms.js';
import { formula } from '../formula/parse.js';
import { list } from '../formula/tree.js';
import { extentOf } from '../mesh/geometry.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import type { Verdict } from './estimators.js';
import { normOf } from './options.js';

/** The mean size of the coefficient in the flux, in which the stiffest parts count most. */
function stiffnessOf({ equation, forest: { mesh } }: Context): number {
  const axes = [formula`x`, formula`y`, formula`z`].slice(0, mesh.worldDimension);
  const slope = axes.reduce((sum, axis) => formula`${sum} + ${axis}`);
  const u = equation.shape.length === 0 ? slope : list(Array.from({ length: equation.shape[0] }, () => slope));
  const flux = bind(equation.flux(u), u);
  return scalarIntegral(mesh, squared(flux), 1) / scalarIntegral(mesh, formula`abs(ddot(${flux}, grad(${u})))`, 1);
}

const units = new WeakMap<Context, number>();

/** A residual estimate over this is an error in the energy norm. It is measured once in a run. */
function unitOfResiduals(context: Context): number {
  const { settings, forest } = context;
  const known = units.get(context);
  if (known !== undefined) return known;
  const stiffness = stiffnessOf(context);
  // The divergence's part in the estimate of a flow is not weighted by the viscosity.
  const root = Math.sqrt(settings.kind === 'stokes' ? Math.max(stiffness, 1 / stiffness) : stiffness);
  const unit = root * (normOf(settings) === 'L2' ? extentOf(forest.mesh) : 1);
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
