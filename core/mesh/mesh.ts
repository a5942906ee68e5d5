/** A mesh and its domains. Each refers to the other, so they are declared together. */
import { InputError } from '../base/errors.js';
import { CELLS, type CellKind, type ReferenceCell } from '../element/cells.js';
import type { Tree } from '../kernels/mesh/leaves.js';
import { findNeighbours, innerSides, outerSides } from './neighbours.js';

/** Cells of one kind. Cells are numbered through the blocks in order. */
export interface CellBlock {
  readonly kind: CellKind;
  /** The vertex numbers of each cell in turn, in the order of the reference cell; either orientation. */
  readonly vertices: Int32Array;
}

/** A named part of a mesh: a region, a boundary, an interface or a set of points. Parts may overlap. */
export interface Part {
  readonly name: string;
  /** The number it also goes by: an ALBERTA boundary type or a Gmsh physical tag. */
  readonly tag?: number;
  /** It is one of the model's own curves, surfaces or volumes, which Gmsh numbered, in a file with no groups. */
  readonly ungrouped?: true;
  readonly dimension: number;
  /**
   * At the mesh's dimension, cell numbers. One below, side numbers (see `Mesh.sideStride`).
   * Lower still, `dimension + 1` vertex numbers per member.
   */
  readonly members: Int32Array;
}

/** Each cell is the Lagrange map of degree `order` through its nodes. */
export interface Geometry {
  readonly order: number;
  /** `worldDimension` coordinates per node. */
  readonly coordinates: Float64Array;
  /** Per block, the nodes of each cell in local order. */
  readonly cellNodes: readonly Int32Array[];
}

/** The periodic walls of a mesh. Both copies of a glued wall keep their own vertices. */
export interface Gluing {
  /** Two side numbers per glued pair. */
  readonly sides: Int32Array;
  /** Per pair, `dimension` vertices of the first side, then their images on the second. */
  readonly vertices: Int32Array;
  /** If the file gave them: the isometries x -> Mx + t that pair the walls, each as the rows of [M | t]. */
  readonly transformations?: readonly Float64Array[];
}

export type CoordinateSystem = 'cartesian' | 'rz' | 'zr';

/**
 * How the cells of a mesh descend from a macro mesh. It says nothing of places or names, so it holds for as long as
 * the cells and the order of their vertices stay the same.
 * @internal
 */
export interface Ancestry {
  /** The same for all meshes of one forest, and for no others. It keeps neither the forest nor its meshes alive. */
  readonly family: symbol;
  readonly tree: Tree;
}

export interface MeshData {
  readonly name?: string;
  readonly worldDimension: number;
  /** `worldDimension` coordinates per vertex. Vertices at equal places stay distinct, and some may be unused. */
  readonly coordinates: Float64Array;
  readonly blocks: readonly CellBlock[];
  readonly parts?: readonly Part[];
  readonly coordinateSystem?: CoordinateSystem;
  /** Absent on a straight mesh. */
  readonly geometry?: Geometry;
  readonly gluing?: Gluing;
  /** `Mesh.neighbours`, from a maker that knows them already. */
  readonly neighbours?: Int32Array;
  /** On a bisected mesh: the two ends of the edge whose bisection made each vertex, or -1 twice. */
  readonly vertexParents?: Int32Array;
  /** ALBERTA's type of each tetrahedron, which decides how it is bisected. Absent: all 0. */
  readonly elementTypes?: Uint8Array;
  /** On a mesh made from a domain: that domain, whose member i is cell i, and the parent's number of each vertex. */
  readonly parent?: { readonly domain: Domain; readonly vertices: Int32Array };
  /**
   * On a mesh that a forest has handed out, and on its copies.
   * @internal
   */
  readonly ancestry?: Ancestry;
}

