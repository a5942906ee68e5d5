/** A hash table of edges or faces, with chaining. A Map would be many times slower, and holds only 2^24 entries. */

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
  /** The first entry stays empty, so that 0 ends a chain. */
  private used = 4;

  /** `expected` is a guess at the number of entities. */
  constructor(vertexCount: number, expected: number) {
    this.head = new Int32Array(slotCount(vertexCount));
    this.entries = new Int32Array(4 * Math.ceil(Math.min(1.1 * expected, 2 ** 26) + 64));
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
      const larger = new Int32Array(at + 4 * (at >> 3));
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
}
