/**
 * Compares what shards show of the data with what the rule, the nodes and the cells do. If [low, high] is the range of
 * the values that the mesh shows in and round an item, then
 *
 *   mass = sum over the items of the integral of max(0, low - data, data - high), plus what even the shards may miss,
 *
 * measures what it does not show. The thresholds on that mass are this project's own choice, and rest on no theorem.
 * They decide when to refine or to warn, and enter no bound.
 */
import { CELLS } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import type { Scalar } from '../../formula/graph.js';
import type { Scope } from '../assembly/environment.js';
import { sampleScalars } from '../assembly/job.js';
import type { ItemPoints, Point } from '../assembly/points.js';
import { forPoints, type Shard } from '../assembly/shards.js';
import type { Background, Patch } from './subdivide.js';
import type { Datum, SurveyOptions, UnresolvedFeature } from './types.js';

/** The outputs at the centre of every item of a group. Those of rough items are replaced by their means. */
export class Centres {
  readonly background: Background;
  /** For each output, roughly the integral of its size. */
  readonly sizes: readonly number[];
  readonly measure: number;
  private readonly values: Float64Array;
  private readonly width: number;

  constructor(
    private readonly scope: Scope,
    outputs: readonly Scalar[],
  ) {
    const { count, kind } = scope.group;
    this.width = outputs.length + 1;
    this.values = sampleScalars(scope, [CELLS[kind].centre], [...outputs, scope.env.measure]);
    const integral = (k: number, density: (value: number) => number): number => {
      let sum = 0;
      for (let item = 0; item < count; item++) {
        const term = density(this.values[item * this.width + k]) * this.volume(item);
        if (Number.isFinite(term)) sum += term;
      }
      return sum;
    };
    const volume = integral(0, () => 1);
    const means = outputs.map((_, k) => integral(k, (value) => value) / volume);
    // Data is measured by how far it is from its mean, so that a high constant level cannot make a spot look small.
    const masses = means.map((mean, k) => integral(k, (value) => Math.abs(value - mean) + 1e-5 * Math.abs(value)));
    this.background = { means, masses };
    this.sizes = outputs.map((_, k) => integral(k, Math.abs));
    this.measure = volume;
  }

  volume(item: number): number {
    return this.values[(item + 1) * this.width - 1] * CELLS[this.scope.group.kind].measure;
  }

  replace(item: number, means: readonly number[]): void {
    this.values.set(means, item * this.width);
  }

  /** For each of some items, the least and the largest of each output among the items that share a vertex with it. */
  rangesAround(items: readonly number[]): { low: number[]; high: number[] }[] {
    const { group, mesh } = this.scope;
    const count = this.width - 1;
    const verticesOf = (item: number): Iterable<number> => {
      const member = group.members?.[item] ?? item;
      return CELLS[group.kind].dimension === mesh.dimension ? mesh.cellVertices(member) : mesh.sideVertices(member);
    };
    const empty = () => ({
      low: new Array<number>(count).fill(Infinity),
      high: new Array<number>(count).fill(-Infinity),
    });
    const atVertices = new Map(
      items.flatMap((item) => Array.from(verticesOf(item), (vertex) => [vertex, empty()] as const)),
    );
    const widen = (range: ReturnType<typeof empty>, k: number, value: number): void => {
      if (value < range.low[k]) range.low[k] = value;
      if (value > range.high[k]) range.high[k] = value;
    };
    for (let item = 0; item < group.count; item++) {
      for (const vertex of verticesOf(item)) {
        const range = atVertices.get(vertex);
        for (let k = 0; range && k < count; k++) widen(range, k, this.values[item * this.width + k]);
      }
    }
    return items.map((item) => {
      const range = empty();
      for (const vertex of verticesOf(item)) {
        const { low, high } = atVertices.get(vertex) ?? range;
        for (let k = 0; k < count; k++) for (const value of [low[k], high[k]]) widen(range, k, value);
      }
      return range;
    });
  }
}

/** Samples of the outputs, each with the share of the item that it stands for. */
interface Samples {
  readonly shares: number[];
  readonly values: number[][];
}

/** A rough item, closely seen. */
export interface LookAtItem {
  readonly item: number;
  readonly shards: readonly Shard[];
  readonly halvings: number;
  /** The data has no bound in it. The rule sees a singularity well enough, as its values grow from afar. */
  readonly singular: boolean;
  /** Its shards give other integrals than the rule does. */
  readonly differs: boolean;
  readonly samples?: Samples;
  /** For each output, its values where it has to show. */
  readonly shown: readonly number[][];
  /** For each output, a bound on the integral of what the shards miss. */
  readonly unseen: readonly number[];
  /** The same, and about what the plane cuts get wrong. */
  readonly doubtful: readonly number[];
  /** See `RoughItem`. */
  readonly unseenSquare: number;
}

const meanOf = ({ shares, values }: Samples, k: number, density = (value: number): number => value): number =>
  shares.reduce((sum, share, q) => sum + (share * density(values[k][q]) || 0), 0);

/** The rule keeps an item of smooth data unless it is off by this share, or at a singularity by this factor. */
const [OFF, FAR_OFF] = [0.02, 50];
/** A feature is narrow if it takes shards below this share of the item's width. */
const NARROW = 1 / 16;
/** A plane cut that is centred on a curved switch gets at most this share of the slivers wrong. */
const NET_SLIVER = 0.1;

/**
 * For the item that `points` has entered: samples the data on its shards, and decides whether the plain rule will do.
 */