function sameCells(a: readonly CellBlock[], b: readonly CellBlock[]): boolean {
  const same = (x: Int32Array, y: Int32Array): boolean =>
    x === y || (x.length === y.length && x.every((v, i) => v === y[i]));
  return (
    a.length === b.length && a.every(({ kind, vertices }, i) => kind === b[i].kind && same(vertices, b[i].vertices))
  );
}

function derive<Owner, T>(owner: Owner, known: Map<unknown, unknown>, make: (owner: Owner) => T): T {
  if (!known.has(make)) known.set(make, make(owner));
  return known.get(make) as T;
}

/** An immutable mesh in flat arrays. The constructor trusts its data: readers validate what users give. */
export class Mesh {
  readonly name: string;
  readonly dimension: number;
  readonly worldDimension: number;
  readonly coordinateSystem: CoordinateSystem;
  readonly coordinates: Float64Array;
  readonly vertexCount: number;
  readonly cellCount: number;
  readonly blocks: readonly CellBlock[];
  /** The first cell of each block, and at the end the number of cells. */
  readonly blockStarts: readonly number[];
  readonly parts: readonly Part[];
  readonly geometry: Geometry;
  readonly gluing: MeshData['gluing'];
  readonly vertexParents: MeshData['vertexParents'];
  readonly elementTypes: MeshData['elementTypes'];
  readonly parent: MeshData['parent'];
  /** @internal */
  readonly ancestry: MeshData['ancestry'];
  /** A side is a facet as seen from one cell. Its number is `cell * sideStride + local facet`. */
  readonly sideStride: number;
  private knownNeighbours: Int32Array | undefined;
  private readonly domains = new Map<string, Domain>();
  /** @internal */
  readonly #derived = new Map<unknown, unknown>();

  constructor(data: MeshData) {
    const cells = data.blocks.map((block) => CELLS[block.kind]);
    const starts = [0];
    for (const [b, block] of data.blocks.entries()) {
      starts.push(starts[b] + block.vertices.length / cells[b].vertices.length);
    }
    this.name = data.name ?? 'mesh';
    this.dimension = cells[0]?.dimension ?? 0;
    this.worldDimension = data.worldDimension;
    this.coordinateSystem = data.coordinateSystem ?? 'cartesian';
    this.coordinates = data.coordinates;
    this.vertexCount = data.worldDimension === 0 ? 1 : data.coordinates.length / data.worldDimension;
    this.cellCount = starts[cells.length];
    this.blocks = data.blocks;
    this.blockStarts = starts;
    this.parts = data.parts ?? [];
    this.geometry = data.geometry ?? {
      order: 1,
      coordinates: data.coordinates,
      cellNodes: data.blocks.map((block) => block.vertices),
    };
    this.gluing = data.gluing;
    this.vertexParents = data.vertexParents;
    this.elementTypes = data.elementTypes;
    this.parent = data.parent;
    this.ancestry = data.ancestry;
    this.sideStride = Math.max(1, ...cells.map((cell) => cell.facets.length));
    this.knownNeighbours = data.neighbours;
  }

  /** For each side, the same facet seen from the other cell, across glued walls too; else `BOUNDARY` or `NO_SIDE`. */
  get neighbours(): Int32Array {
    this.knownNeighbours ??= findNeighbours(this);
    return this.knownNeighbours;
  }

  /** Whether all cells are edges, all triangles or all tetrahedra. */
  get simplicial(): boolean {
    return this.blocks.length === 1 && CELLS[this.blocks[0].kind].simplex;
  }

  /** A copy that shares its arrays with this mesh, with some data replaced. The cells must stay the same. */
  with(changes: Partial<MeshData>): Mesh {
    const geometry = this.geometry.order > 1 ? this.geometry : undefined;
    // If the cells are others after all, or list their vertices in another order, what was known of them is untrue.
    const same = sameCells(this.blocks, changes.blocks ?? this.blocks);
    const neighbours = same && !('gluing' in changes) ? this.knownNeighbours : undefined;
    const ancestry = same ? this.ancestry : undefined;
    return new Mesh({ ...(this as Omit<MeshData, 'neighbours'>), geometry, neighbours, ancestry, ...changes });
  }

