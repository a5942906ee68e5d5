import { allocate, scratch } from '../base/memory.js';

/** A power of two, with room for every vertex. */
export const slotCount = (vertexCount: number): number => 2 ** Math.ceil(Math.log2(Math.max(2, vertexCount)));

/**
 * Which chain holds the entity with these lowest vertices. Neighbours get slots near each other, the edges of a fan do
 * not pile up in one, and the slot and the two higher vertices still tell the lowest.
 */
export const slotOf = (low: number, second: number, third: number, slots: number): number =>
  (low + Math.imul(3, second) + Math.imul(4, third)) & (slots - 1);

/** Finds edges or faces by their vertices. */
export class EntityTable {
  private readonly head: Int32Array;
  /** Four numbers per entity: the next in its chain, two more vertices, its first node. */
  private entries: Int32Array;
  private used = 4;

  /** Only one table of a name exists at a time. `expected` is a guess at the number of entities. */
  constructor(name: 'edges' | 'faces', vertexCount: number, expected: number) {
    this.head = scratch(`first ${name}`, Int32Array, slotCount(vertexCount)).fill(0);
    this.entries = scratch(name, Int32Array, 4 * Math.ceil(Math.min(1.1 * expected, 2 ** 26) + 64));
  }

  /** The entity's first node; a new entity gets `fresh`. */
  firstNode(low: number, second: number, third: number, fresh: number): number {
    const { entries, head } = this;
    const slot = slotOf(low, second, third, head.length);
    for (let at = head[slot]; at !== 0; at = entries[at]) {
      if (entries[at + 1] === second && entries[at + 2] === third) return entries[at + 3];
    }
    this.add(slot, second, third, fresh);
    return fresh;
  }

  private add(slot: number, second: number, third: number, node: number): void {
    const at = this.used;
    if (at === this.entries.length) {
      const larger = allocate(Int32Array, at + 4 * (at >> 3), at);
      larger.set(this.entries);
      this.entries = larger;
    }
    const { entries, head } = this;
    entries[at] = head[slot];
    entries[at + 1] = second;
    entries[at + 2] = third;
    entries[at + 3] = node;
    head[slot] = at;
    this.used = at + 4;
  }

  /** For a table of edges: puts the two ends of each at twice its node. */
  writeEnds(ends: Int32Array): void {
    const { entries, head } = this;
    for (let slot = 0; slot < head.length; slot++) {
      for (let at = head[slot]; at !== 0; at = entries[at]) {
        ends[2 * entries[at + 3]] = slotOf(slot, -entries[at + 1], -entries[at + 2], head.length);
        ends[2 * entries[at + 3] + 1] = entries[at + 1];
      }
    }
  }
}
