/**
 * The twin of native/src/mesh/bisect.cpp, which explains the method: a leaf is bisected together with the patch of
 * all leaves round its refinement edge, after those among them that have another refinement edge were bisected
 * (Kossaczký, J. Comput. Appl. Math. 55, 1994). This version keeps the whole trees, inner cells too.
 */
import type { Bisection, BisectionFailure, Refined, RefinedLeaves } from '../mesh-tasks.js';
import { type Leaves, leafLevel, withVerticesInOrder } from './leaves.js';
import { childFacet, childType, childVertices, MIDPOINT, siblingFacet } from './rules.js';

/** Every edge of a glued wall with its image, as "a,b,image of a,image of b", in both directions. */
function gluedEdges(glued: Int32Array, d: number): Set<string> {
  const edges = new Set<string>();
  for (let first = 0; first < glued.length; first += 2 * d) {
    for (let i = first; i < first + d; i++) {
      for (let j = first; j < first + d; j++) {
        edges.add([glued[i], glued[j], glued[i + d], glued[j + d]].join());
        edges.add([glued[i + d], glued[j + d], glued[i], glued[j]].join());
      }
    }
  }
  return edges;
}

/** Cells are numbered as they are made, and a side is `4 * cell + facet` in any dimension. */
class Bisector {
  private readonly d: number;
  private leafCount: number;
  /** Four per cell. The sides across a cell's facets, or -1, are kept up to date only while it is a leaf. */
  private readonly vertices: number[] = [];
  private readonly across: number[] = [];
  private readonly types: number[] = [];
  /** Child 0 of each cell, which child 1 follows; -1 for a leaf. */
  private readonly firstChild: number[] = [];
  private readonly parents: number[];
  private readonly coordinates: number[];
  private readonly gluedEdges: Set<string>;
  /** By the ends of their edges. */
  private readonly midpoints = new Map<string, number>();

  /** With `halving`, midpoints are made as native/src/mesh/uniform.cpp makes them: see `midpoint`. */
  constructor(
    private readonly start: Leaves,
    glued: Int32Array,
    private readonly halving = false,
  ) {
    const { dimension: d, cells, neighbours, types, cuts } = start;
    this.d = d;
    this.leafCount = cuts.length - 1;
    for (let leaf = 0; leaf < this.leafCount; leaf++) {
      this.addCell(cells.subarray(leaf * (d + 1), (leaf + 1) * (d + 1)), d === 3 ? types[leaf] : 0);
    }
    const sideOf = (side: number): number => (side < 0 ? -1 : 4 * Math.floor(side / (d + 1)) + (side % (d + 1)));
    for (const [side, other] of neighbours.entries()) this.across[sideOf(side)] = sideOf(other);
    this.parents = [...start.parents];
    this.coordinates = [...start.coordinates];
    this.gluedEdges = gluedEdges(glued, d);
  }

  run(marks: Int8Array, limit: number): Refined | BisectionFailure {
    const refine = (cell: number, mark: number): BisectionFailure | undefined => {
      if (mark <= 0) return undefined;
      // Each cell here waits for the next, which lies at its refinement edge and has another one.
      const waiting = this.firstChild[cell] < 0 ? [cell] : [];
      while (waiting.length > 0) {
        const found = this.patchOrObstacle(waiting[waiting.length - 1]);
        if (Array.isArray(found)) {
          this.bisectPatch(found);
          waiting.pop();
        } else waiting.push(found);
        if (this.leafCount > limit) return 'too many leaves';
        if (waiting.length > this.leafCount) return 'bad labelling';
      }
      return refine(this.firstChild[cell], mark - 1) ?? refine(this.firstChild[cell] + 1, mark - 1);
    };
    for (const [leaf, mark] of marks.entries()) {
      const failure = refine(leaf, mark);
      if (failure !== undefined) return failure;
    }
    return this.leaves();
  }

  private addCell(corners: ArrayLike<number>, type: number): void {
    for (let i = 0; i < 4; i++) this.vertices.push(i <= this.d ? corners[i] : -1);
    this.across.push(-1, -1, -1, -1);
    this.types.push(type);
    this.firstChild.push(-1);
  }

  /** Walks round a leaf's refinement edge, which lies in its facets 2 and 3: both ways, unless the ring closes. */
  private patchOrObstacle(start: number): number[] | number {
    const patch = [start];
    for (let facet = 2; facet <= this.d; facet++) {
      for (let side = this.across[4 * start + facet]; side >= 0; side = this.across[side ^ 1]) {
        if (side % 4 < 2) return side >> 2;
        if (side >> 2 === start) return patch;
        patch.push(side >> 2);
      }
    }
    return patch;
  }

