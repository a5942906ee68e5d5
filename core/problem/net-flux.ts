import { cellIntegrals } from '../fem/cellwise.js';
import { firstSide } from '../fem/macros.js';
import type { Means } from '../fem/means.js';
import { sidesAsDomain } from '../fem/sides.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import { looksCurved } from '../mesh/creases.js';
import type { Context } from './context.js';
import { bind } from './equation.js';

/** The share of the flow through the boundary that may be left over. Straight sides in place of curves leave more. */
const [STRAIGHT, CURVED] = [1e-3, 3e-2];

/**
 * Warns if the Dirichlet values of an enclosed flow have a net flux. `shares` are those of their interpolant, piece by
 * piece. That has some wherever the values jump, as at the corners of a lid, so the formulas themselves decide.
 */
export function doubtNetFlux(context: Context, means: Means, shares: Float64Array): void {
  const { equation, settings, details, macro, warn } = context;
  const { mesh } = means.space;
  if (equation.exact || !shares.some((share) => Math.abs(share) > STRAIGHT)) return;
  if (details.on(mesh).hidden.length > 0) return;
  const walls = equation.conditions(mesh).filter(({ essential }) => essential);
  const byCell = (order: number, density: (velocity: Formula) => Formula): Float64Array[] =>
    walls.map(({ domain, value }) => {
      const members = domain.dimension === mesh.dimension - 1 ? domain.members : [];
      const region = sidesAsDomain(
        mesh,
        'walls',
        members.filter((side) => mesh.neighbours[side] < 0),
      );
      return cellIntegrals({ region, order, integrand: density(firstSide(bind(value, undefined))) });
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
  const curved = settings.has('level set') || looksCurved(macro, new Set());
  // A wall that slides along a curve crosses the straight sides a little.
  const through = byCell(9, (g) => formula`abs(dot(${g}, normal)) + ${curved ? 0.1 : 1e-8} * norm(${g})`);
  const [net, unsure, whole] = [fine, gaps, through].map(byPiece);
  if (net.some((flux, piece) => Math.abs(flux) > 2 * unsure[piece] + (curved ? CURVED : STRAIGHT) * whole[piece])) {
    warn('the Dirichlet values let fluid in or out of a closed domain, so div u is a constant and not 0');
  }
}
