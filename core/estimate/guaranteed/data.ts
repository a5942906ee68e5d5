/**
 * The diffusion, the source and the Neumann data as the equilibration takes them. A flux of degree p can balance only
 * polynomials of degree p, so data f is split into its L2 projection P f and a rest. The rest has the mean 0 on each
 * item, and by Poincare's inequality it adds no more than
 *
 *   (h_K / pi) ||f - P f||_K
 *
 * to the bound (Payne and Weinberger, Arch. Rational Mech. Anal., 1960; Bebendorf, Z. Anal. Anwend., 2003). So that
 * norm must not be underestimated, and most of this file sees to that. The diffusion must be constant in each cell,
 * which makes A grad u_h a polynomial.
 */
import { LIMITS } from '../../base/limits.js';
import { CELLS, SIMPLICES } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { Scope } from '../../fem/assembly/environment.js';
import { type Group, groupsOf, pick } from '../../fem/assembly/groups.js';
import { sampleScalars } from '../../fem/assembly/job.js';
import type { Constraint } from '../../fem/constraints.js';
import { survey } from '../../fem/detail/survey.js';
import type { Survey } from '../../fem/detail/types.js';
import { flatten } from '../../fem/macros.js';
import { expandFormula } from '../../formula/expand.js';
import { constant, type Formula, list } from '../../formula/tree.js';
import { type Equilibration, orderCode } from '../../kernels/equilibrate.js';
import { apply, range } from '../../kernels/equilibrate-cells.js';
import { allocate } from '../../kernels/memory.js';
import type { Mesh } from '../../mesh/mesh.js';
import { projectRoughItems } from './closeup.js';
import { meanRule } from './modes.js';
import {
  type Fitted,
  fitItems,
  largest,
  misfitDecay,
  NoBound,
  placeOf,
  projector,
  sample,
  scalarsOf,
  sizeOf,
  slabs,
} from './sampling.js';
import { nodalMoments, nodeOrders } from './tables.js';

/** Entries that differ by less than this share are equal but for rounding. */
const ROUNDING = 1e-13;

/** The columns of A as one vector, from the function that applies it to a gradient. */
export const columnsOf = (d: number, apply: (gradient: Formula) => Formula): Formula =>
  flatten(list(range(d).map((i) => apply(list(range(d).map((j) => constant(Number(i === j))))))));

function requireConstant(group: Group, columns: Formula): void {
  const { vertices, centre, dimension: d } = CELLS[group.kind];
  // A jump that crosses a cell separates two of its corners, unless it is curved.
  const points = [
    ...vertices.map((vertex) => vertex.map((x, i) => x + 1e-4 * (centre[i] - x))),
    ...meanRule(d, group.count < 1000 ? 8 : 2).points,
  ];
  for (const [part, first] of slabs(group, points.length * d * d)) {
    const scope = new Scope(part);
    const varying = [...new Set(expandFormula(columns, scope.env).items)].filter((item) => item.degree > 0);
    if (varying.length === 0) return;
    const values = sampleScalars(scope, points, varying);
    const [width, length] = [varying.length, varying.length * points.length];
    for (let at = 0; at < values.length; at += length) {
      for (let i = width; i < length; i++) {
        if (Math.abs(values[at + i] - values[at + i - width]) <= ROUNDING * Math.abs(values[at + i])) continue;
        throw new NoBound(`the diffusion varies within the element at ${placeOf(group, first + at / length)}`, true);
      }
    }
  }
}

/** A for each cell, or once if it is the same in all. */
export function diffusionOn(mesh: Mesh, columns: Formula): Float64Array {
  const [group] = groupsOf(mesh);
  const d = mesh.dimension;
  const entries = scalarsOf(group, columns);
  let values: Float64Array = Float64Array.from(entries, (entry) => entry.value);
  if (values.some(Number.isNaN)) {
    requireConstant(group, columns);
    const data = [{ name: 'the diffusion', term: columns, shownBy: 'cells' } as const];
    const [cell] = survey([{ region: mesh, data }], { order: 2, degree: 1, complete: true }).cells.keys();
    if (cell !== undefined)
      throw new NoBound(`the diffusion may vary within the element at ${placeOf(group, cell)}`, true);
    values = sample(group, columns, [CELLS[group.kind].centre]);
  }
  for (let i = 0; i < d; i++) {
    for (let j = 0; j < i; j++) {
      for (let at = 0; at < values.length; at += d * d) {
        const size = Math.abs(values[at + i * d + i]) + Math.abs(values[at + j * d + j]);
        if (Math.abs(values[at + i * d + j] - values[at + j * d + i]) > ROUNDING * size) {
          throw new NoBound('the diffusion is not symmetric');
        }
      }
    }
  }
  return values;
}

/** How many samples are spent on a closer look at the items where a fit is worst. */
const CLOSER_LOOK = 1 << 17;

export interface DataAccuracy {
  readonly degree: number;
  readonly order: number;
  /** What rounding may do to A u. Data that stands for less, such as a source derived from a harmonic u, is noise. */
  readonly noise: number;
  /** Of the source and the Neumann value. */
  readonly detail: Survey;
}

