/**
 * The twin of native/src/mesh/bisect.cpp, which explains the method: a leaf is bisected together with the patch of
 * all leaves round its refinement edge, after those among them that have another refinement edge were bisected
 * (Kossaczký, J. Comput. Appl. Math. 55, 1994). This version keeps the whole trees, with an object for each cell.
 */
import type { Bisection, BisectionFailure, Refined, Refinement } from '../mesh-tasks.js';
import { type Leaves, leafLevel, withVerticesInOrder } from './leaves.js';
import { childFacet, childType, childVertices, MIDPOINT, siblingFacet } from './rules.js';

interface Cell {
  readonly vertices: readonly number[];
  /** What lies across each facet. It is kept up to date only while the cell is a leaf. */
  readonly across: (Side | undefined)[];
  readonly type: number;
  readonly level: number;
  /** The bisections that are still asked for. */
  readonly mark: number;
  children?: readonly Cell[];
}

interface Side {
  readonly cell: Cell;
  readonly facet: number;
}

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

class Bisector {
  private readonly d: number;
  private readonly roots: readonly Cell[];
  private leafCount: number;
  private readonly parents: number[];
  private readonly coordinates: number[];
  private readonly gluedEdges: Set<string>;
  /** By the ends of their edges. */
  private readonly midpoints = new Map<string, number>();

  /** With `halving`, midpoints are made as native/src/mesh/uniform.cpp makes them: see `midpoint`. */
  constructor(
    private readonly start: Leaves,
    glued: Int32Array,
    marks: Int8Array,
    private readonly halving = false,
  ) {
    const { dimension: d, cells, neighbours, types, cuts } = start;
    this.d = d;
    this.roots = Array.from(marks, (mark, leaf) => {
      const vertices = [...cells.subarray(leaf * (d + 1), (leaf + 1) * (d + 1))];
      return { vertices, across: [], type: d === 3 ? types[leaf] : 0, level: leafLevel(cuts, leaf), mark };
    });
    const sideOf = (side: number): Side => ({ cell: this.roots[Math.floor(side / (d + 1))], facet: side % (d + 1) });
    for (const [side, other] of neighbours.entries())
      sideOf(side).cell.across.push(other < 0 ? undefined : sideOf(other));
    this.leafCount = marks.length;
    this.parents = [...start.parents];
    this.coordinates = [...start.coordinates];
    this.gluedEdges = gluedEdges(glued, d);
  }

  run(limit: number): Refined | BisectionFailure {
    const unvisited = [...this.roots].reverse();
    for (let cell = unvisited.pop(); cell !== undefined; cell = unvisited.pop()) {
      // Each cell here waits for the next, which lies at its refinement edge and has another one.
      const waiting = cell.mark > 0 && cell.children === undefined ? [cell] : [];
      while (waiting.length > 0) {
        const found = this.patchOrObstacle(waiting[waiting.length - 1]);
        if (Array.isArray(found)) {
          this.bisectPatch(found);
          waiting.pop();
        } else waiting.push(found);
        if (this.leafCount > limit) return 'too many leaves';
        if (waiting.length > this.leafCount) return 'bad labelling';
      }
      if (cell.children !== undefined) unvisited.push(cell.children[1], cell.children[0]);
    }
    return this.leaves();
  }

  /** Walks round a leaf's refinement edge, which lies in its facets 2 and 3: both ways, unless the ring closes. */
  private patchOrObstacle(start: Cell): Cell[] | Cell {
    const patch = [start];
    for (let facet = 2; facet <= this.d; facet++) {
      for (let side = start.across[facet]; side !== undefined; side = side.cell.across[side.facet ^ 1]) {
        if (side.facet < 2) return side.cell;
        if (side.cell === start) return patch;
        patch.push(side.cell);
      }
    }
    return patch;
  }

