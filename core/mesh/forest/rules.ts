/** ALBERTA's bisection rule. The refinement edge of a cell joins its local vertices 0 and 1. */

/** In a child's vertex list: the midpoint of the parent's refinement edge. */
export const MIDPOINT = 4;

/** The two children of a cell as local vertices of the parent. Only tetrahedra have a type other than 0. */
export function childVertices(dimension: number, type: number): readonly (readonly number[])[] {
  const m = MIDPOINT;
  // biome-ignore format: a table
  return dimension === 1 ? [[0, m], [m, 1]]
    : dimension === 2 ? [[2, 0, m], [1, 2, m]]
    : [[0, 2, 3, m], type === 0 ? [1, 3, 2, m] : [1, 2, 3, m]];
}

export const childType = (dimension: number, type: number): number => (dimension === 3 ? (type + 1) % 3 : 0);

/** The rule of one dimension as flat tables, indexed by `8 * type + 4 * child + local number`. */
export interface Rule {
  /** The parent's local vertex, or `MIDPOINT`, at each local vertex of the child. */
  readonly vertex: Int8Array;
  /** The child's facet that lies in each facet of the parent, or -1. */
  readonly facet: Int8Array;
  /** The parent's facet in which each facet of the child lies; -1 for the one it shares with its sibling. */
  readonly parentFacet: Int8Array;
  /** Per child, the facet that it shares with its sibling. */
  readonly shared: readonly number[];
}

function makeRule(dimension: number): Rule {
  const [vertex, facet, parentFacet] = [0, 1, 2].map(() => new Int8Array(24).fill(-1));
  for (let type = 0; type < 3; type++) {
    for (const [child, corners] of childVertices(dimension, type).entries()) {
      const at = 8 * type + 4 * child;
      for (const [i, corner] of corners.entries()) {
        vertex[at + i] = corner;
        if (corner === child) continue;
        parentFacet[at + i] = corner === MIDPOINT ? 1 - child : corner;
        facet[at + parentFacet[at + i]] = i;
      }
    }
  }
  const shared = childVertices(dimension, 0).map((corners, child) => corners.indexOf(child));
  return { vertex, facet, parentFacet, shared };
}

/** By dimension. */
export const RULES: readonly Rule[] = [1, 1, 2, 3].map(makeRule);

/** The local vertices of a facet, with the edge that will be bisected first at the front. */
export function facetVertices(dimension: number, type: number, facet: number): number[] {
  if (dimension === 3 && facet === 0 && type === 0) return [1, 3, 2];
  return [0, 1, 2, 3].filter((local) => local <= dimension && local !== facet);
}
