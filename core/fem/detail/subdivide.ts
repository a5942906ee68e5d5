/**
 * Cuts rough items into shards, until what samples on those may still miss is a small share of the data:
 *
 *   sum over the shards of roughness * volume <= allowance * integral of |data - its mean|.
 *
 * Halving alone gains slowly at a jump, since the volume in doubt falls only as the size of the simplices does. So
 * where a condition switches along a nearly plane surface, the simplex is cut by that plane, and each part is bounded
 * with the condition decided. Only the slivers between the plane and the true surface stay in doubt, and they are of
 * second order. Elsewhere the worst simplices are halved, as in globally adaptive quadrature (Genz and Cools, An
 * adaptive numerical cubature algorithm for simplices, ACM Trans. Math. Softw., 2003), with bounds in the place of
 * error estimates.
 */
import type { Switch } from '../../formula/enclosure.js';
import { centreOf, crossings, cutAt, halve, type Shard } from '../assembly/shards.js';
import type { ItemEnclosure } from './rough-items.js';

/** A simplex that halving has made, with the shards into which switches cut it. */
export interface Patch {
  /** The place of its item in the list of rough ones. */
  readonly index: number;
  readonly outline: Shard;
  readonly shards: Shard[];
  /** For each output, a bound on the integral of what samples may miss within the shards; infinite at a singularity. */
  readonly unseen: number[];
  /** Likewise, of what lies between the plane cuts and the curved switches. */
  readonly slivers: number[];
  /** A bound on the integral of the square of what samples may miss of the first output, slivers included. */
  unseenSquare: number;
  /** The height of what they may miss of it within the shards. */
  peak: number;
  /** For each output, roughly the integral of its distance from its mean over the region. */
  readonly masses: number[];
}

/** What is known of a region before its rough items are looked into. */
export interface Background {
  /** For each output, its mean. */
  readonly means: readonly number[];
  /** For each output, the integral of its distance from that mean, or a small share of its size if that is more. */
  readonly masses: readonly number[];
}

/** The shares of an output's mass that may stay unseen, and that may lie in slivers. */
export interface Allowance {
  readonly unseen: number;
  readonly slivers: number;
}

/** The least that may stay unseen in a solid, where halving gains slowly. */
const UNSEEN_IN_SOLIDS = 1e-3;
/** A spike is followed until it is this share of the highest. */
const LOW = 1e-3;
/** A switch is cut by a plane where it strays from one by less than this share of its change. */
const STRAIGHT = 0.1;
const MOST_CUTS = 4;
/** How often patches may be halved: in all, and for the sake of singularities, where no end is to be had. */
const [MOST_HALVINGS, AT_SINGULARITIES] = [6000, 200];

/** The share of a shard that lies between a switch and a plane. Above `STRAIGHT` there is no such plane. */
function bendOf({ bounds }: Switch): number {
  const { linear, rest, roughness } = bounds.args[0];
  return bounds.open && roughness === 0 ? rest / (Math.max(...linear) - Math.min(...linear)) : Infinity;
}

export const isStraight = (each: Switch): boolean => bendOf(each) <= STRAIGHT;

/** The outputs of `points` are those of the enclosure, then the levels of its switches, then the items' measure. */
export class Subdivider {
  private readonly count: number;

  constructor(
    private readonly bounded: ItemEnclosure,
    /** The result of `atNodes` for the rough items. */
    private readonly nodal: Float64Array,
    private readonly background: Background,
  ) {
    this.count = bounded.enclosure.outputs.length;
  }

  /** The values at the corners of a plane that leaves as much of a switch on one side as on the other. */
  private planeThrough(shard: Shard, output: number): number[] {
    const { points } = this.bounded;
    const levelAt = (point: readonly number[]): number => {
      points.evaluate(point);
      return points.output(output);
    };
    let levels = shard.corners.map(levelAt);
    const d = levels.length - 1;
    for (let round = 0; round < (d === 1 ? 6 : 2); round++) {
      const ends = crossings(shard, levels);
      if (ends.length === 0) break;
      const atEnds = ends.reduce((sum, end) => sum + levelAt(end), 0) / ends.length;
      // The true level is about quadratic on the cut, and this rule gives its mean there. Shifting the plane's level by
      // that mean moves the plane to the middle of the curved switch.
      const mean = (atEnds + d * levelAt(centreOf(ends))) / (d + 1);
      levels = levels.map((level) => level + mean);
    }
    return levels;
  }

