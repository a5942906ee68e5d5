/** An incompressible flow in a closed domain needs the integral of g . normal over the boundary to be 0. */
import { cellIntegrals } from '../../fem/cellwise.js';
import { firstSide } from '../../fem/macros.js';
import type { Means } from '../../fem/means.js';
import { sidesAsDomain } from '../../fem/sides.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import { looksCurved } from '../../mesh/creases.js';
import type { Discretisation } from '../../model/discretisation.js';
import { evaluatedAt } from '../../model/names.js';

/** The share of the flow through the boundary that may be left over. Straight sides in place of curves leave more. */
const [STRAIGHT, CURVED] = [1e-3, 3e-2];

/**
 * Whether the Dirichlet values of an enclosed flow have a net flux. `shares` are those of their interpolant, piece by
 * piece. That has some wherever the values jump, as at the corners of a lid, so the formulas themselves decide.
 */
export function hasNetFlux({ model, conditions, survey }: Discretisation, means: Means, shares: Float64Array): boolean {
  const { mesh } = means.space;
  if (model.unknowns[0].exact || !shares.some((share) => Math.abs(share) > STRAIGHT)) return false;
  if (survey.on(mesh).unresolved.length > 0) return false;
  const walls = conditions.on(mesh).flatMap(({ domain, fixed }) => (fixed ? [{ domain, value: fixed.value }] : []));
  const byCell = (order: number, density: (velocity: Formula) => Formula): Float64Array[] =>
    walls.map(({ domain, value }) => {
      const members = domain.dimension === mesh.dimension - 1 ? domain.members : [];
      const region = sidesAsDomain(
        mesh,
        'walls',
        members.filter((side) => mesh.neighbours[side] < 0),
      );
      return cellIntegrals({ region, order, integrand: density(firstSide(evaluatedAt(value))) });
    });
  const { labels } = means.cells;
  const byPiece = (lists: Float64Array[]): Float64Array => {
    const sums = new Float64Array(shares.length);
    for (const list of lists) for (const [cell, piece] of labels.entries()) if (piece >= 0) sums[piece] += list[cell];
    return sums;
  };
  const [fine, ...coarse] = [19, 12, 9].map((order) => byCell(order, (g) => formula`dot(${g}, normal)`));
  const gaps = coarse.flatMap((lists) =>
    lists.map((list, w) => list.map((flux, cell) => Math.abs(flux - fine[w][cell]))),
  );
  const curved = model.body.curves.length > 0 || looksCurved(model.body.mesh, new Set());
  // A wall that slides along a curve crosses the straight sides a little.
  const through = byCell(9, (g) => formula`abs(dot(${g}, normal)) + ${curved ? 0.1 : 1e-8} * norm(${g})`);
  const [net, unsure, whole] = [fine, gaps, through].map(byPiece);
  return net.some((flux, piece) => Math.abs(flux) > 2 * unsure[piece] + (curved ? CURVED : STRAIGHT) * whole[piece]);
}