export function lookInto(
  points: ItemPoints,
  item: number,
  patches: readonly Patch[],
  centres: Centres,
  data: readonly Datum[],
  { order, degree }: SurveyOptions,
): LookAtItem {
  const { kind, vertices, measure, dimension } = points.element.cell;
  const shards = patches.flatMap((patch) => patch.shards);
  const sumOf = (list: (patch: Patch) => number[]): number[] =>
    data.map((_, k) => patches.reduce((sum, patch) => sum + (list(patch)[k] < Infinity ? list(patch)[k] : 0), 0));
  const [unseen, slivers] = [sumOf((patch) => patch.unseen), sumOf((patch) => patch.slivers)];
  const singular = patches.some((patch) => patch.unseen.includes(Infinity));
  const bare = {
    item,
    shards,
    halvings: patches.length - 1,
    singular,
    unseen,
    doubtful: unseen.map((mass, k) => mass + NET_SLIVER * slivers[k]),
    unseenSquare: patches.reduce((sum, patch) => sum + patch.unseenSquare, 0) / centres.volume(item),
  };
  if (shards.length === 1) return { ...bare, differs: false, shown: [] };

  const sample = (forEach: (visit: (point: Point, weight: number) => void) => void): Samples => {
    const samples: Samples = { shares: [], values: data.map(() => []) };
    forEach((point, weight) => {
      points.evaluate(point);
      samples.shares.push(weight / measure);
      for (let k = 0; k < data.length; k++) samples.values[k].push(points.output(k));
    });
    return samples;
  };
  const samples = sample((visit) => forPoints(shards, 4, visit));
  const byRule = sample((visit) => forPoints([{ corners: vertices, share: 1 }], order, visit));
  const atNodes = sample((visit) => {
    for (const node of lagrange(kind, degree).nodes) visit(node, 0);
  });
  const [means, sizes] = [data.map((_, k) => meanOf(samples, k)), data.map((_, k) => meanOf(samples, k, Math.abs))];
  const isNarrow = shards.some(({ share }) => share < NARROW ** dimension);
  const isOff = (k: number): boolean => {
    const ruleSize = meanOf(byRule, k, Math.abs);
    if (singular) return sizes[k] > FAR_OFF * ruleSize && sizes[k] < Infinity;
    // However faint a narrow load is, it may be all of the error.
    if (isNarrow && data[k].shownBy === 'points') return true;
    return Math.abs(meanOf(byRule, k) - means[k]) > OFF * sizes[k] || ruleSize < (1 - 10 * OFF) * sizes[k];
  };
  // A rule is only of first order across a jump, so an item that a switch cuts always gets its shards.
  const isCut = patches.some((patch) => patch.shards.length > 1);
  const differs = (isCut && !singular) || data.some((_, k) => isOff(k));
  centres.replace(item, means);
  const shown = data.map(
    ({ shownBy }, k) => ({ points: byRule.values[k], nodes: atNodes.values[k], cells: [] })[shownBy],
  );
  return { ...bare, singular: singular && !differs, differs, samples, shown };
}

/** A datum has a hidden feature if this share of its variation within the items does not show, */
const NOT_SHOWN = { points: 0.25, nodes: 0.25, cells: 0.05 };
/** and that is this share of its mass. */
const MATERIAL = 3e-3;

/**
 * A value shows if it lies within the range of the samples, or of the means on the items around. An ordinary jump
 * passes, since it has whole items on both sides. A spot or a layer that is narrower than the items does not.
 */
export function findHidden(
  all: readonly LookAtItem[],
  centres: Centres,
  data: readonly Datum[],
  masses: readonly number[],
): (Omit<UnresolvedFeature, 'cells' | 'near'> & { items: number[] })[] {
  const looks = all.filter(
    ({ singular, samples, unseen }) => !singular && (samples || unseen.some((mass) => mass > 0)),
  );
  const ranges = centres.rangesAround(looks.map(({ item }) => item));
  return data.flatMap((datum, k) => {
    let [variation, height] = [0, 0];
    const missed = looks.map(({ item, samples, shown, unseen }, i) => {
      variation += unseen[k];
      if (samples === undefined) return { item, mass: unseen[k] };
      const finite = shown[k].filter(Number.isFinite);
      const [low, high] = [Math.min(ranges[i].low[k], ...finite), Math.max(ranges[i].high[k], ...finite)];
      const [mean, volume] = [meanOf(samples, k), centres.volume(item)];
      variation += volume * meanOf(samples, k, (value) => Math.abs(value - mean));
      const excess = (value: number): number => Math.max(0, low - value, value - high);
      for (const value of samples.values[k]) if (excess(value) > height) height = excess(value);
      return { item, mass: unseen[k] + volume * meanOf(samples, k, excess) };
    });
    const mass = missed.reduce((sum, each) => sum + each.mass, 0);
    if (!(mass > NOT_SHOWN[datum.shownBy] * variation && mass > MATERIAL * masses[k])) return [];
    const holders = missed.filter((each) => each.mass > (0.01 * mass) / missed.length).sort((a, b) => b.mass - a.mass);
    const unseen = looks.reduce((sum, look) => sum + look.unseen[k], 0);
    const integrated = unseen < 0.1 * mass;
    const isKnown = integrated && !datum.relative;
    return [{ datum, items: holders.map(({ item }) => item), mass, height: isKnown ? height : Infinity, integrated }];
  });
}
