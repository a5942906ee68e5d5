import type { Formula } from '../../formula/tree.js';
import type { Region } from '../assembly/groups.js';
import type { Shard, Subdivision } from '../assembly/shards.js';
import type { Field } from '../field.js';

export interface Datum {
  /** As a message calls it. */
  readonly name: string;
  readonly term: Formula;
  /**
   * What must show its features: the points of the rule, as for a load; the nodes, as for an interpolated value; or
   * whole cells, as for a coefficient, whose features shape the solution at their own scale.
   */
  readonly shownBy: 'points' | 'nodes' | 'cells';
  /** Only a factor of it has been looked at, whose size says nothing of the whole. */
  readonly relative?: true;
}

/** Some data on the cells or the sides of a region. */
export interface DataOnRegion {
  readonly region: Region;
  readonly data: readonly Datum[];
}

/** A box round a mesh, and about the most that a cell measures along an axis. */
export interface MeshExtent {
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly cell: number;
}

export interface SurveyOptions {
  /** Of the rule, and of the elements. */
  readonly order: number;
  readonly degree: number;
  /** The data is looked at apart from this field, unless `throughSolution` is set and it is no polynomial in it. */
  readonly solution?: Field;
  readonly throughSolution?: boolean;
  /** A field that stands for the time. The data is looked at for all of its values. */
  readonly clock?: Field;
  /** Every rough item gets its shards, however little they change. */
  readonly complete?: boolean;
  /** The share of the data's mass that may stay unseen. */
  readonly unseen?: number;
  /** Spares the measuring of a large mesh. */
  readonly extent?: () => MeshExtent;
}

/** A feature of a datum that is narrower than the items. */
export interface UnresolvedFeature {
  readonly datum: Datum;
  /** The cells that hold it, the one with most of it first. */
  readonly cells: readonly number[];
  /** A point of it. */
  readonly near: readonly number[];
  /** The integral of what does not show. */
  readonly mass: number;
  /** Its height, or Infinity if that is not known. */
  readonly height: number;
  /** The shards have seen it, so the integrals are right. */
  readonly integrated: boolean;
}

/** An item on which the data is not smooth. */
export interface RoughItem {
  readonly shards: readonly Shard[];
  /** How many it took to make them, besides the cuts. */
  readonly halvings: number;
  /** What even the shards may get wrong there, as a share of the integral of the data's size over the region. */
  readonly doubt: number;
  /** A bound on the mean square of what they may miss of the first datum. */
  readonly unseenSquare: number;
}

/** What a mesh's quadrature points miss of some data. It lists the items on which the rule does not do. */
export interface Survey extends Subdivision<RoughItem> {
  /** Nothing is missed, here or on a finer mesh. */
  readonly settled: boolean;
  /** Some data comes from JavaScript, and cannot be bounded. */
  readonly opaque: boolean;
  /** The features move with the `clock`, so the survey was given up. */
  readonly moving: boolean;
  readonly unresolved: readonly UnresolvedFeature[];
}
