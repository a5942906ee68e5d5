/**
 * A forest of bisection trees, one over each cell of a macro mesh, as in ALBERTA (Schmidt and Siebert, "Design of
 * Adaptive Finite Element Software", 2005). Only its leaves are stored, and each change makes new arrays for them, so
 * the meshes that it has handed out stay valid. A step goes through these files:
 *
 *   labelling.ts               once, at the start: which edge of each macro cell is bisected first
 *   refine.ts, coarsener.ts    the new leaves
 *   parts.ts, shape.ts         their regions, boundaries and glued walls, and their curved shape
 */
import { ComputationError, InputError, type Warn } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { type Leaves, leafLevel } from '../../kernels/mesh/leaves.js';
import { siblingFacet } from '../../kernels/mesh/rules.js';
import { aMesh, cellMarks, forestOptions } from '../arguments.js';
import { type Gluing, Mesh } from '../mesh.js';
import { FLAT_HEIGHT, findFlatCell, heightInRoundings, leastHeight } from '../resolution.js';
import { coarsened } from './coarsener.js';
import { macroLeaves } from './corners.js';
import { label } from './labelling.js';
import { Descendants } from './parts.js';
import { type CurveProjection, giveWay, projectedFacets } from './projection.js';
import { bisected, halved, remainingMarks } from './refine.js';
import { placeOf, shapeLeaves } from './shape.js';

export type { CurveProjection };

export interface ForestOptions {
  readonly warn?: Warn;
  readonly project?: readonly CurveProjection[];
}

/** Elements would become too small for double precision. The forest is unchanged. */
export class ResolutionError extends ComputationError {}

/** Leaves stay this many roundings high, which leaves room for their shapes and for forced neighbours. */
const LEAST_HEIGHT = 256;

/** Returns the least height of its cells, in roundings. */
function checkMacro(macro: Mesh, projections: readonly CurveProjection[]): number {
  if (macro.cellCount === 0) throw new InputError(`the mesh ${macro.name} has no elements`);
  if (!macro.simplicial || macro.dimension === 0) {
    const kinds = [...new Set(macro.blocks.map((block) => block.kind))].join(' and ');
    throw new InputError(
      `only edges, triangles and tetrahedra can be bisected, but the mesh ${macro.name} has cells of kind ${kinds}`,
    );
  }
  const height = leastHeight(macro);
  const flat = height >= FLAT_HEIGHT ? -1 : findFlatCell(macro);
  if (flat >= 0) throw new InputError(`element ${flat} of the mesh ${macro.name} is flat`);
  for (const { order, parts = [] } of projections) {
    if (!Number.isInteger(order) || order < 1 || order > LIMITS.degree) {
      throw new InputError(`expected a degree from 1 to ${LIMITS.degree} for curved elements, found ${order}`);
    }
    const low = parts.find((name) => macro.domain(name).dimension < macro.dimension - 1);
    if (low !== undefined)
      throw new InputError(`only boundaries and regions can be projected, and "${low}" is neither`);
  }
  return height;
}

function checkSize(count: number, what: string): void {
  if (count <= LIMITS.cells) return;
  const size = Number.isFinite(count) ? `at least ${count.toPrecision(2)}` : 'more than 1e+308';
  throw new InputError(`${what} would give ${size} elements; the limit is ${LIMITS.cells}`);
}

function anyNegative(marks: Int8Array): boolean {
  for (let leaf = 0; leaf < marks.length; leaf++) if (marks[leaf] < 0) return true;
  return false;
}

/** The bisection trees over a macro mesh of simplices. Refinement and coarsening keep its leaves conforming. */
export class Forest {
  /** How many marks the last `adapt` cut short because double precision allows no smaller elements there. */
  unresolved = 0;
  /** @internal */
  private readonly family = Symbol('forest');
  private readonly macro: Mesh;
  private readonly projections: readonly CurveProjection[];
  /** The degree of the leaves' geometry. */
  private readonly order: number;
  /** No leaf down to this level is too low, since a bisection at most halves a height. */
  private readonly safeLevel: number;
  private readonly warn: Warn;
  /** A folded cell of the present mesh that the user has not heard of. Meshes that nobody asks for do not count. */
  private folded: number | undefined;
  private leaves: Leaves;
  private current: Mesh;

