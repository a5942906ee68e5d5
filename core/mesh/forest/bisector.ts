import { ComputationError, InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { type ArrayKind, allocate } from '../../base/memory.js';
import type { Gluing } from '../mesh.js';
import { type Leaves, moveVertices, renumbered } from './leaves.js';
import { MIDPOINT, RULES, type Rule } from './rules.js';

/** The labelling does not fit: cells wait for each other in a ring, or force ever more bisections. */
export class LabellingError extends ComputationError {
  constructor() {
    super('the refinement edges of the macro mesh do not fit together');
  }
}

function grown<T extends Int32Array | Float64Array | Uint16Array | Uint8Array | Int8Array>(array: T, size: number): T {
  const larger = allocate(array.constructor as ArrayKind<T>, size);
  larger.set(array);
  return larger;
}

/** Every edge of a glued wall with its image, as "a,b,image of a,image of b". */
function gluedEdges({ vertices }: Gluing, d: number): Set<string> {
  const edges = new Set<string>();
  for (let at = 0; at < vertices.length; at += 2 * d) {
    for (let i = at; i < at + d; i++) {
      for (let j = at; j < at + d; j++) {
        if (vertices[i] < vertices[j]) edges.add(`${vertices[i]},${vertices[j]},${vertices[i + d]},${vertices[j + d]}`);
        if (vertices[i + d] < vertices[j + d])
          edges.add(`${vertices[i + d]},${vertices[j + d]},${vertices[i]},${vertices[j]}`);
      }
    }
  }
  return edges;
}

/**
 * A working copy of the leaves, in which patches are bisected and merged (Kossaczky, J. Comput. Appl. Math. 55, 1994).
 * A leaf has a slot: child 0 keeps its parent's and child 1 gets a new one. Slots are linked in depth-first order, and
 * have room for four vertices and four neighbours in any dimension, so that a side is `4 * slot + facet`.
 *
 * Facets 2 and 3 hold the refinement edge. Both cells on a facet bisect it alike, so a neighbour across one of them
 * has the same refinement edge exactly when its own facet is 2 or 3, and patches are found without looking at vertices.
 */
export class Bisector {
  changed = false;
  private readonly d: number;
  private readonly rule: Rule;
  private slotCount: number;
  private leafCount: number;
  private vertexCount: number;
  private cells: Int32Array;
  private neighbours: Int32Array;
  /** The list is a ring: the last leaf is followed by slot 0, whose cut is 0. */
  private next: Int32Array;
  private previous: Int32Array;
  private cuts: Uint16Array;
  private types: Uint8Array;
  private marks: Int8Array;
  private coordinates: Float64Array;
  private parents: Int32Array;
  private gluedEdges: Set<string> | undefined;
  /** The members of the present patch, and for each the sides across its facets 2 and 3. */
  private readonly patch: number[] = [];
  private readonly across: number[] = [];
  private patchSize = 0;
  private readonly corners = new Int32Array(8);

  /** `expected` is a guess at the number of bisections. */
  constructor(
    private readonly start: Leaves,
    private readonly gluing: Gluing | undefined,
    marks: Int8Array,
    expected: number,
  ) {
    const count = marks.length;
    const room = Math.min(count + expected + 16, Math.max(count, LIMITS.cells));
    this.d = start.dimension;
    this.rule = RULES[this.d];
    this.slotCount = count;
    this.leafCount = count;
    this.vertexCount = start.parents.length / 2;
    this.cells = allocate(Int32Array, 4 * room);
    this.neighbours = allocate(Int32Array, 4 * room);
    this.next = allocate(Int32Array, room);
    this.previous = allocate(Int32Array, room);
    this.cuts = grown(start.cuts.subarray(0, count), room);
    this.types = grown(start.types, room);
    this.marks = grown(marks, room);
    const vertexRoom = this.vertexCount + Math.ceil((room - count) / this.d) + 16;
    this.coordinates = grown(start.coordinates, vertexRoom * start.worldDimension);
    this.parents = grown(start.parents, 2 * vertexRoom);
    this.load();
  }

  private load(): void {
    const { cells, neighbours, next, previous, slotCount: count } = this;
    const { cells: givenCells, neighbours: givenNeighbours } = this.start;
    const width = this.d + 1;
    for (let slot = 0; slot < count; slot++) {
      next[slot] = slot + 1;
      previous[slot] = slot - 1;
      if (width === 4) continue;
      for (let i = 0; i < width; i++) {
        const side = givenNeighbours[slot * width + i];
        cells[4 * slot + i] = givenCells[slot * width + i];
        neighbours[4 * slot + i] = side < 0 ? -1 : side + (width === 3 ? (side / 3) | 0 : side & ~1);
      }
    }
    next[count - 1] = 0;
    previous[0] = count - 1;
    if (width < 4) return;
    cells.set(givenCells);
    neighbours.set(givenNeighbours);
  }

  /** Bisects until no mark is positive. More than `budget` leaves are taken as the sign of a bad labelling. */
  refine(budget = Number.POSITIVE_INFINITY): void {
    const waiting: number[] = [];
    let slot = 0;
    do {
      while (this.marks[slot] > 0) {
        waiting.push(slot);
        while (waiting.length > 0) {
          const obstacle = this.collect(waiting[waiting.length - 1]);
          if (obstacle < 0) {
            this.bisectPatch();
            waiting.pop();
          } else if (waiting.push(obstacle) > this.leafCount || this.leafCount > budget) throw new LabellingError();
        }
      }
      slot = this.next[slot];
    } while (slot !== 0);
  }

  /** Gathers the leaves round a refinement edge. Returns one that must be bisected first, or -1. */
  private collect(slot: number): number {
    const { neighbours, patch, d } = this;
    let size = 0;
    patch[size++] = slot;
    for (let facet = 2; facet <= d; facet++) {
      let side = neighbours[4 * slot + facet];
      while (side >= 0 && side >> 2 !== slot) {
        if ((side & 3) < 2) return side >> 2;
        patch[size++] = side >> 2;
        side = d === 2 ? -1 : neighbours[side ^ 1];
      }
      if (side < 0) continue;
      if ((side & 3) < 2) return slot;
      break;
    }
    this.patchSize = size;
    return -1;
  }

  private reserve(count: number): void {
    if (this.slotCount + count > this.next.length) {
      if (this.slotCount + count > LIMITS.cells) {
        throw new InputError(`refinement would give more than the limit of ${LIMITS.cells} elements`);
      }
      const room = Math.min(Math.ceil(1.5 * this.slotCount) + count, LIMITS.cells);
      this.cells = grown(this.cells, 4 * room);
      this.neighbours = grown(this.neighbours, 4 * room);
      this.next = grown(this.next, room);
      this.previous = grown(this.previous, room);
      this.cuts = grown(this.cuts, room);
      this.types = grown(this.types, room);
      this.marks = grown(this.marks, room);
    }
    if (2 * (this.vertexCount + count) > this.parents.length) {
      const room = Math.ceil(1.5 * this.vertexCount) + count;
      this.coordinates = grown(this.coordinates, room * this.start.worldDimension);
      this.parents = grown(this.parents, 2 * room);
    }
  }

  /** The midpoint of an edge. The patch's midpoints start at `first`: there is one for each side of a glued wall. */
  private midpoint(a: number, b: number, first: number): number {
    const { parents, coordinates } = this;
    for (let vertex = first; vertex < this.vertexCount; vertex++) {
      const p = parents[2 * vertex];
      const q = parents[2 * vertex + 1];
      if ((p === a && q === b) || (p === b && q === a)) return vertex;
    }
    const n = this.start.worldDimension;
    const vertex = this.vertexCount++;
    parents[2 * vertex] = a;
    parents[2 * vertex + 1] = b;
    for (let k = 0; k < n; k++) coordinates[vertex * n + k] = 0.5 * (coordinates[a * n + k] + coordinates[b * n + k]);
    return vertex;
  }

  private bisectPatch(): void {
    const { patch, patchSize, across, d } = this;
    const { facet } = this.rule;
    this.reserve(patchSize);
    const { cells, neighbours, next, types } = this;
    const firstMidpoint = this.vertexCount;
    for (let i = 0; i < patchSize; i++) {
      const at = 4 * patch[i];
      across[2 * i] = neighbours[at + 2];
      across[2 * i + 1] = neighbours[at + 3];
      this.split(patch[i], this.midpoint(cells[at], cells[at + 1], firstMidpoint));
    }
    // The ends of the bisected edge are now local vertex `end` of child 0 and vertex 0 of child 1.
    const end = d === 2 ? 1 : 0;
    for (let i = 0; i < patchSize; i++) {
      const slot = patch[i];
      const row = this.parentRow(types[slot]);
      for (let f = 2; f <= d; f++) {
        const side = across[2 * i + f - 2];
        let first = -1;
        let second = -1;
        let reversed = false;
        if (side >= 0) {
          const other = side >> 2;
          const at = this.parentRow(types[other]) + (side & 3);
          first = 4 * other + facet[at];
          second = 4 * next[other] + facet[at + 4];
          const a = cells[4 * slot + end];
          reversed = this.reversed(a, cells[4 * next[slot]], cells[4 * other + end], cells[4 * next[other]]);
        }
        neighbours[4 * slot + facet[row + f]] = reversed ? second : first;
        neighbours[4 * next[slot] + facet[row + 4 + f]] = reversed ? first : second;
      }
    }
    this.changed = true;
  }

  /** The row of the rule's tables for the parent of a cell of this type. */
  private parentRow(type: number): number {
    return this.d < 3 ? 0 : type === 0 ? 16 : 8 * type - 8;
  }

  /** Whether a meets q, and b meets p, where the edges ab and pq are the same or glued. */
  private reversed(a: number, b: number, p: number, q: number): boolean {
    if (a === p && b === q) return false;
    if ((a === q && b === p) || this.gluing === undefined) return true;
    // The copies of a new vertex are made together, so the newer ends belong together.
    if (2 * Math.max(a, b) >= this.start.parents.length) return a < b !== p < q;
    this.gluedEdges ??= gluedEdges(this.gluing, this.d);
    return !this.gluedEdges.has(a < b ? `${a},${b},${p},${q}` : `${b},${a},${q},${p}`);
  }

  /** Gives the two whole facets that parent and children have in common their new side numbers. */
  private moveSides(from0: number, to0: number, from1: number, to1: number): void {
    const { neighbours } = this;
    const other0 = neighbours[from0] === from1 ? to1 : neighbours[from0];
    const other1 = neighbours[from1] === from0 ? to0 : neighbours[from1];
    neighbours[to0] = other0;
    neighbours[to1] = other1;
    if (other0 >= 0) neighbours[other0] = to0;
    if (other1 >= 0) neighbours[other1] = to1;
  }

  private split(slot: number, midpoint: number): void {
    const { cells, neighbours, next, previous, cuts, types, marks, corners, d } = this;
    const { vertex, facet, shared } = this.rule;
    const second = this.slotCount++;
    const row = 8 * types[slot];
    for (let i = 0; i <= d; i++) corners[i] = cells[4 * slot + i];
    corners[MIDPOINT] = midpoint;
    for (let i = 0; i <= d; i++) {
      cells[4 * slot + i] = corners[vertex[row + i]];
      cells[4 * second + i] = corners[vertex[row + 4 + i]];
    }
    this.moveSides(4 * slot + 1, 4 * slot + facet[row + 1], 4 * slot, 4 * second + facet[row + 4]);
    neighbours[4 * slot + shared[0]] = 4 * second + shared[1];
    neighbours[4 * second + shared[1]] = 4 * slot + shared[0];
    const after = next[slot];
    cuts[second] = Math.max(cuts[slot], cuts[after]) + 1;
    next[slot] = previous[after] = second;
    next[second] = after;
    previous[second] = slot;
    if (d === 3) types[slot] = types[second] = (types[slot] + 1) % 3;
    marks[slot] = marks[second] = Math.max(0, marks[slot] - 1);
    this.leafCount++;
  }

  /** Merges every patch whose leaves all have negative marks, until none is left. */
  coarsen(): void {
    const { marks, patch } = this;
    const candidates: number[] = [];
    for (let slot = 0; slot < this.slotCount; slot++) {
      if (marks[slot] >= 0 || this.firstOfPair(slot) !== slot) continue;
      for (let leaf: number | undefined = slot; leaf !== undefined; leaf = candidates.pop()) {
        if (!this.collectPairs(leaf)) continue;
        this.mergePatch();
        for (let i = 0; i < this.patchSize; i++) if (marks[patch[i]] < 0) candidates.push(patch[i]);
      }
    }
  }

  /** If a leaf and its sibling are both leaves that may be merged, the slot of child 0; else -1. */
  private firstOfPair(slot: number): number {
    const { cuts, next, marks } = this;
    if (marks[slot] >= 0) return -1;
    const first = cuts[slot] > cuts[next[slot]] ? this.previous[slot] : slot;
    const second = next[first];
    const siblings = cuts[second] > cuts[first] && cuts[second] > cuts[next[second]];
    return siblings && marks[first] < 0 && marks[second] < 0 ? first : -1;
  }

  /** Gathers the pairs of leaves that were made together with this leaf. False unless all may be merged. */
  private collectPairs(leaf: number): boolean {
    const { neighbours, types, patch, across, d } = this;
    const { facet, parentFacet } = this.rule;
    patch[0] = this.firstOfPair(leaf);
    if (patch[0] < 0) return false;
    let size = 1;
    for (let i = 0; i < size; i++) {
      const row = this.parentRow(types[patch[i]]);
      for (let f = 2; f <= d; f++) {
        const side = neighbours[4 * patch[i] + facet[row + f]];
        across[2 * i + f - 2] = -1;
        if (side < 0) continue;
        const first = this.firstOfPair(side >> 2);
        if (first < 0) return false;
        const whole = parentFacet[this.parentRow(types[first]) + (first === side >> 2 ? 0 : 4) + (side & 3)];
        if (whole < 2) return false;
        across[2 * i + f - 2] = 4 * first + whole;
        let known = size - 1;
        while (known >= 0 && patch[known] !== first) known--;
        if (known < 0) patch[size++] = first;
      }
    }
    this.patchSize = size;
    return true;
  }

  private mergePatch(): void {
    const { cells, neighbours, next, previous, types, marks, corners, patch, across, d } = this;
    const { vertex, facet } = this.rule;
    for (let i = 0; i < this.patchSize; i++) {
      const slot = patch[i];
      const second = next[slot];
      const row = this.parentRow(types[slot]);
      for (let j = 0; j <= d; j++) {
        corners[vertex[row + j]] = cells[4 * slot + j];
        corners[vertex[row + 4 + j]] = cells[4 * second + j];
      }
      for (let j = 0; j <= d; j++) cells[4 * slot + j] = corners[j];
      this.moveSides(4 * slot + facet[row + 1], 4 * slot + 1, 4 * second + facet[row + 4], 4 * slot);
      for (let f = 2; f <= d; f++) neighbours[4 * slot + f] = across[2 * i + f - 2];
      next[slot] = next[second];
      previous[next[second]] = slot;
      types[slot] = row >> 3;
      marks[slot] = Math.max(marks[slot], marks[second]) + 1;
      marks[second] = 0;
    }
    this.leafCount -= this.patchSize;
    this.changed = true;
  }

  /** The leaves in depth-first order, with the vertices numbered as the leaves first meet them. */
  finish(): Leaves {
    const { leafCount, next, start, cells: slotCells, neighbours: slotNeighbours } = this;
    const width = this.d + 1;
    const cuts = allocate(Uint16Array, leafCount + 1);
    const types = allocate(Uint8Array, width === 4 ? leafCount : 0);
    const firstSide = this.previous;
    for (let leaf = 0, slot = 0; leaf < leafCount; leaf++, slot = next[slot]) {
      firstSide[slot] = leaf * width;
      cuts[leaf] = this.cuts[slot];
      if (width === 4) types[leaf] = this.types[slot];
    }
    const cells = allocate(Int32Array, leafCount * width);
    const neighbours = allocate(Int32Array, leafCount * width);
    const numbers = allocate(Int32Array, this.vertexCount).fill(-1);
    let count = 0;
    for (let at = 0, slot = 0; at < cells.length; slot = next[slot]) {
      for (let i = 4 * slot; i < 4 * slot + width; i++, at++) {
        const vertex = slotCells[i];
        const side = slotNeighbours[i];
        if (numbers[vertex] < 0) numbers[vertex] = count++;
        cells[at] = numbers[vertex];
        neighbours[at] = side < 0 ? -1 : firstSide[side >> 2] + (side & 3);
      }
    }
    const vertices = moveVertices({ ...start, coordinates: this.coordinates, parents: this.parents }, numbers, count);
    const macroVertices = renumbered(start.macroVertices, numbers);
    return { ...start, ...vertices, cuts, types, cells, neighbours, macroVertices };
  }
}