  private bisectPatch(patch: readonly number[]): void {
    const { d, vertices, across, types, firstChild } = this;
    if (!this.halving || d < 3) this.midpoints.clear();
    for (const cell of patch) {
      const midpoint = this.midpoint(vertices[4 * cell], vertices[4 * cell + 1]);
      firstChild[cell] = types.length;
      for (const corners of childVertices(d, types[cell])) {
        const own = corners.map((corner) => (corner === MIDPOINT ? midpoint : vertices[4 * cell + corner]));
        this.addCell(own, childType(d, types[cell]));
      }
    }
    for (const cell of patch) {
      this.join(4 * firstChild[cell] + siblingFacet(d, 0), 4 * (firstChild[cell] + 1) + siblingFacet(d, 1));
      for (let facet = 0; facet <= d; facet++) {
        const side = 4 * cell + facet;
        const other = across[side];
        if (other < 0) continue;
        // Facet 0 passes whole to child 1, and facet 1 to child 0. The others are halved.
        if (facet < 2) this.join(this.piece(side, 1 - facet), this.piece(other, 1 - (other % 4)));
        else {
          const reversed = Number(this.reversed(cell, other >> 2));
          for (const child of [0, 1]) this.join(this.piece(side, child), this.piece(other, child ^ reversed));
        }
      }
    }
    this.leafCount += patch.length;
  }

  private join(side: number, other: number): void {
    this.across[side] = other;
    this.across[other] = side;
  }

  /** The piece of a side that belongs to a child of its cell; the side itself if the cell is still a leaf. */
  private piece(side: number, child: number): number {
    const first = this.firstChild[side >> 2];
    return first < 0 ? side : 4 * (first + child) + childFacet(this.d, this.types[side >> 2], child, side % 4);
  }

  /**
   * A patch has one midpoint, or one for each copy of its edge on glued walls. Halving lists the lower end first, and
   * gives tetrahedra that meet only in an edge the same midpoint, though they are in different patches.
   */
  private midpoint(a: number, b: number): number {
    const { parents, coordinates, midpoints } = this;
    const ends = a < b ? [a, b] : [b, a];
    const known = midpoints.get(ends.join());
    if (known !== undefined) return known;
    const [vertex, n] = [parents.length / 2, this.start.worldDimension];
    midpoints.set(ends.join(), vertex);
    parents.push(...(this.halving ? ends : [a, b]));
    for (let k = 0; k < n; k++) coordinates.push(0.5 * (coordinates[a * n + k] + coordinates[b * n + k]));
    return vertex;
  }

  /** Whether two neighbours run through their common refinement edge in opposite directions. */
  private reversed(cell: number, other: number): boolean {
    const [a, b, p, q] = [4 * cell, 4 * cell + 1, 4 * other, 4 * other + 1].map((at) => this.vertices[at]);
    if (a === p && b === q) return false;
    if (a === q && b === p) return true;
    // The edges are glued. The copies of a new vertex are made together, so the newer ends belong together.
    if (2 * Math.max(a, b) >= this.start.parents.length) return a < b !== p < q;
    return !this.gluedEdges.has([a, b, p, q].join());
  }

  private leaves(): Leaves {
    const { d, start, firstChild } = this;
    const leaves: number[] = [];
    const leafOf = new Int32Array(firstChild.length);
    const cuts = new Uint16Array(this.leafCount + 1);
    const visit = (cell: number, level: number, cut: number): void => {
      if (firstChild[cell] < 0) {
        leafOf[cell] = leaves.push(cell) - 1;
        cuts[leafOf[cell]] = cut;
      } else {
        visit(firstChild[cell], level + 1, cut);
        visit(firstChild[cell] + 1, level + 1, level + 1);
      }
    };
    for (let old = 0; old < start.cuts.length - 1; old++) visit(old, leafLevel(start.cuts, old), start.cuts[old]);
    const sides = new Int32Array(leaves.length * (d + 1)).map(
      (_, i) => 4 * leaves[Math.floor(i / (d + 1))] + (i % (d + 1)),
    );
    const numberOf = (side: number): number => (side < 0 ? -1 : leafOf[side >> 2] * (d + 1) + (side % 4));
    return withVerticesInOrder({
      ...start,
      cuts,
      cells: sides.map((side) => this.vertices[side]),
      neighbours: sides.map((side) => numberOf(this.across[side])),
      types: Uint8Array.from(d === 3 ? leaves : [], (leaf) => this.types[leaf]),
      parents: Int32Array.from(this.parents),
      coordinates: Float64Array.from(this.coordinates),
    });
  }
}

export function bisect({ leaves, glued, marks, limit }: Bisection): Refined | BisectionFailure {
  return new Bisector(leaves, glued).run(marks, limit);
}

/** The addon does this in one sweep, which the tests thus compare with bisection after bisection. */
export function halveEveryEdge({ leaves, glued }: RefinedLeaves): Refined {
  const marks = new Int8Array(leaves.cuts.length - 1).fill(leaves.dimension);
  const refined = new Bisector(leaves, glued, true).run(marks, Number.POSITIVE_INFINITY);
  if (typeof refined === 'string') throw new TypeError(`the leaves cannot be halved: ${refined}`);
  return refined;
}
