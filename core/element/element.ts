/**
 * A finite element is a reference cell, a space of polynomials on it, and unknowns l_i that determine a polynomial of
 * that space. Its basis is the one with l_i(phi_j) = 1 for i = j and 0 otherwise (Ciarlet, The Finite Element Method
 * for Elliptic Problems, 1978).
 *
 * Numbering, assembly and interpolation know elements through this file only.
 */
import type { CellKind, ReferenceCell } from './cells.js';

/** Points of a reference cell. */
export type Points = readonly (readonly number[])[];

/**
 * An element on one kind of cell. Each unknown, or node, sits on an entity of the cell: a vertex, an edge, a face or
 * the cell itself. Cells that share an entity share its nodes. The local order is that of `entitiesOf`, and the nodes
 * of one entity run as the lattice points inside it do.
 */
export interface Element {
  readonly cell: ReferenceCell;
  /** No basis function has a higher degree; on a product of simplices, in any one factor. */
  readonly degree: number;
  /** The number of nodes. */
  readonly size: number;
  /** Unknown i is the value at point i. */
  readonly nodes: Points;

  /** How many nodes sit on each entity of one kind, not counting those on its boundary. */
  countOn(entity: CellKind): number;

  /**
   * The nodes on the entity with the local vertices `corners` and on its boundary, in an order that depends only on the
   * order of the corners. With all the cell's vertices, that is how the nodes move when the cell is turned.
   */
  nodesOn(corners: readonly number[], entity?: CellKind): number[];

  /** Where the nodes that `nodesOn` lists lie in the entity's own reference cell. */
  pointsOn(entity: CellKind): Points;

  /** Every basis function at a reference point, differentiated once along each of `axes`. */
  evaluate(point: ArrayLike<number>, axes?: readonly number[]): Float64Array;

  /** `evaluate` at several points: one row per point. */
  tabulate(points: readonly ArrayLike<number>[], axes?: readonly number[]): Float64Array;
}

/** An approximation such as P2: an element for each kind of cell, made so that they fit together on a mixed mesh. */
export abstract class Family {
  /** Families with the same name are the same. */
  abstract readonly name: string;
  /** The highest degree of its elements. */
  abstract readonly degree: number;
  /** Whether its functions have one value on a side between two cells. */
  abstract readonly continuous: boolean;
  /** Whether each cell has its own copy of every node, so that cells share none. */
  abstract readonly broken: boolean;

  abstract element(kind: CellKind): Element;

  /** The same kind of approximation with another degree. */
  abstract ofDegree(degree: number): Family;
}