  private bisectPatch(patch: readonly Cell[]): void {
    const { d } = this;
    if (!this.halving || d < 3) this.midpoints.clear();
    const families = patch.map((cell) => {
      const midpoint = this.midpoint(cell.vertices[0], cell.vertices[1]);
      cell.children = childVertices(d, cell.type).map((corners) => ({
        vertices: corners.map((corner) => (corner === MIDPOINT ? midpoint : cell.vertices[corner])),
        across: corners.map(() => undefined),
        type: childType(d, cell.type),
        level: cell.level + 1,
        mark: cell.mark - 1,
      }));
      return cell.children;
    });
    const join = (a: Side, b: Side): void => {
      a.cell.across[a.facet] = b;
      b.cell.across[b.facet] = a;
    };
    /** The piece of a side that belongs to a child of its cell; the side itself if the cell is still a leaf. */
    const piece = ({ cell, facet }: Side, child: number): Side =>
      cell.children ? { cell: cell.children[child], facet: childFacet(d, cell.type, child, facet) } : { cell, facet };
    for (const [i, cell] of patch.entries()) {
      const [first, second] = families[i];
      join({ cell: first, facet: siblingFacet(d, 0) }, { cell: second, facet: siblingFacet(d, 1) });
      for (const [facet, other] of cell.across.entries()) {
        if (other === undefined) continue;
        // Facet 0 passes whole to child 1, and facet 1 to child 0. The others are halved.
        if (facet < 2) join(piece({ cell, facet }, 1 - facet), piece(other, 1 - other.facet));
        else {
          const reversed = Number(this.reversed(cell, other.cell));
          for (const child of [0, 1]) join(piece({ cell, facet }, child), piece(other, child ^ reversed));
        }
      }
    }
    this.leafCount += patch.length;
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
  private reversed({ vertices: [a, b] }: Cell, { vertices: [p, q] }: Cell): boolean {
    if (a === p && b === q) return false;
    if (a === q && b === p) return true;
    // The edges are glued. The copies of a new vertex are made together, so the newer ends belong together.
    if (2 * Math.max(a, b) >= this.start.parents.length) return a < b !== p < q;
    return !this.gluedEdges.has([a, b, p, q].join());
  }

  private leaves(): Leaves {
    const { d, start } = this;
    const order = new Map<Cell, number>();
    const cuts: number[] = [];
    const visit = (cell: Cell, cut: number): void => {
      if (cell.children === undefined) order.set(cell, cuts.push(cut) - 1);
      else for (const [i, child] of cell.children.entries()) visit(child, i === 0 ? cut : child.level);
    };
    for (const [leaf, root] of this.roots.entries()) visit(root, start.cuts[leaf]);
    const leaves = [...order.keys()];
    const numberOf = (side?: Side): number => (side ? (order.get(side.cell) as number) * (d + 1) + side.facet : -1);
    return withVerticesInOrder({
      ...start,
      cuts: Uint16Array.from([...cuts, 0]),
      cells: Int32Array.from(leaves.flatMap((leaf) => leaf.vertices)),
      neighbours: Int32Array.from(leaves.flatMap((leaf) => leaf.across.map(numberOf))),
      types: Uint8Array.from(d === 3 ? leaves : [], (leaf) => leaf.type),
      parents: Int32Array.from(this.parents),
      coordinates: Float64Array.from(this.coordinates),
    });
  }
}

export function bisect({ leaves, glued, marks, limit }: Bisection): Refined | BisectionFailure {
  return new Bisector(leaves, glued, marks).run(limit);
}

/** The addon does this in one sweep, which the tests thus compare with bisection after bisection. */
export function halveEveryEdge({ leaves, glued }: Refinement): Refined {
  const marks = new Int8Array(leaves.cuts.length - 1).fill(leaves.dimension);
  const refined = new Bisector(leaves, glued, marks, true).run(Number.POSITIVE_INFINITY);
  if (typeof refined === 'string') throw new TypeError(`the leaves cannot be halved: ${refined}`);
  return refined;
}