  constructor(macro: Mesh, options: ForestOptions = {}) {
    aMesh(macro, "Forest's first argument");
    forestOptions(options, "Forest's second argument");
    const [warn, project] = [options.warn ?? (() => {}), options.project ?? []];
    const height = checkMacro(macro, project);
    this.macro = giveWay(label(macro, projectedFacets(macro, project), warn), project);
    this.order = Math.max(macro.geometry.order, ...project.map((projection) => projection.order));
    const straight = this.order === 1 && project.length === 0;
    this.safeLevel = straight ? Math.floor(Math.log2(height / LEAST_HEIGHT)) - 1 : 0;
    this.warn = warn;
    this.projections = project;
    this.leaves = macroLeaves(this.macro);
    this.current = this.build(this.leaves);
  }

  /** The leaves, depth first. Before any refinement cell i is macro cell i, perhaps with its vertices reordered. */
  get mesh(): Mesh {
    const { current, folded } = this;
    this.folded = undefined;
    if (folded !== undefined) {
      const place = placeOf(current, folded);
      this.warn(
        `with ${current.cellCount} elements, the curved one at ${place} folds over: the mesh is too coarse there`,
      );
    }
    return current;
  }

  /**
   * Refines, then coarsens, and says whether the mesh changed. A leaf's positive mark asks for that many bisections,
   * and a negative one permits that many coarsenings.
   */
  adapt(marks: Int8Array): boolean {
    cellMarks(marks, 'the marks');
    const { cellCount } = this.current;
    if (marks.length !== cellCount) {
      throw new InputError(`expected a mark for each of the ${cellCount} elements, found ${marks.length} marks`);
    }
    const possible = new Int8Array(marks);
    const added = this.limit(possible);
    const coarsens = anyNegative(possible);
    if (added === 0 && !coarsens) return false;
    checkSize(cellCount + added, 'these marks');
    const before = this.leaves;
    let leaves = added > 0 ? bisected(before, this.current.gluing, possible, before.dimension * added) : before;
    if (coarsens) leaves = coarsened(leaves, remainingMarks(possible, before, leaves));
    if (leaves !== before) this.adopt(leaves);
    return leaves !== before;
  }

  /** Lowers the marks that double precision cannot honour. Returns the number of bisections that the marks ask for. */
  private limit(marks: Int8Array): number {
    const { cuts } = this.leaves;
    let added = 0;
    this.unresolved = 0;
    for (let leaf = 0; leaf < marks.length; leaf++) {
      if (marks[leaf] <= 0) continue;
      const safe = leafLevel(cuts, leaf) + marks[leaf] <= this.safeLevel;
      const possible = safe ? marks[leaf] : this.possibleBisections(leaf, marks[leaf]);
      if (possible < marks[leaf]) this.unresolved++;
      marks[leaf] = possible;
      added += possible < 30 ? (1 << possible) - 1 : 2 ** possible;
    }
    return added;
  }

