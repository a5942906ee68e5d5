/**
 * How accurately a linear system must be solved for its error not to show beside the discretisation's (Arioli, Numer.
 * Math. 97, 2004). Both are compared in the energy norm, into which a residual estimate is converted by the size of the
 * coefficient.
 */
import { scalarIntegral } from '../fem/cellwise.js';
import { widthOf } from '../fem/detail/rough-items.js';
import type { NormName } from '../fem/norms.js';
import { formula } from '../formula/parse.js';
import { stiffnessOf } from '../model/data-survey.js';
import type { Model } from '../model/model.js';
import { evaluatedAt } from '../model/names.js';
import type { Verdict } from './estimators/verdict.js';

/** A residual estimate over this is an error in the energy norm. */
function unitOfResiduals(model: Model, norm: NormName): number {
  const { mesh } = model.body;
  const size = formula`norm(${evaluatedAt(stiffnessOf(model))}) / sqrt(3)`;
  // A mean in which the stiffest parts count most.
  const stiffness = scalarIntegral(mesh, formula`${size}^2`, 4) / scalarIntegral(mesh, size, 4);
  // A constraint's part in the estimate, such as the divergence of a flow, is not weighted by the viscosity.
  const isConstrained = model.unknowns.some(({ equation }) => !equation.flux);
  return (
    Math.sqrt(isConstrained ? Math.max(stiffness, 1 / stiffness) : stiffness) * (norm === 'L2' ? widthOf(mesh) : 1)
  );
}

/**
 * Gives the energy norm of an algebraic error that is harmless beside an estimate; `energy` is that of the solution. It
 * allows for the L2 error, which is smaller than the H1 error by about the mesh size.
 */
export function tolerableErrors(
  model: Model,
  norm: NormName,
): (verdict: Verdict, dofs: number, energy: number) => number {
  let unit: number | undefined;
  return ({ estimate, figures, guaranteed }, dofs, energy) => {
    unit ??= unitOfResiduals(model, norm);
    const error =
      figures?.goal === undefined
        ? estimate / (guaranteed ? 1 : unit)
        : energy * Math.min(1, estimate / Math.abs(figures.goal));
    return Number.isNaN(error) ? Infinity : 2e-3 * error * dofs ** (-1 / model.body.mesh.dimension);
  };
}
