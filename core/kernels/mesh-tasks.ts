/** What the kernels do for a bisection forest. native/src/mesh implements it, and mesh/ holds the twins. */
import type { Leaves, Tree } from './mesh/leaves.js';

export interface RefinedLeaves {
  readonly leaves: Leaves;
  /** Per pair of glued walls, `dimension` vertices of the first and then their images on the second. */
  readonly glued: Int32Array;
}

export interface Bisection extends RefinedLeaves {
  /** How often each leaf is to be bisected, at least. A negative mark counts as 0. */
  readonly marks: Int8Array;
  /** A guess at the number of bisections, for which room is made at the start. */
  readonly expected: number;
  /** The most leaves that may result. */
  readonly limit: number;
}

/** The arrays that refinement replaces. */
export type Refined = Omit<Leaves, 'dimension' | 'worldDimension' | 'macroTypes'>;

/** Why a bisection was given up: it passed its limit, or cells wait for each other in a ring. */
export type BisectionFailure = 'too many leaves' | 'bad labelling';

/** A small matrix by rows, without its zeros. */
export interface LocalMap {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
}

/** Values at the nodes of a tree's leaves. */
export interface TreeValues {
  readonly tree: Tree;
  /** The number of nodes per leaf. */
  readonly size: number;
  readonly cellNodes: Int32Array;
  /** At `node * components + component`. */
  readonly values: Float64Array;
}

/** One field's move to another tree over the same macro mesh. */
export interface Carriage {
  readonly from: TreeValues;
  readonly to: TreeValues;
  readonly components: number;
  /** Four per element type: the restrictions to child 0 and child 1, the interpolation from both, and the identity. */
  readonly maps: readonly LocalMap[];
  /** From the source's element to the target's, if they differ. */
  readonly conversion: LocalMap | undefined;
}

export interface MacroSides {
  readonly tree: Tree;
  /** The first leaf of each macro cell. */
  readonly starts: Int32Array;
  readonly sides: Int32Array;
}

export interface MeshKernels {
  /** The coarsest conforming refinement that bisects each leaf as often as its mark says. */
  bisect(task: Bisection): Refined | BisectionFailure;
  /**
   * Bisects every leaf `dimension` times. That halves each edge once and needs no closure, provided that no
   * tetrahedron has type 2. The caller must put right which sides face each other across glued walls.
   */
  halveEveryEdge(task: RefinedLeaves): Refined;
  /** The sides of the leaves that lie in some sides of the macro mesh. */
  sidesWithin(task: MacroSides): Int32Array;
  /** Fills `to.values`. */
  carry(task: Carriage): void;
}

/** The numbering of the nodes of simplices that have none inside their faces. */
export interface EdgeNumbering {
  readonly vertices: Int32Array;
  readonly vertexCount: number;
  /** Vertices and nodes per cell. */
  readonly width: number;
  readonly size: number;
  /** The two local vertices of each edge. */
  readonly edges: Int32Array;
  /** Nodes inside each edge. */
  readonly perEdge: number;
}
