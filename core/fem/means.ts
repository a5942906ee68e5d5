/** Problems that fix their solution only up to a constant, on the whole mesh or on pieces of it. */
import { DisjointSets } from '../base/disjoint-sets.js';
import { formula } from '../formula/parse.js';
import { constant, type Formula, list } from '../formula/tree.js';
import type { Csr } from '../kernels/csr.js';
import type { Pieces } from '../mesh/pieces.js';
import { assembleVector } from './assembly/assemble.js';
import { test } from './expression.js';
import { geometryOrder } from './integrate.js';
import { flatten } from './macros.js';
import type { Space } from './space.js';

/** Means over each floating piece, component by component. A figure's place is `piece * components + component`. */
export class Means {
  /** The integral of each basis function. */
  readonly masses: Float64Array;
  private readonly measures: Float64Array;

  constructor(
    readonly space: Space,
    /** For each node its floating piece, or -1. By default the mesh floats as one. */
    readonly pieces: Pieces = { count: 1, labels: new Int32Array(space.nodeCount) },
  ) {
    const ones = list(Array.from({ length: space.components }, () => constant(1)));
    this.masses = this.moments(ones, space.degree + geometryOrder(space.mesh));
    this.measures = this.sums(this.masses);
  }

  /** Whether the constants of the whole mesh are the kernel, which the solvers can allow for themselves. */
  get whole(): boolean {
    return this.pieces.count === 1 && !this.pieces.labels.includes(-1);
  }

  /** The pieces by cells. */
  get cells(): Pieces {
    const { space, pieces } = this;
    return {
      ...pieces,
      labels: new Int32Array(space.mesh.cellCount).map((_, cell) => pieces.labels[space.nodesOf(cell)[0]]),
    };
  }

  /** For each figure a DOF. Fixing these picks one of the solutions. */
  get pins(): Int32Array {
    const pins = new Int32Array(this.measures.length);
    for (let dof = this.space.size - 1; dof >= 0; dof--) if (this.figureOf(dof) >= 0) pins[this.figureOf(dof)] = dof;
    return pins;
  }

  /** Negative on a piece that is held. */
  figureOf(dof: number): number {
    const { components } = this.space;
    return this.pieces.labels[Math.floor(dof / components)] * components + (dof % components);
  }

  private moments(term: Formula, order: number): Float64Array {
    const integrand = formula`dot(${flatten(term)}, ${flatten(test(this.space).formula)})`;
    return assembleVector([{ region: this.space.mesh, integrand, order }], this.space);
  }

  /** Kahan's sums, since a balance is a small difference of many terms. */
  sums(values: Float64Array): Float64Array {
    const [sums, lost] = [0, 1].map(() => new Float64Array(this.pieces.count * this.space.components));
    for (let dof = 0; dof < values.length; dof++) {
      const at = this.figureOf(dof);
      if (at < 0) continue;
      const [before, term] = [sums[at], values[dof] - lost[at]];
      sums[at] = before + term;
      lost[at] = sums[at] - before - term;
    }
    return sums;
  }

  /** For each figure, the size of the load on its piece. */
  sizes(load: Float64Array): Float64Array {
    const { components } = this.space;
    const own = this.sums(load.map(Math.abs));
    return own.map((_, at) =>
      own.subarray(at - (at % components), at - (at % components) + components).reduce((a, b) => a + b),
    );
  }

  /** Takes constants off the source so that the load sums to 0. Returns the shares of the load's size that were taken. */
  balance(load: Float64Array): Float64Array {
    const [sums, sizes] = [this.sums(load), this.sizes(load)];
    for (let dof = 0; dof < load.length; dof++) {
      const at = this.figureOf(dof);
      if (at >= 0) load[dof] -= (sums[at] / this.measures[at]) * this.masses[dof];
    }
    return sums.map((sum, at) => (sum === 0 ? 0 : sum / sizes[at]));
  }

  /** Adds constants to a field's values so that its means are those of a function, or 0. */
  shift(values: Float64Array, like?: { term: Formula; order: number }): void {
    const integrals = this.sums(values.map((value, dof) => value * this.masses[dof]));
    const wanted = like && this.sums(this.moments(like.term, like.order));
    for (let dof = 0; dof < values.length; dof++) {
      const at = this.figureOf(dof);
      if (at >= 0) values[dof] += ((wanted?.[at] ?? 0) - integrals[at]) / this.measures[at];
    }
  }
}

/** Nodes are in one piece if cells connect them. A discontinuous space is coupled by its form, and counts as one. */
function piecesOfNodes(space: Space): Pieces {
  if (!space.continuous) return { count: 1, labels: new Int32Array(space.nodeCount) };
  const sets = new DisjointSets(space.nodeCount);
  for (const [block, nodes] of space.cellNodes.entries()) {
    const { size } = space.element(block);
    for (let at = 0; at < nodes.length; at += size) for (let i = 1; i < size; i++) sets.join(nodes[at], nodes[at + i]);
  }
  return sets.label();
}

/**
 * The pieces on which the constants of a space are free and in the kernel of a matrix, if there are any. The space's
 * DOFs are the unknowns from `first` on.
 */
export function findFloating(space: Space, matrix: Csr, fixed: Uint8Array, first = 0): Means | undefined {
  const { components, size } = space;
  const { rowStarts, columns, values } = matrix;
  const { count, labels } = piecesOfNodes(space);
  const held = new Uint8Array(count);
  for (let dof = 0; dof < size; dof++) if (fixed[first + dof]) held[labels[Math.floor(dof / components)]] = 1;
  const sums = new Float64Array(components);
  for (let row = 0, left = held.includes(0); row < matrix.rowCount && left; row++) {
    if (fixed[row]) continue;
    let [largest, piece, joins] = [0, -1, false];
    sums.fill(0);
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      const dof = columns[k] - first;
      largest = Math.max(largest, Math.abs(values[k]));
      if (dof < 0 || dof >= size) continue;
      const own = labels[Math.floor(dof / components)];
      joins ||= piece >= 0 && piece !== own;
      if (joins) held[piece] = held[own] = 1;
      piece = own;
      sums[dof % components] += values[k];
    }
    if (piece < 0 || held[piece] || sums.every((sum) => Math.abs(sum) <= 1e-13 * largest)) continue;
    held[piece] = 1;
    left = held.includes(0);
  }
  let floating = 0;
  const numbers = Int32Array.from(held, (isHeld) => (isHeld ? -1 : floating++));
  return floating === 0
    ? undefined
    : new Means(space, { count: floating, labels: labels.map((piece) => numbers[piece]) });
}
