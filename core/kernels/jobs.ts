/**
 * The cell loops know no meshes, elements or geometry. For each item (a cell, or a side with its cells) they fetch
 * nodal values, combine them by tables into values at points, run a program, and combine its results by tables again.
 */
import type { Program } from './program.js';

/** Which global nodes each item has. */
export interface Gather {
  /** `width` nodes per cell, each below `nodeCount`. */
  readonly nodes: Int32Array;
  readonly width: number;
  readonly nodeCount: number;
  /** The cell of each item. Absent: item i is cell i. */
  readonly cells?: Int32Array;
  /** The row of `turnTable` that reorders each item's nodes, so that one table serves every side of a simplex. */
  readonly turns?: Uint8Array;
  readonly turnTable?: Int32Array;
}

/** A register filled from nodal values. */
export interface Input {
  readonly register: number;
  readonly gather: number;
  readonly values: Float64Array;
  readonly components: number;
  readonly component: number;
  /** A row of weights for the nodes: one row per point, or a single one if the input is the same at all points. */
  readonly table: Float64Array;
}

export interface Job {
  readonly count: number;
  readonly pointCount: number;
  readonly gathers: readonly Gather[];
  readonly inputs: readonly Input[];
  readonly program: Program;
}

export interface SampleJob extends Job {
  readonly outputs: Int32Array;
}

/** Adds the sum over the points q of register * rowTable[i][q] * columnTable[j][q] to entry (i, j). */
export interface PointTerm {
  readonly register: number;
  readonly rowTable: Float64Array;
  /** Absent in a vector. */
  readonly columnTable?: Float64Array;
}

/** An item's contribution to one component of its rows and, in a matrix, one of its columns. */
export interface Block {
  readonly rowGather: number;
  readonly rowComponent: number;
  readonly columnGather?: number;
  readonly columnComponent?: number;
  /** Coefficients that are the same at all points need no quadrature: entry (i, j) gains tensor[i][j][k] times the k-th. */
  readonly cellRegisters: Int32Array;
  readonly tensor: Float64Array;
  readonly pointTerms: readonly PointTerm[];
}

export interface AssemblyJob extends Job {
  readonly blocks: readonly Block[];
}

export interface VectorAssembly {
  readonly job: AssemblyJob;
  readonly components: number;
  /** What the job adds to. */
  readonly vector: Float64Array;
}

export interface MatrixAssembly {
  readonly jobs: readonly AssemblyJob[];
  readonly rowNodes: number;
  readonly rowComponents: number;
  readonly columnNodes: number;
  readonly columnComponents: number;
  /**
   * For a square matrix that only a solver will see: columns come in any order, and entries that cancel to within
   * `CANCELLED` times their row's diagonal are left out. Right angles make a third of a stiffness matrix cancel.
   */
  readonly compact?: boolean;
}

export const CANCELLED = 2e-15;

/**
 * For each side its cell and a turn, and the same for the cell beyond. A turn lists the local vertex opposite the side
 * and then those of the side, two bits each, the first three only. Both turns name the side's vertices in one order.
 */
export interface PairedSides {
  readonly cells: Int32Array;
  readonly turns: Uint8Array;
  readonly otherCells: Int32Array;
  readonly otherTurns: Uint8Array;
}

/** Describes sides of a mesh of simplices as items, in arrays that the caller provides. */
export interface SidePairing extends PairedSides {
  readonly dimension: number;
  readonly cellVertices: Int32Array;
  /** Absent when only each side's own cell is wanted. The turns beyond glued walls are left to the caller. */
  readonly neighbours?: Int32Array;
  readonly sides: Int32Array;
  /** With this, `sides` is first filled with the sides from this one on whose neighbours have higher numbers. */
  readonly search?: { readonly first: number; readonly count: number };
}

export function turnCode(opposite: number, corners: readonly number[]): number {
  return opposite + 4 * corners[0] + 16 * (corners[1] ?? 0);
}

/** The global node at a local place of an item. */
export function gatherNode({ nodes, width, cells, turns, turnTable }: Gather, item: number, local: number): number {
  const turned = turns === undefined || turnTable === undefined ? local : turnTable[turns[item] * width + local];
  return nodes[(cells === undefined ? item : cells[item]) * width + turned];
}
