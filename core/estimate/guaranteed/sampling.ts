/**
 * Polynomials fitted to data on cells or sides, and what samples can tell about the rest. A fit is linear: one matrix
 * takes the samples f_q to coefficients, another takes those back to values p_q, and the misfit is the sum of w_q (f_q
 * - p_q)^2.
 *
 * Near a singularity like r^-a in d dimensions, the misfit of the pieces of size h falls like h^(d - 2a). So its slope
 * under repeated halving (Maubach, SIAM J. Sci. Comput., 1995) tells whether the data is square-integrable. That is
 * evidence and no proof, and it is used only to refuse a bound.
 */
import { InputError } from '../../base/errors.js';
import { pointText } from '../../base/numbers.js';
import { remembered } from '../../base/remembered.js';
import { CELLS, SIMPLICES } from '../../element/cells.js';
import type { Points } from '../../element/element.js';
import { lagrange } from '../../element/lagrange.js';
import { Scope } from '../../fem/assembly/environment.js';
import { type Group, pick } from '../../fem/assembly/groups.js';
import { sampleScalars } from '../../fem/assembly/job.js';
import type { Shard } from '../../fem/assembly/shards.js';
import { expandFormula } from '../../formula/expand.js';
import type { Scalar } from '../../formula/graph.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import type { SampleFit } from '../../kernels/equilibrate.js';
import { dot, range } from '../../kernels/equilibrate-cells.js';
import { kernels } from '../../kernels/kernels.js';
import { allocate } from '../../kernels/memory.js';
import { meanRule, modesOf } from './modes.js';

/** An assumption of the bound does not hold. */
export class NoBound extends InputError {
  constructor(
    readonly because: string,
    /** Whether a finer mesh may meet it. */
    readonly passing = false,
  ) {
    super(`there is no upper bound on the error, as ${because}`);
  }
}

export type Fitter = Pick<SampleFit, 'size' | 'projection' | 'evaluation' | 'weights'> & { readonly points: Points };
export type Fitted = Pick<SampleFit, 'coefficients' | 'misfits'>;

/** The L2 projection by a Gauss rule, as nodal values and the mean square of the rest. */
export const projector = remembered((d: number, degree: number, order: number): Fitter => {
  const { points, weights } = meanRule(d, order);
  const element = lagrange(SIMPLICES[d], degree);
  const [atNodes, atPoints] = [element.nodes, points].map((all) => all.map((point) => modesOf(d, degree)(point)));
  const projection = Float64Array.from(
    atNodes.flatMap((node) => atPoints.map((row, q) => weights[q] * dot(node, row))),
  );
  const evaluation = element.tabulate(points);
  return { points, size: element.size, projection, evaluation, weights: Float64Array.from(weights) };
});

export const scalarsOf = (group: Group, term: Formula): readonly Scalar[] =>
  expandFormula(term, new Scope(group).env).items;

/** A formula's entries at each point of each item. */
export function sample(group: Group, term: Formula, points: Points): Float64Array {
  const scope = new Scope(group);
  return sampleScalars(scope, points, expandFormula(term, scope.env).items);
}

/** How many samples are held at once. */
const SLAB = 1 << 21;

/** The group in parts, each with its first item, for `width` samples per item. */
export function* slabs(group: Group, width: number): Generator<[Group, number]> {
  const most = Math.ceil(SLAB / width);
  if (group.count <= most) return yield [group, 0];
  for (let first = 0; first < group.count; first += most) {
    const items = new Int32Array(Math.min(most, group.count - first));
    for (let i = 0; i < items.length; i++) items[i] = first + i;
    yield [pick(group, items), first];
  }
}

export function fitItems(group: Group, term: Formula, fitter: Fitter): Fitted {
  const { size, points } = fitter;
  const [coefficients, misfits] = [size, 1].map((width) => allocate(Float64Array, width * group.count));
  for (const [part, first] of slabs(group, points.length)) {
    kernels().fitSamples({
      ...fitter,
      samples: sample(part, term, points),
      coefficients: coefficients.subarray(first * size, (first + part.count) * size),
      misfits: misfits.subarray(first, first + part.count),
    });
  }
  return { coefficients, misfits };
}

const POSITION = formula`[x, y, z]`;

/** The centre of an item, for a message. */
export function placeOf(group: Group, item: number): string {
  const centre = sample(pick(group, Int32Array.of(item)), POSITION, [CELLS[group.kind].centre]);
  return pointText(centre.subarray(0, group.placements[0].mesh.worldDimension));
}

