/**
 * Coarsening, the inverse of bisection (Schmidt and Siebert, "Design of Adaptive Finite Element Software", 2005).
 *
 * One bisection makes a pair of siblings of every cell round an edge, and all these pairs hold the new vertex. The mesh
 * stays conforming only if they are merged all at once. So a patch is merged when each of its pairs consists of two
 * leaves with negative marks, and a parent's mark is then
 *
 *   max(mark of child 0, mark of child 1) + 1.
 *
 * Merging one patch never keeps another from being merged, so the result does not depend on the order of the work.
 */
import { type Leaves, withVerticesInOrder } from '../../kernels/mesh/leaves.js';
import { childFacet, childVertices, MIDPOINT, parentType } from '../../kernels/mesh/rules.js';

/** The pairs of siblings round one bisected edge. */
interface Patch {
  /** The place of each pair's child 0. */
  readonly pairs: readonly number[];
  /** For each pair in turn, the sides that will lie across the parent's facets 2 and 3. */
  readonly across: readonly number[];
}

/**
 * Works on a copy of the leaves. A parent takes the place of its child 0 and the place of child 1 falls empty, so the
 * places stay in depth-first order, and a parent's cut is already that of its child 0.
 */
class Coarsener {
  leafCount: number;
  private readonly d: number;
  private readonly width: number;
  private readonly cells: Int32Array;
  private readonly neighbours: Int32Array;
  private readonly types: Uint8Array;
  private readonly marks: Int8Array;
  /** The places that are in use next to each. After the last comes the final cut. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;

  constructor(
    private readonly start: Leaves,
    marks: Int8Array,
  ) {
    this.leafCount = marks.length;
    this.d = start.dimension;
    this.width = start.dimension + 1;
    this.cells = start.cells.slice();
    this.neighbours = start.neighbours.slice();
    this.types = this.d === 3 ? start.types.slice() : new Uint8Array(marks.length);
    this.marks = marks.slice();
    this.next = new Int32Array(marks.length);
    this.previous = new Int32Array(marks.length + 1);
    for (let leaf = 0; leaf < marks.length; leaf++) {
      this.next[leaf] = leaf + 1;
      this.previous[leaf + 1] = leaf;
    }
  }

  run(): void {
    // A new parent may complete a patch that was tried before, so each is tried again.
    const candidates: number[] = [];
    for (let place = 0; place < this.marks.length; place++) {
      if (this.firstOfPair(place) === place) candidates.push(place);
      for (let leaf = candidates.pop(); leaf !== undefined; leaf = candidates.pop()) {
        const patch = this.patchOf(leaf);
        if (patch === undefined) continue;
        this.merge(patch);
        candidates.push(...patch.pairs);
      }
    }
  }

  /** If a leaf and its sibling are both leaves that may be merged, the place of child 0; else -1. */
  private firstOfPair(leaf: number): number {
    const { next, marks } = this;
    const { cuts } = this.start;
    if (marks[leaf] >= 0 || cuts[leaf] === cuts[next[leaf]]) return -1;
    // The sibling lies beyond the deeper cut, and is a leaf if the cut on its far side is shallower.
    const first = cuts[leaf] > cuts[next[leaf]] ? this.previous[leaf] : leaf;
    const second = next[first];
    const siblings = cuts[second] > cuts[first] && cuts[second] > cuts[next[second]];
    return siblings && marks[first] < 0 && marks[second] < 0 ? first : -1;
  }

  /** The pairs that were made together with this leaf, if all may be merged. */
  private patchOf(leaf: number): Patch | undefined {
    const { d, width, neighbours, types } = this;
    const pairs = [this.firstOfPair(leaf)];
    if (pairs[0] < 0) return undefined;
    const across: number[] = [];
    for (let i = 0; i < pairs.length; i++) {
      for (let facet = 2; facet <= d; facet++) {
        const side = neighbours[width * pairs[i] + childFacet(d, parentType(d, types[pairs[i]]), 0, facet)];
        if (side < 0) {
          across.push(-1);
          continue;
        }
        const other = Math.floor(side / width);
        const first = this.firstOfPair(other);
        if (first < 0) return undefined;
        // The neighbour is of the same patch if it too meets us in one half of its parent's facet 2 or 3.
        const whole = childVertices(d, parentType(d, types[first]))[first === other ? 0 : 1][side % width];
        if (whole < 2 || whole === MIDPOINT) return undefined;
        across.push(width * first + whole);
        if (!pairs.includes(first)) pairs.push(first);
      }
    }
    return { pairs, across };
  }

  private merge({ pairs, across }: Patch): void {
    const { d, width, cells, neighbours, next, previous, types, marks } = this;
    for (let i = 0; i < pairs.length; i++) {
      const first = pairs[i];
      const second = next[first];
      const type = parentType(d, types[first]);
      const [own, siblings] = childVertices(d, type);
      // Child 0 has every vertex of the parent but vertex 1.
      const corners = own.map((_, j) =>
        j === 1 ? cells[width * second + siblings.indexOf(1)] : cells[width * first + own.indexOf(j)],
      );
      for (let j = 0; j <= d; j++) cells[width * first + j] = corners[j];

      const fromSecond = width * second + childFacet(d, type, 1, 0);
      const fromFirst = width * first + childFacet(d, type, 0, 1);
      if (neighbours[fromFirst] === fromSecond) {
        // The parent's facets 0 and 1 are glued to each other.
        this.join(width * first, width * first + 1);
      } else {
        const beyondFirst = neighbours[fromFirst];
        this.join(width * first, neighbours[fromSecond]);
        this.join(width * first + 1, beyondFirst);
      }
      for (let facet = 2; facet <= d; facet++) neighbours[width * first + facet] = across[i * (d - 1) + facet - 2];

      next[first] = next[second];
      previous[next[second]] = first;
      types[first] = type;
      marks[first] = Math.max(marks[first], marks[second]) + 1;
      marks[second] = 0;
    }
    this.leafCount -= pairs.length;
  }

  private join(side: number, other: number): void {
    this.neighbours[side] = other;
    if (other >= 0) this.neighbours[other] = side;
  }

  /** Closes the empty places. */
  leaves(): Leaves {
    const { start, leafCount, width, next } = this;
    const leafAt = new Int32Array(next.length);
    for (let leaf = 0, place = 0; leaf < leafCount; leaf++, place = next[place]) leafAt[place] = leaf;
    const cuts = new Uint16Array(leafCount + 1);
    const types = new Uint8Array(this.d === 3 ? leafCount : 0);
    const cells = new Int32Array(leafCount * width);
    const neighbours = new Int32Array(leafCount * width);
    for (let leaf = 0, place = 0; leaf < leafCount; leaf++, place = next[place]) {
      cuts[leaf] = start.cuts[place];
      if (this.d === 3) types[leaf] = this.types[place];
      for (let i = 0; i < width; i++) {
        const side = this.neighbours[width * place + i];
        cells[width * leaf + i] = this.cells[width * place + i];
        neighbours[width * leaf + i] = side < 0 ? -1 : width * leafAt[Math.floor(side / width)] + (side % width);
      }
    }
    return withVerticesInOrder({ ...start, cuts, types, cells, neighbours });
  }
}

/** Merges every patch that the marks permit, until none is left. Returns the same leaves if there is none. */
export function coarsened(leaves: Leaves, marks: Int8Array): Leaves {
  const coarsener = new Coarsener(leaves, marks);
  coarsener.run();
  return coarsener.leafCount < marks.length ? coarsener.leaves() : leaves;
}