/** The L2 projection of data on each item, with the mean square of the rest. Data that is 0 gives nothing. */
export function project(group: Group, term: Formula, accuracy: DataAccuracy, what: string): Fitted | undefined {
  const fitted = projectBySamples(group, term, accuracy, what);
  if (fitted) projectRoughItems(group, term, accuracy.degree, accuracy.detail, fitted);
  return fitted;
}

/**
 * Projects by a Gauss rule, and again by a much finer one on the items with the largest misfits. Where the two
 * disagree, the data may be singular. If it is not even square-integrable there is no bound.
 */
function projectBySamples(
  group: Group,
  term: Formula,
  { degree, order, noise }: DataAccuracy,
  what: string,
): Fitted | undefined {
  const d = CELLS[group.kind].dimension;
  const [scalar] = scalarsOf(group, term);
  if (scalar.value === 0) return undefined;
  if (scalar.degree <= degree || d === 0) {
    const coefficients = sample(group, term, lagrange(group.kind, degree).nodes);
    return { coefficients, misfits: allocate(Float64Array, group.count) };
  }
  const fitted = fitItems(group, term, projector(d, degree, order));
  // The rule is exact for the square of such a polynomial.
  if (2 * scalar.degree <= order) return fitted;

  const finer = projector(d, degree, Math.min(Math.max(order + 4, [0, 38, 30, 18][d]), LIMITS.quadratureDegree));
  const worst = largest(fitted.misfits, Math.ceil(CLOSER_LOOK / finer.points.length));
  const { coefficients, misfits } = fitItems(pick(group, worst), term, finer);
  const unsettled = new Float64Array(worst.length);
  for (const [i, item] of worst.entries()) {
    const own = coefficients.subarray(i * finer.size, (i + 1) * finer.size);
    const change = Math.abs(misfits[i] - fitted.misfits[item]);
    if (!Number.isFinite(change)) throw new NoBound(`${what} is not finite near ${placeOf(group, item)}`);
    if (change > 0.1 * misfits[i] + 1e-20 * own[0] ** 2) unsettled[i] = misfits[i];
    fitted.coefficients.set(own, item * finer.size);
    fitted.misfits[item] = misfits[i];
  }
  for (const i of largest(unsettled, 3)) {
    // A source stands for two derivatives of A u and a flux for one, which tells the size of their rounding.
    const derivatives = d === group.placements[0].mesh.dimension ? 2 : 1;
    if (unsettled[i] === 0 || Math.sqrt(unsettled[i]) * sizeOf(group, worst[i]).extent ** derivatives <= 100 * noise)
      continue;
    if (misfitDecay(group, worst[i], term, projector(d, 1, 4), 0) > 0.05) continue;
    throw new NoBound(`${what} does not seem to be square-integrable near ${placeOf(group, worst[i])}`);
  }
  return fitted;
}

/** The local vertices of a side's cell that are the vertices of the item, in the item's order. */
export function cornersOf({ placements: [{ turns, mesh }] }: Group, item: number): number[] {
  const turn = turns?.[item] ?? 0;
  const [opposite, first, second] = [turn & 3, (turn >> 2) & 3, turn >> 4];
  return [first, second, 6 - opposite - first - second].slice(0, mesh.dimension);
}

type NaturalData = Pick<Equilibration, 'naturalSides' | 'naturalMoments' | 'naturalMisfits'>;

/**
 * The moments of the given flux on each Neumann side, with the side's vertices in rising order as the kernel has them.
 */
export function naturalData(mesh: Mesh, conditions: readonly Constraint[], accuracy: DataAccuracy): NaturalData {
  const { degree } = accuracy;
  const d = mesh.dimension;
  const { size } = lagrange(SIMPLICES[d - 1], degree);
  const count = conditions.reduce((sum, { domain }) => sum + domain.members.length, 0);
  const data = {
    naturalSides: new Int32Array(count),
    naturalMoments: new Float64Array(count * size),
    naturalMisfits: new Float64Array(count),
  };
  const [orders, toMoments] = [nodeOrders(d - 1, degree), nodalMoments(d - 1, degree)];
  let first = 0;
  for (const { domain, value } of conditions) {
    for (const group of groupsOf(domain, true)) {
      const sides = group.members as Int32Array;
      data.naturalSides.set(sides, first);
      first += sides.length;
      const fitted = project(group, value, accuracy, 'the Neumann value');
      if (fitted === undefined) continue;
      const scope = new Scope(group);
      const { centre, measure } = CELLS[group.kind];
      const measures = sampleScalars(scope, [centre], [scope.env.measure]);
      for (let item = 0, at = first - sides.length; item < sides.length; item++, at++) {
        const cell = mesh.cellVertices(Math.floor(sides[item] / (d + 1)));
        const vertices = cornersOf(group, item).map((corner) => cell[corner]);
        const code = orderCode(range(d).sort((i, j) => vertices[i] - vertices[j]));
        const area = measure * measures[item];
        const nodal = range(size).map((i) => area * fitted.coefficients[item * size + orders[code * size + i]]);
        data.naturalMoments.set(apply(toMoments, nodal), at * size);
        data.naturalMisfits[at] = area * Math.sqrt(fitted.misfits[item]);
      }
    }
  }
  return data;
}