/** How far some points, with `width` coordinates each, are from the first of them and from the origin. */
export function spreadOf(coordinates: Float64Array, width: number): { extent: number; reach: number } {
  let extent = 0;
  let reach = 0;
  for (let at = 0; at < coordinates.length; at += width) {
    for (let i = 0; i < width; i++) {
      extent = Math.max(extent, Math.abs(coordinates[at + i] - coordinates[i]));
      reach = Math.max(reach, Math.abs(coordinates[at + i]));
    }
  }
  return { extent, reach };
}

export const sizeOf = (group: Group, item: number): ReturnType<typeof spreadOf> =>
  spreadOf(sample(pick(group, Int32Array.of(item)), POSITION, CELLS[group.kind].vertices), 3);

/** The places of about the `count` largest of some values that are not negative, those that are not finite included. */
export function largest(values: Float64Array, count: number): Int32Array {
  // A threshold from a sample of the values spares the sorting of them all.
  const stride = Math.ceil(values.length / Math.max(4096, (16 * values.length) / count));
  const some = Float64Array.from({ length: Math.ceil(values.length / stride) }, (_, i) => values[i * stride]).sort();
  const threshold = some[Math.max(0, some.length - Math.ceil(count / stride))];
  const above: number[] = [];
  const level: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (!(values[i] <= threshold)) above.push(i);
    else if (values[i] === threshold && level.length < count) level.push(i);
  }
  const key = (i: number): number => (Number.isFinite(values[i]) ? values[i] : Number.MAX_VALUE);
  return Int32Array.from([...above.sort((i, j) => key(j) - key(i)), ...level].slice(0, count));
}

/** Halves every edge, by Maubach's bisection. */
function split(piece: Shard, edge = piece.corners.length - 1): Shard[] {
  if (edge === 0) return [piece];
  const { corners } = piece;
  const rest = [corners[0].map((x, i) => (x + corners[edge][i]) / 2), ...corners.slice(edge + 1)];
  return [0, 1].flatMap((first) =>
    split({ corners: [...corners.slice(first, edge + first), ...rest], share: piece.share / 2 }, edge - 1),
  );
}

/** How many pieces are followed, and through how many halvings. */
const [FOLLOWED, LEVELS] = [12, 24];

/**
 * Halves an item again and again, following the pieces where a fit misses most. Returns the power of the pieces' size
 * with which the squared misfit, summed over the item, falls in the end: 0 or less if the data is not square-integrable
 * and 1 at a jump. Once it has clearly fallen faster than the power `enough`, the answer is Infinity.
 */
export function misfitDecay(group: Group, item: number, term: Formula, fitter: Fitter, enough: number): number {
  const one = pick(group, Int32Array.of(item));
  const { vertices, dimension } = CELLS[group.kind];
  const { extent, reach } = sizeOf(group, item);
  // Smaller pieces would drown in the rounding of their coordinates.
  const levels = Math.min(LEVELS, Math.floor(Math.log2(extent / reach)) + 42);
  const history: number[] = [];
  for (let pieces: Shard[] = [{ corners: vertices, share: 1 }]; history.length < levels; ) {
    const points = pieces.flatMap(({ corners: [origin, ...others] }) =>
      fitter.points.map((point) =>
        origin.map((x, i) => others.reduce((sum, to, a) => sum + point[a] * (to[i] - x), x)),
      ),
    );
    const misfits = new Float64Array(pieces.length);
    const coefficients = new Float64Array(pieces.length * fitter.size);
    kernels().fitSamples({ ...fitter, samples: sample(one, term, points), coefficients, misfits });
    // A point may fall right on a singularity, which says nothing of its strength.
    const parts = pieces.map(({ share }, i) => (Number.isFinite(misfits[i]) ? share * misfits[i] : 0));
    const sum = parts.reduce((a, b) => a + b);
    history.push(Math.log2(sum));
    if (sum === 0 || Math.log2(sum) + enough * (history.length - 1) < history[0] - 12) return Number.POSITIVE_INFINITY;
    // Systematic sampling: a piece that is kept also stands for those that are dropped.
    let passed = 0.5;
    pieces = pieces.flatMap(({ corners, share }, i) => {
      const before = Math.floor(passed);
      const due = (FOLLOWED * parts[i]) / sum;
      passed += due;
      return Math.floor(passed) > before ? split({ corners, share: share / Math.min(due, 1) }, dimension) : [];
    });
  }
  // The slope is the mean fall from the middle third of the history to the last, which evens out the sampling.
  const span = Math.floor(history.length / 3);
  if (span < 2) return Number.POSITIVE_INFINITY;
  return range(span).reduce((sum, i) => sum + history[levels - 1 - span - i] - history[levels - 1 - i], 0) / span ** 2;
}
