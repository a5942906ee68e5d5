/**
 * The rule of bisection. The refinement edge of a simplex joins its local vertices 0 and 1, and m is its midpoint:
 *
 *   edge         (0, 1)        ->  (0, m)        and (m, 1)
 *   triangle     (0, 1, 2)     ->  (2, 0, m)     and (1, 2, m)
 *   tetrahedron  (0, 1, 2, 3)  ->  (0, 2, 3, m)  and (1, 3, 2, m) if its type is 0, else (1, 2, 3, m)
 *
 * The children of a tetrahedron of type t have type t + 1 modulo 3. All descendants of one cell fall into finitely many
 * classes of similar shapes, so that no refinement makes them degenerate. See Kossaczký, "A recursive approach to local
 * mesh refinement in two and three dimensions", J. Comput. Appl. Math. 55, 1994. The local numbers are those of Schmidt
 * and Siebert, "Design of Adaptive Finite Element Software: The Finite Element Toolbox ALBERTA", 2005.
 *
 * Facet i lies opposite vertex i. So facets 2 and 3 hold the refinement edge and are halved, while facet 1 passes whole
 * to child 0, and facet 0 to child 1.
 */

/** In a child's vertex list: the midpoint of the parent's refinement edge. */
export const MIDPOINT = 4;

const m = MIDPOINT;
// biome-ignore format: a table
const CHILDREN = {
  edge: [[0, m], [m, 1]],
  triangle: [[2, 0, m], [1, 2, m]],
  typeZero: [[0, 2, 3, m], [1, 3, 2, m]],
  otherTypes: [[0, 2, 3, m], [1, 2, 3, m]],
};

/** The two children of a cell as local vertices of the parent. Only tetrahedra have a type other than 0. */
export function childVertices(dimension: number, type: number): readonly (readonly number[])[] {
  if (dimension < 3) return dimension === 1 ? CHILDREN.edge : CHILDREN.triangle;
  return type === 0 ? CHILDREN.typeZero : CHILDREN.otherTypes;
}

export const childType = (dimension: number, type: number): number => (dimension === 3 ? (type + 1) % 3 : 0);

export const parentType = (dimension: number, type: number): number => (dimension === 3 ? (type + 2) % 3 : 0);

/** The facet of a child that lies in a facet of its parent, or -1 if none does. `type` is the parent's. */
export function childFacet(dimension: number, type: number, child: number, facet: number): number {
  if (facet === child) return -1;
  return childVertices(dimension, type)[child].indexOf(facet === 1 - child ? MIDPOINT : facet);
}

/** The facet that a child shares with its sibling. It lies opposite the child's end of the bisected edge. */
export const siblingFacet = (dimension: number, child: number): number =>
  childVertices(dimension, 0)[child].indexOf(child);

/** The vertex of a tetrahedron's face that is not on the edge which will be bisected first in that face. */
export function faceApex(type: number, facet: number): number {
  return facet === 3 || (facet === 0 && type === 0) ? 2 : 3;
}
