/** The twin of native/src/mesh/parts.cpp. */
import type { MacroSides } from '../mesh-tasks.js';
import { subtreeEnd } from './leaves.js';
import { childFacet, childType } from './rules.js';

export function sidesWithin({ tree, starts, sides }: MacroSides): Int32Array {
  const { cuts, macroTypes, dimension: d } = tree;
  const found: number[] = [];
  /** Follows a facet, or none if it is -1, down the subtree that starts at `leaf`. Returns the leaf after it. */
  const descend = (leaf: number, level: number, type: number, facet: number): number => {
    if (facet < 0) return subtreeEnd(cuts, leaf, level);
    if (cuts[leaf + 1] <= level) {
      found.push(leaf * (d + 1) + facet);
      return leaf + 1;
    }
    const second = descend(leaf, level + 1, childType(d, type), childFacet(d, type, 0, facet));
    return descend(second, level + 1, childType(d, type), childFacet(d, type, 1, facet));
  };
  for (const side of sides) {
    const cell = Math.floor(side / (d + 1));
    descend(starts[cell], 0, macroTypes[cell], side % (d + 1));
  }
  return new Int32Array(found);
}