  /**
   * What `make` gives for this mesh, computed on first use and kept as long as the mesh lives. The function itself is
   * the key, so it must be declared once and not made anew for each call.
   * @internal
   */
  derived<T>(make: (mesh: Mesh) => T): T {
    return derive(this, this.#derived, make);
  }

  blockOf(cell: number): number {
    let block = 0;
    while (cell >= this.blockStarts[block + 1]) block++;
    return block;
  }

  referenceCell(cell: number): ReferenceCell {
    return CELLS[this.blocks[this.blockOf(cell)].kind];
  }

  cellVertices(cell: number): Int32Array {
    const block = this.blockOf(cell);
    const width = CELLS[this.blocks[block].kind].vertices.length;
    const first = (cell - this.blockStarts[block]) * width;
    return this.blocks[block].vertices.subarray(first, first + width);
  }

  /** The vertices of a side, in the order of the reference cell's facet. */
  sideVertices(side: number): number[] {
    const cell = Math.floor(side / this.sideStride);
    const vertices = this.cellVertices(cell);
    return this.referenceCell(cell).facets[side % this.sideStride].map((local) => vertices[local]);
  }

  /**
   * A part by name or number; a number means a boundary before a region. `boundary`, `internal_sides` and `sides`
   * exist on every mesh.
   */
  domain(name: string | number): Domain {
    const key = String(name);
    const domain = this.domains.get(key) ?? Domain.named(this, key);
    if (domain === undefined) {
      const known = new Set([...this.parts.map((part) => part.name), 'boundary', 'internal_sides', 'sides']);
      throw new InputError(`the mesh ${this.name} has no domain "${name}"; it has ${[...known].join(', ')}`);
    }
    this.domains.set(key, domain);
    return domain;
  }
}

/**
 * Lists its sides on demand, since integration over the interior sides of simplices never asks for them. It is a class
 * because V8 keeps the getter of an object literal in its old generation, and with it the mesh, until a full collection.
 */
class SidesOfMesh implements Part {
  private found: Int32Array | undefined;

  constructor(
    private readonly mesh: Mesh,
    readonly name: string,
    readonly dimension: number,
  ) {}

  get members(): Int32Array {
    const { mesh, name } = this;
    const outer = name === 'boundary' || name === 'outer_sides';
    this.found ??= outer ? outerSides(mesh.neighbours) : innerSides(mesh.neighbours, name === 'sides');
    return this.found;
  }
}

/** A part of a mesh, together with that mesh: something to integrate over or to put a condition on. */
export class Domain implements Part {
  readonly name: string;
  readonly tag: number | undefined;
  readonly dimension: number;
  /** @internal */
  readonly #derived = new Map<unknown, unknown>();

  constructor(
    readonly mesh: Mesh,
    private readonly part: Part,
  ) {
    this.name = part.name;
    this.tag = part.tag;
    this.dimension = part.dimension;
  }

  get members(): Int32Array {
    return this.part.members;
  }

  /**
   * As `Mesh.derived`.
   * @internal
   */
  derived<T>(make: (domain: Domain) => T): T {
    return derive(this, this.#derived, make);
  }

  /** What `Mesh.domain` finds, or undefined. */
  static named(mesh: Mesh, name: string): Domain | undefined {
    const dimension = mesh.dimension - 1;
    const matches = mesh.parts.filter((part) => part.name === name || part.tag?.toString() === name);
    const part = matches.find((match) => match.dimension === dimension) ?? matches[0];
    if (part !== undefined) return new Domain(mesh, part);
    if (!['boundary', 'outer_sides', 'internal_sides', 'sides'].includes(name)) return undefined;
    return new Domain(mesh, new SidesOfMesh(mesh, name, dimension));
  }
}
