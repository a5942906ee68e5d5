import { ComputationError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { addonLoops } from '../loops.js';
import type { Gluing } from '../mesh.js';
import type { Leaves } from './leaves.js';
import { MIDPOINT, RULES, type Rule } from './rules.js';
import { tooManyLeaves, Workspace } from './workspace.js';

/** The labelling does not fit: cells wait for each other in a ring, or force ever more bisections. */
export class LabellingError extends ComputationError {
  constructor() {
    super('the refinement edges of the macro mesh do not fit together');
  }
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
 * Recursive bisection of the patch round a refinement edge, as in ALBERTA.
 *
 * Facets 2 and 3 hold the refinement edge. Both cells on a facet bisect it alike, so a neighbour across one of them
 * has the same refinement edge exactly when its own facet is 2 or 3, and patches are found without looking at vertices.
 */
export class Bisector {
  private readonly d: number;
  private readonly rule: Rule;
  /** The members of the present patch, and for each the sides across its facets 2 and 3. */
  private readonly patch: number[] = [];
  private readonly across: number[] = [];
  private patchSize = 0;
  private readonly corners = new Int32Array(8);
  private readonly waiting: number[] = [];
  private gluedEdges: Set<string> | undefined;

  /** More than `budget` leaves are taken as the sign of a bad labelling. */
  constructor(
    private readonly work: Workspace,
    private readonly gluing: Gluing | undefined,
    private readonly budget = 2 ** 30 - 1,
  ) {
    this.d = work.dimension;
    this.rule = RULES[this.d];
  }

  /** Bisects until no mark is positive. */
  run(): void {
    const { work } = this;
    let slot = 0;
    do {
      while (work.marks[slot] > 0) this.bisect(slot);
      slot = work.next[slot];
    } while (slot !== 0);
  }

  private bisect(slot: number): void {
    const { waiting, work } = this;
    waiting[0] = slot;
    for (let top = 0; top >= 0; ) {
      const obstacle = this.collect(waiting[top]);
      if (obstacle < 0) {
        this.bisectPatch();
        top--;
      } else {
        waiting[++top] = obstacle;
        if (top > work.leafCount || work.leafCount > this.budget) throw new LabellingError();
      }
    }
  }

  /** Gathers the leaves round a refinement edge. Returns one that must be bisected first, or -1. */
  private collect(slot: number): number {
    const { neighbours } = this.work;
    const { patch, d } = this;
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

  /** The midpoint of an edge. The patch's midpoints start at `first`: there is one for each side of a glued wall. */
  private midpoint(a: number, b: number, first: number): number {
    const { parents, coordinates } = this.work;
    for (let vertex = first; vertex < this.work.vertexCount; vertex++) {
      const p = parents[2 * vertex];
      const q = parents[2 * vertex + 1];
      if ((p === a && q === b) || (p === b && q === a)) return vertex;
    }
    const n = this.work.start.worldDimension;
    const vertex = this.work.vertexCount++;
    parents[2 * vertex] = a;
    parents[2 * vertex + 1] = b;
    for (let k = 0; k < n; k++) coordinates[vertex * n + k] = 0.5 * (coordinates[a * n + k] + coordinates[b * n + k]);
    return vertex;
  }

  private bisectPatch(): void {
    const { patch, patchSize, across, d } = this;
    const { facet } = this.rule;
    this.work.reserve(patchSize);
    const { cells, neighbours, next } = this.work;
    const firstMidpoint = this.work.vertexCount;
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
      const row = this.work.parentRow(slot);
      for (let f = 2; f <= d; f++) {
        const side = across[2 * i + f - 2];
        let first = -1;
        let second = -1;
        let reversed = false;
        if (side >= 0) {
          const other = side >> 2;
          const at = this.work.parentRow(other) + (side & 3);
          first = 4 * other + facet[at];
          second = 4 * next[other] + facet[at + 4];
          const a = cells[4 * slot + end];
          reversed = this.reversed(a, cells[4 * next[slot]], cells[4 * other + end], cells[4 * next[other]]);
        }
        neighbours[4 * slot + facet[row + f]] = reversed ? second : first;
        neighbours[4 * next[slot] + facet[row + 4 + f]] = reversed ? first : second;
      }
    }
    this.work.changed = true;
  }

  /** Whether a meets q, and b meets p, where the edges ab and pq are the same or glued. */
  private reversed(a: number, b: number, p: number, q: number): boolean {
    if (a === p && b === q) return false;
    if ((a === q && b === p) || this.gluing === undefined) return true;
    // The copies of a new vertex are made together, so the newer ends belong together.
    if (2 * Math.max(a, b) >= this.work.start.parents.length) return a < b !== p < q;
    this.gluedEdges ??= gluedEdges(this.gluing, this.d);
    return !this.gluedEdges.has(a < b ? `${a},${b},${p},${q}` : `${b},${a},${q},${p}`);
  }

  private split(slot: number, midpoint: number): void {
    const { cells, neighbours, next, previous, cuts, types, marks } = this.work;
    const { corners, d } = this;
    const { vertex, facet, shared } = this.rule;
    const second = this.work.slotCount++;
    const row = 8 * types[slot];
    for (let i = 0; i <= d; i++) corners[i] = cells[4 * slot + i];
    corners[MIDPOINT] = midpoint;
    for (let i = 0; i <= d; i++) {
      cells[4 * slot + i] = corners[vertex[row + i]];
      cells[4 * second + i] = corners[vertex[row + 4 + i]];
    }
    this.work.moveSides(4 * slot + 1, 4 * slot + facet[row + 1], 4 * slot, 4 * second + facet[row + 4]);
    neighbours[4 * slot + shared[0]] = 4 * second + shared[1];
    neighbours[4 * second + shared[1]] = 4 * slot + shared[0];
    const after = next[slot];
    cuts[second] = Math.max(cuts[slot], cuts[after]) + 1;
    next[slot] = previous[after] = second;
    next[second] = after;
    previous[second] = slot;
    if (d === 3) types[slot] = types[second] = (types[slot] + 1) % 3;
    marks[slot] = marks[second] = Math.max(0, marks[slot] - 1);
    this.work.leafCount++;
  }
}

/** The leaves once no mark is positive. `expected` is a guess at the number of bisections. */
export function bisected(leaves: Leaves, marks: Int8Array, expected: number, gluing: Gluing | undefined): Leaves {
  const loops = gluing === undefined ? addonLoops.load() : undefined;
  if (loops === undefined) {
    const work = new Workspace(leaves, marks, expected);
    new Bisector(work, gluing).run();
    return work.finish();
  }
  const refined = loops.bisect({ leaves, marks, expected, limit: LIMITS.cells });
  if (refined === undefined) throw tooManyLeaves();
  return { ...leaves, ...refined };
}
