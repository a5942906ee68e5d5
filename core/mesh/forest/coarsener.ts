import { RULES, type Rule } from './rules.js';
import type { Workspace } from './workspace.js';

/** Undoes the bisection of patches. */
export class Coarsener {
  private readonly d: number;
  private readonly rule: Rule;
  /** The members of the present patch, and for each the sides across its facets 2 and 3. */
  private readonly patch: number[] = [];
  private readonly across: number[] = [];
  private patchSize = 0;
  private readonly corners = new Int32Array(8);

  constructor(private readonly work: Workspace) {
    this.d = work.dimension;
    this.rule = RULES[this.d];
  }

  /** Merges every patch whose leaves all have negative marks, until none is left. */
  run(): void {
    const { marks } = this.work;
    const { patch } = this;
    const candidates: number[] = [];
    for (let slot = 0; slot < this.work.slotCount; slot++) {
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
    const { cuts, next, marks } = this.work;
    if (marks[slot] >= 0) return -1;
    const first = cuts[slot] > cuts[next[slot]] ? this.work.previous[slot] : slot;
    const second = next[first];
    const siblings = cuts[second] > cuts[first] && cuts[second] > cuts[next[second]];
    return siblings && marks[first] < 0 && marks[second] < 0 ? first : -1;
  }

  /** Gathers the pairs of leaves that were made together with this leaf. False unless all may be merged. */
  private collectPairs(leaf: number): boolean {
    const { neighbours } = this.work;
    const { patch, across, d } = this;
    const { facet, parentFacet } = this.rule;
    patch[0] = this.firstOfPair(leaf);
    if (patch[0] < 0) return false;
    let size = 1;
    for (let i = 0; i < size; i++) {
      const row = this.work.parentRow(patch[i]);
      for (let f = 2; f <= d; f++) {
        const side = neighbours[4 * patch[i] + facet[row + f]];
        across[2 * i + f - 2] = -1;
        if (side < 0) continue;
        const first = this.firstOfPair(side >> 2);
        if (first < 0) return false;
        const whole = parentFacet[this.work.parentRow(first) + (first === side >> 2 ? 0 : 4) + (side & 3)];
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
    const { cells, neighbours, next, previous, types, marks } = this.work;
    const { corners, patch, across, d } = this;
    const { vertex, facet } = this.rule;
    for (let i = 0; i < this.patchSize; i++) {
      const slot = patch[i];
      const second = next[slot];
      const row = this.work.parentRow(slot);
      for (let j = 0; j <= d; j++) {
        corners[vertex[row + j]] = cells[4 * slot + j];
        corners[vertex[row + 4 + j]] = cells[4 * second + j];
      }
      for (let j = 0; j <= d; j++) cells[4 * slot + j] = corners[j];
      this.work.moveSides(4 * slot + facet[row + 1], 4 * slot + 1, 4 * second + facet[row + 4], 4 * slot);
      for (let f = 2; f <= d; f++) neighbours[4 * slot + f] = across[2 * i + f - 2];
      next[slot] = next[second];
      previous[next[second]] = slot;
      types[slot] = row >> 3;
      marks[slot] = Math.max(marks[slot], marks[second]) + 1;
      marks[second] = 0;
    }
    this.work.leafCount -= this.patchSize;
    this.work.changed = true;
  }
}