  /** Bisects every leaf that often. ALBERTA's `global refinements: k` is `k * dimension` bisections. */
  refineAll(bisections: number): void {
    const { cellCount } = this.current;
    if (!Number.isInteger(bisections) || bisections < 0) {
      throw new InputError(`expected a number of bisections, 0 or more, found ${bisections}`);
    }
    checkSize(cellCount * 2 ** bisections, `${bisections} bisections of ${cellCount} elements`);
    if (bisections === 0) return;
    for (let leaf = 0; leaf < cellCount; leaf++) {
      if (this.possibleBisections(leaf, bisections) === bisections) continue;
      throw new ResolutionError(`element ${leaf} is too small to be bisected ${bisections} times in double precision`);
    }
    const { dimension: d, types } = this.leaves;
    // Whole rounds of `d` bisections halve every edge, which one sweep can do unless a tetrahedron has type 2.
    const rounds = types.includes(2) ? 0 : Math.floor(bisections / d);
    let { leaves } = this;
    let { gluing } = this.current;
    for (let round = 0; round < rounds; round++) {
      leaves = halved(leaves, gluing);
      gluing &&= this.glue(leaves, new Descendants(this.macro, leaves));
    }
    const rest = bisections - rounds * d;
    const count = leaves.cuts.length - 1;
    if (rest > 0) leaves = bisected(leaves, gluing, new Int8Array(count).fill(rest), count * (2 ** rest - 1));
    this.adopt(leaves);
  }

  /** For each leaf, the local facet that it shares with its sibling if that is a leaf too, else -1. */
  coarseningFacets(): Int8Array {
    const { cuts, dimension } = this.leaves;
    const [first, second] = [0, 1].map((child) => siblingFacet(dimension, child));
    const facets = new Int8Array(cuts.length - 1).fill(-1);
    for (let leaf = 0; leaf + 1 < facets.length; leaf++) {
      // Two leaves are siblings if the cut between them is deeper than those on their far sides.
      const cut = cuts[leaf + 1];
      if (cut <= cuts[leaf] || cut <= cuts[leaf + 2]) continue;
      facets[leaf] = first;
      facets[leaf + 1] = second;
    }
    return facets;
  }

  /** How often each leaf's macro cell was bisected to make it. */
  levels(): Uint16Array {
    const { cuts } = this.leaves;
    return cuts.subarray(1).map((_, leaf) => leafLevel(cuts, leaf));
  }

  /** Every `dimension` bisections halve a cell's edges, and its heights with them. */
  private possibleBisections(leaf: number, wanted: number): number {
    const room = heightInRoundings(this.current, leaf) / LEAST_HEIGHT;
    if (wanted < 30 && room > 1 << wanted) return wanted;
    return Math.max(0, Math.min(wanted, Math.floor(this.macro.dimension * Math.log2(room))));
  }

  private adopt(leaves: Leaves): void {
    this.current = this.build(leaves);
    this.leaves = leaves;
  }

  /** Finds the glued walls of new leaves and makes them neighbours, which `halved` leaves undone. */
  private glue({ neighbours }: Leaves, descendants: Descendants): Gluing | undefined {
    const gluing = this.macro.gluing && descendants.gluing(this.macro.gluing);
    const sides = gluing?.sides ?? [];
    for (let wall = 0; wall < sides.length; wall++) neighbours[sides[wall]] = sides[wall ^ 1];
    return gluing;
  }

  private build(leaves: Leaves): Mesh {
    const { macro, projections } = this;
    const { dimension, cuts, macroTypes } = leaves;
    const descendants = new Descendants(macro, leaves);
    const gluing = this.glue(leaves, descendants);
    const straight = new Mesh({
      name: macro.name,
      worldDimension: macro.worldDimension,
      coordinateSystem: macro.coordinateSystem,
      coordinates: leaves.coordinates,
      blocks: [{ kind: macro.blocks[0].kind, vertices: leaves.cells }],
      // Every part keeps its index, on every mesh of the forest.
      parts: macro.parts.map((part) => descendants.part(part)),
      gluing,
      neighbours: leaves.neighbours,
      vertexParents: leaves.parents,
      elementTypes: macro.dimension === 3 ? leaves.types : undefined,
      ancestry: { family: this.family, tree: { dimension, cuts, macroTypes } },
    });
    const curved = macro.geometry.order > 1 || projections.length > 0;
    const shape = curved ? shapeLeaves(macro, leaves, straight, projections, this.order) : undefined;
    const mesh = shape === undefined ? straight : straight.with(shape);
    this.folded = shape?.folded;
    return mesh;
  }
}
