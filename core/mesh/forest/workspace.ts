import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { type ArrayKind, allocate, scratch } from '../../base/memory.js';
import { type Leaves, moveVertices, renumbered } from './leaves.js';

type Column = Int32Array | Float64Array | Uint16Array | Uint8Array | Int8Array;

export const tooManyLeaves = (): InputError =>
  new InputError(`refinement would give more than the limit of ${LIMITS.cells} elements`);

/** A longer copy. With a name it is a work array, whose further entries are arbitrary. */
function extended<T extends Column>(array: T, size: number, name?: string): T {
  const Kind = array.constructor as ArrayKind<T>;
  const larger = name === undefined ? allocate(Kind, size, array.length) : scratch(name, Kind, size);
  larger.set(array);
  return larger;
}

function spreadCells(from: Int32Array, to: Int32Array, width: number): void {
  for (let at = 0, out = 0; at < from.length; at += width, out += 4) {
    to[out] = from[at];
    to[out + 1] = from[at + 1];
    to[out + 2] = from[at + width - 1];
  }
}

function spreadSides(from: Int32Array, to: Int32Array, width: number): void {
  for (let at = 0, out = 0; at < from.length; out += 4) {
    for (let i = 0; i < width; i++) {
      const side = from[at++];
      to[out + i] = side < 0 ? -1 : side + (width === 3 ? (side / 3) | 0 : side & ~1);
    }
  }
}

function linkInOrder(next: Int32Array, previous: Int32Array, count: number): void {
  next[count - 1] = 0;
  previous[0] = count - 1;
  for (let slot = 1; slot < count; slot++) {
    next[slot - 1] = slot;
    previous[slot] = slot - 1;
  }
}

/**
 * A working copy of the leaves, of which only one exists at a time. A leaf has a slot: child 0 keeps its parent's and
 * child 1 gets a new one. Slots have room for four vertices and four neighbours in any dimension, so that a side is
 * `4 * slot + facet`.
 */
export class Workspace {
  changed = false;
  readonly dimension: number;
  slotCount: number;
  leafCount: number;
  vertexCount: number;
  cells: Int32Array;
  neighbours: Int32Array;
  /** Slots are linked depth first, in a ring: the last leaf is followed by slot 0, whose cut is 0. */
  next: Int32Array;
  previous: Int32Array;
  cuts: Uint16Array;
  types: Uint8Array;
  marks: Int8Array;
  coordinates: Float64Array;
  parents: Int32Array;

  /** `expected` is a guess at the number of bisections. */
  constructor(
    readonly start: Leaves,
    marks: Int8Array,
    expected: number,
  ) {
    const count = marks.length;
    const room = Math.min(count + expected + 16, Math.max(count, LIMITS.cells));
    this.dimension = start.dimension;
    this.slotCount = count;
    this.leafCount = count;
    this.vertexCount = start.parents.length / 2;
    this.cells = scratch('slot cells', Int32Array, 4 * room);
    this.neighbours = scratch('slot neighbours', Int32Array, 4 * room);
    this.next = scratch('next slot', Int32Array, room);
    this.previous = scratch('previous slot', Int32Array, room);
    this.cuts = extended(start.cuts.subarray(0, count), room, 'slot cuts');
    this.types = extended(start.types, room, 'slot types').fill(0, start.types.length);
    this.marks = extended(marks, room, 'slot marks');
    const vertexRoom = this.vertexCount + Math.ceil((room - count) / start.dimension) + 16;
    this.coordinates = extended(start.coordinates, vertexRoom * start.worldDimension, 'slot coordinates');
    this.parents = extended(start.parents, 2 * vertexRoom, 'slot parents');
    linkInOrder(this.next, this.previous, count);
    if (start.dimension === 3) {
      this.cells.set(start.cells);
      this.neighbours.set(start.neighbours);
    } else {
      spreadCells(start.cells, this.cells, start.dimension + 1);
      spreadSides(start.neighbours, this.neighbours, start.dimension + 1);
    }
  }

