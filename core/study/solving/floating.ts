/** What a user hears of a body, or a piece of one, that nothing holds: its load must balance, and its level is free. */
import { InputError } from '../../base/errors.js';
import { assembleVector, type Term } from '../../fem/assembly/assemble.js';
import type { Means } from '../../fem/means.js';
import type { Space } from '../../fem/space.js';
import { NOTICEABLE_IMBALANCE, PLAIN_IMBALANCE } from '../../fem/system/solver.js';
import type { Imbalance } from '../../fem/system/types.js';
import type { Discretisation } from '../../model/discretisation.js';
import type { Model } from '../../model/model.js';
import { nameOfPieces, someOf } from '../../model/piece-names.js';
import type { Monitor } from '../monitor.js';
import { hasNetFlux } from './net-flux.js';

function refuse({ body }: Model, pieces: readonly string[], fault: string): never {
  const cure = 'give it a Dirichlet or Robin condition, or join it to the rest';
  throw new InputError(`nothing holds ${someOf(pieces)}, ${fault}; ${cure}`, body.place);
}

/** A solid or a fluid could turn as well, unless it is periodic all round. */
export function refuseRigidMotion(model: Model, unknown: number, means: Means): void {
  const { spatial, conditions } = model.unknowns[unknown];
  const { mesh } = means.space;
  if (spatial && mesh.dimension > 1 && !(means.whole && conditions.length === 0))
    refuse(model, nameOfPieces(mesh, means.cells), 'so it can move rigidly');
}

/** `loadOf` gives the terms of an unknown's load, so that a finer rule can tell a true imbalance from quadrature's. */
export function judgeImbalance(
  discretisation: Discretisation,
  monitor: Monitor,
  { unknown, means, shares }: Imbalance,
  loadOf: (unknown: number, space: Space) => Term[],
): void {
  const { model, structure } = discretisation;
  const { name, exact, equation } = model.unknowns[unknown];
  if (equation.flux === undefined) {
    if (hasNetFlux(discretisation, means, shares))
      monitor.warn('the Dirichlet values let fluid in or out of a closed domain, so div u is a constant and not 0');
    return;
  }
  const { space } = means;
  const confirmed = (): Float64Array => {
    // With convection the discretisation has its part in a small imbalance, as it changes what the load must be orthogonal to.
    if (!structure.symmetric) return shares.map((share) => (Math.abs(share) > NOTICEABLE_IMBALANCE ? share : 0));
    const finer = loadOf(unknown, space).map((term) => ({ ...term, order: Math.min(term.order + 5, 40) }));
    return means.balance(assembleVector(finer, space));
  };
  const finer =
    exact === undefined && shares.some((share) => Math.abs(share) > 1e-9) ? confirmed() : shares.map(() => 0);
  const sizes = shares.map((share, at) => (Math.abs(share - finer[at]) < 0.1 * Math.abs(share) ? Math.abs(share) : 0));
  const isPlain = (size: number): boolean => size > PLAIN_IMBALANCE;
  const pieces = means.whole ? [] : nameOfPieces(space.mesh, means.cells);
  const unbalanced = pieces.filter((_, piece) =>
    sizes.subarray(piece * space.components, (piece + 1) * space.components).some(isPlain),
  );
  if (unbalanced.length > 0)
    refuse(model, unbalanced, 'and its source and boundary flux do not add up to 0, so there is no solution');
  // Places differ from mesh to mesh, and the warning is to come once.
  const loose = [...new Set(pieces.map((piece) => piece.replace(/ at \([^(]*$/, '').replace(/^the/, 'a')))];
  if (loose.length > 0)
    monitor.warn(`nothing holds ${someOf(loose)} of the mesh, so the level of ${name} there is arbitrary`);
  if (!sizes.some((size) => size > 1e-9)) return;
  const how = sizes.some(isPlain) ? 'they do not' : 'they nearly do';
  monitor.warn(
    `with no Dirichlet boundary, source and boundary flux must add up to 0; ${how}, so the mean of the source is corrected`,
  );
}