  /** Cuts a shard at its straight switches, one after the other, and enters the parts in the patch. */
  private cutUp(patch: Patch, shard: Shard, cuts: number): void {
    const { enclosure, points } = this.bounded;
    const { switches, outputs } = enclosure;
    this.bounded.enclose(shard);
    const roughness = outputs.map((output) => output.roughness);
    const at = enclosure.rough && cuts < MOST_CUTS ? switches.findIndex(isStraight) : -1;
    const bend = at < 0 ? 0 : bendOf(switches[at]);
    points.evaluate(centreOf(shard.corners));
    const volume = shard.share * points.element.cell.measure * points.output(this.count + switches.length);
    if (Number.isFinite(roughness[0])) patch.unseenSquare += (at < 0 ? 1 : bend) * (2 * roughness[0]) ** 2 * volume;
    if (at < 0) {
      patch.shards.push(shard);
      patch.peak = Math.max(patch.peak, roughness[0]);
      for (let k = 0; k < this.count; k++) {
        patch.unseen[k] += roughness[k] * volume;
        patch.masses[k] += Math.abs(points.output(k) - this.background.means[k]) * volume || 0;
      }
      return;
    }
    for (let k = 0; k < this.count; k++)
      if (Number.isFinite(roughness[k])) patch.slivers[k] += bend * roughness[k] * volume;
    for (const part of cutAt(shard, this.planeThrough(shard, this.count + at))) {
      switches[at].bounds.forced = part.sign;
      if (part.shard.share > 0) this.cutUp(patch, part.shard, cuts + 1);
    }
    switches[at].bounds.forced = 0;
  }

  private patchOf(index: number, outline: Shard): Patch {
    const zeros = (): number[] => new Array<number>(this.count).fill(0);
    const patch = {
      index,
      outline,
      shards: [],
      unseen: zeros(),
      slivers: zeros(),
      unseenSquare: 0,
      peak: 0,
      masses: zeros(),
    };
    this.bounded.points.enter(this.nodal, index);
    this.cutUp(patch, outline, 0);
    return patch;
  }

  /** The masses of the outputs, with what the patches have brought to light. */
  massesWith(patches: readonly Patch[]): number[] {
    return this.background.masses.map((mass, k) =>
      Math.max(
        mass,
        patches.reduce(
          (sum, { masses, unseen }) => (unseen[k] < Infinity && masses[k] < Infinity ? sum + masses[k] : sum),
          0,
        ),
      ),
    );
  }

  /**
   * The patches of `items` rough items. In each round, those that may hide most are halved, until the allowance is
   * met. With `spikes`, so are those that may hide something high, however narrow.
   */
  subdivide(items: number, allowance: Allowance, spikes: boolean): Patch[] {
    const { vertices, dimension } = this.bounded.points.element.cell;
    let patches = Array.from({ length: items }, (_, index) => this.patchOf(index, { corners: vertices, share: 1 }));
    let [left, leftAtSingularities] = [MOST_HALVINGS, AT_SINGULARITIES * dimension ** 2];
    // Smaller patches would drown in rounding, or in the mass of a singularity that cannot be integrated.
    const [smallest, smallestAtSingularity] = [40, 12].map((halvings) => 2 ** (-halvings * dimension));
    const share = dimension === 3 ? Math.max(allowance.unseen, UNSEEN_IN_SOLIDS) : allowance.unseen;
    const highest = patches.reduce((most, { peak }) => (peak < Infinity ? Math.max(most, peak) : most), 0);
    const isSpike = ({ peak, outline }: Patch): boolean => spikes && peak > LOW * highest && outline.share > smallest;
    while (left > 0) {
      const masses = this.massesWith(patches).map((mass) => Math.max(mass, 1e-200));
      // A patch's score is the part of the allowance that it takes up, for the output where that is most. All is well
      // once the scores add up to 1. Until then the patches near the top are halved, but none far below an even share.
      const scores = patches.map(({ outline, unseen, slivers }) =>
        outline.share <= smallest
          ? 0
          : masses.reduce(
              (most, mass, k) => Math.max(most, (unseen[k] / share + slivers[k] / allowance.slivers) / mass),
              0,
            ),
      );
      const finite = scores.filter(Number.isFinite);
      const [top, sum] = [finite.reduce((a, b) => Math.max(a, b), 0), finite.reduce((a, b) => a + b, 0)];
      const least = sum > 1 ? Math.max(top / 30, 0.5 / finite.length) : Infinity;
      const before = left;
      patches = patches.flatMap((patch, i) => {
        const isEndless = scores[i] === Infinity && patch.outline.share > smallestAtSingularity;
        const isDue =
          (scores[i] < Infinity && scores[i] >= least) || ((isEndless || isSpike(patch)) && leftAtSingularities-- > 0);
        if (!isDue || left === 0) return patch;
        left--;
        return halve(patch.outline).map((half) => this.patchOf(patch.index, half));
      });
      if (left === before) break;
    }
    return patches;
  }
}
