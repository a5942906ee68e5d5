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

/** The algebraic error, in the energy norm, that an estimate hides. `energy` is that norm of the solution. */
export type Hidden = (verdict: Verdict, dofs: number, energy: number | undefined) => number | undefined;

/** It allows for the L2 error, which is smaller than the H1 error by about the mesh size. */
export function hiddenErrors(context: Context): Hidden {
  const { settings, forest } = context;
  let residualUnit: number | undefined;
  const unitOfResiduals = (): number => {
    const stiffness = stiffnessOf(context);
    // The divergence's part in the estimate of a flow is not weighted by the viscosity.
    const root = Math.sqrt(settings.kind === 'stokes' ? Math.max(stiffness, 1 / stiffness) : stiffness);
    return root * (normOf(settings) === 'L2' ? extentOf(forest.mesh) : 1);
  };
  return ({ estimate, figures, guaranteed }, dofs, energy) => {
    if (energy === undefined) return undefined;
    let error = estimate;
    if (figures?.goal !== undefined) error = energy * Math.min(1, estimate / Math.abs(figures.goal));
    else if (!guaranteed) error /= residualUnit ??= unitOfResiduals();
    return Number.isFinite(error) ? 2e-3 * error * dofs ** (-1 / forest.mesh.dimension) : undefined;
  };
}