  /** Makes room for that many more leaves and vertices, which may replace the arrays. */
  reserve(count: number): void {
    if (this.slotCount + count > this.next.length) {
      if (this.slotCount + count > LIMITS.cells) throw tooManyLeaves();
      const room = Math.min(Math.ceil(1.5 * this.slotCount) + count, LIMITS.cells);
      this.cells = extended(this.cells, 4 * room);
      this.neighbours = extended(this.neighbours, 4 * room);
      this.next = extended(this.next, room);
      this.previous = extended(this.previous, room);
      this.cuts = extended(this.cuts, room);
      this.types = extended(this.types, room);
      this.marks = extended(this.marks, room);
    }
    if (2 * (this.vertexCount + count) > this.parents.length) {
      const room = Math.ceil(1.5 * this.vertexCount) + count;
      this.coordinates = extended(this.coordinates, room * this.start.worldDimension);
      this.parents = extended(this.parents, 2 * room);
    }
  }

  /** The row of the rule's tables for the parent of a leaf. */
  parentRow(slot: number): number {
    const type = this.types[slot];
    return this.dimension < 3 ? 0 : type === 0 ? 16 : 8 * type - 8;
  }

  /** Gives the two whole facets that parent and children have in common their new side numbers. */
  moveSides(from0: number, to0: number, from1: number, to1: number): void {
    const { neighbours } = this;
    const other0 = neighbours[from0] === from1 ? to1 : neighbours[from0];
    const other1 = neighbours[from1] === from0 ? to0 : neighbours[from1];
    neighbours[to0] = other0;
    neighbours[to1] = other1;
    if (other0 >= 0) neighbours[other0] = to0;
    if (other1 >= 0) neighbours[other1] = to1;
  }

  /** The leaves in depth-first order, with the vertices numbered as the leaves first meet them. */
  finish(): Leaves {
    const { leafCount, start } = this;
    const width = this.dimension + 1;
    const cuts = allocate(Uint16Array, leafCount + 1);
    const types = allocate(Uint8Array, width === 4 ? leafCount : 0);
    const cells = allocate(Int32Array, leafCount * width);
    const neighbours = allocate(Int32Array, leafCount * width);
    const numbers = scratch('vertex numbers', Int32Array, this.vertexCount).fill(-1);
    // The backward links are no longer needed, and give their room to each slot's first side.
    const firstSides = this.previous;
    this.writeTree(cuts, types, firstSides);
    this.writeNeighbours(neighbours, firstSides);
    const count = this.writeCells(cells, numbers);
    const vertices = moveVertices({ ...start, coordinates: this.coordinates, parents: this.parents }, numbers, count);
    const macroVertices = renumbered(start.macroVertices, numbers);
    return { ...start, ...vertices, cuts, types, cells, neighbours, macroVertices };
  }

  private writeTree(cuts: Uint16Array, types: Uint8Array, firstSides: Int32Array): void {
    const { next, leafCount, cuts: slotCuts, types: slotTypes } = this;
    const width = this.dimension + 1;
    for (let leaf = 0, slot = 0; leaf < leafCount; leaf++, slot = next[slot]) {
      firstSides[slot] = leaf * width;
      cuts[leaf] = slotCuts[slot];
      if (width === 4) types[leaf] = slotTypes[slot];
    }
  }

  private writeNeighbours(out: Int32Array, firstSides: Int32Array): void {
    const { next, neighbours } = this;
    const width = this.dimension + 1;
    for (let at = 0, slot = 0; at < out.length; slot = next[slot]) {
      for (let i = 0; i < width; i++) {
        const side = neighbours[4 * slot + i];
        out[at++] = side < 0 ? -1 : firstSides[side >> 2] + (side & 3);
      }
    }
  }

  private writeCells(out: Int32Array, numbers: Int32Array): number {
    const { next, cells } = this;
    const width = this.dimension + 1;
    let count = 0;
    for (let at = 0, slot = 0; at < out.length; slot = next[slot]) {
      for (let i = 0; i < width; i++) {
        const vertex = cells[4 * slot + i];
        if (numbers[vertex] < 0) numbers[vertex] = count++;
        out[at++] = numbers[vertex];
      }
    }
    return count;
  }
}
