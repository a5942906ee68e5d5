import { allocate, scratch } from '../base/memory.js';
/** Finds edges or faces by their vertices: chains that start at the lowest vertex. */
export class EntityTable {
  private readonly head: Int32Array;
  /** Four numbers per entity: the next in its chain, two more vertices, its first node. */
  private entries: Int32Array;
  private used = 4;

  /** Only one table of a name exists at a time. `expected` is a guess at the number of entities. */
  constructor(name: 'edges' | 'faces', vertexCount: number, expected: number) {
    this.head = scratch(`first ${name}`, Int32Array, vertexCount).fill(0);
    this.entries = scratch(name, Int32Array, 4 * Math.ceil(Math.min(1.1 * expected, 2 ** 26) + 64));
  }

  /** The entity's first node; a new entity gets `fresh`. */
  firstNode(low: number, second: number, third: number, fresh: number): number {
    const { entries, head } = this;
    for (let at = head[low]; at !== 0; at = entries[at]) {
      if (entries[at + 1] === second && entries[at + 2] === third) return entries[at + 3];
    }
    this.add(low, second, third, fresh);
    return fresh;
  }

  private add(low: number, second: number, third: number, node: number): void {
    const at = this.used;
    if (at === this.entries.length) {
      const larger = allocate(Int32Array, at + 4 * (at >> 3));
      larger.set(this.entries);
      this.entries = larger;
    }
    const { entries, head } = this;
    entries[at] = head[low];
    entries[at + 1] = second;
    entries[at + 2] = third;
    entries[at + 3] = node;
    head[low] = at;
    this.used = at + 4;
  }

  /** For a table of edges: puts the two ends of each at twice its node. */
  writeEnds(ends: Int32Array): void {
    const { entries, head } = this;
    for (let low = 0; low < head.length; low++) {
      for (let at = head[low]; at !== 0; at = entries[at]) {
        ends[2 * entries[at + 3]] = low;
        ends[2 * entries[at + 3] + 1] = entries[at + 1];
      }
    }
  }
}
