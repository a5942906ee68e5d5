import { CELLS, type CellKind, facetKind } from '../element/cells.js';
import type { CellBlock, Mesh } from './mesh.js';

const SOLIDS: Readonly<Record<number, CellKind>> = { 4: 'tetrahedron', 6: 'prism', 8: 'hexahedron' };
const POINTS = [[0], [1], [2], [3], [4], [5], [6], [7]];

/** A list of points, edges, faces or solids of mixed kinds, which can be searched by vertex set. */
export class Entities {
  count: number;
  private index: { readonly head: Int32Array; readonly next: Int32Array } | undefined;

  constructor(
    readonly dimension: number,
    /** The length of a row of `vertices`. An entity with fewer vertices is padded with -1. */
    readonly stride = 2 ** dimension,
    public vertices: Int32Array = new Int32Array(),
  ) {
    this.count = vertices.length / stride;
  }

  /** The cells of a mesh. A single block is shared, not copied. */
  static ofCells({ blocks, dimension }: Mesh): Entities {
    if (blocks.length === 1) return new Entities(dimension, CELLS[blocks[0].kind].vertices.length, blocks[0].vertices);
    const cells = new Entities(dimension);
    for (const { kind, vertices } of blocks) {
      const width = CELLS[kind].vertices.length;
      for (let at = 0; at < vertices.length; at += width) cells.add(vertices, width, at);
    }
    return cells;
  }

  width(entity: number): number {
    let width = this.stride;
    while (this.vertices[entity * this.stride + width - 1] < 0) width--;
    return width;
  }

  kind(entity: number): CellKind {
    return this.dimension === 3 ? SOLIDS[this.width(entity)] : facetKind(this.width(entity));
  }

  row(entity: number): Int32Array {
    return this.vertices.subarray(entity * this.stride, entity * this.stride + this.width(entity));
  }

  /** Appends the entity whose vertices are `source[from]` and on, and returns its number. */
  add(source: ArrayLike<number>, width = source.length, from = 0): number {
    const at = this.count * this.stride;
    if (at === this.vertices.length) {
      const larger = new Int32Array(Math.max(2 * at, 16 * this.stride));
      larger.set(this.vertices);
      this.vertices = larger;
      this.index = undefined;
    }
    for (let i = 0; i < this.stride; i++) this.vertices[at + i] = i < width ? source[from + i] : -1;
    if (this.index) this.enter(this.index, this.count);
    return this.count++;
  }

  /** The last entity with these vertices, in any order, or -1. */
  find(source: ArrayLike<number>, width = source.length): number {
    const { vertices, stride } = this;
    const { head, next } = this.index ?? this.buildIndex();
    if (width > stride) return -1;
    for (let entity = head[slot(source, 0, width, head.length)]; entity >= 0; entity = next[entity]) {
      let same = width === stride || vertices[entity * stride + width] < 0;
      for (let i = 0; same && i < width; i++) {
        let j = 0;
        while (j < width && vertices[entity * stride + j] !== source[i]) j++;
        same = j < width;
      }
      if (same) return entity;
    }
    return -1;
  }

  /** The entities `chosen`, in that order. */
  select(chosen: ArrayLike<number>): Entities {
    const { stride } = this;
    const vertices = new Int32Array(chosen.length * stride);
    for (let i = 0; i < chosen.length; i++) {
      for (let j = 0; j < stride; j++) vertices[i * stride + j] = this.vertices[chosen[i] * stride + j];
    }
    return new Entities(this.dimension, stride, vertices);
  }

  /** The stable order that puts kinds with fewer vertices first, or undefined if the list is in that order. */
  orderByKind(): Int32Array | undefined {
    let sorted = true;
    for (let i = 1; sorted && i < this.count; i++) sorted = this.width(i - 1) <= this.width(i);
    if (sorted) return undefined;
    const order = new Int32Array(this.count);
    for (let width = 1, at = 0; width <= this.stride; width++) {
      for (let i = 0; i < this.count; i++) if (this.width(i) === width) order[at++] = i;
    }
    return order;
  }

  /** One block for each run of entities of one kind. */
  blocks(): CellBlock[] {
    const blocks: CellBlock[] = [];
    for (let first = 0, end = 0; first < this.count; first = end) {
      const width = this.width(first);
      while (end < this.count && this.width(end) === width) end++;
      const rows = this.vertices.subarray(first * this.stride, end * this.stride);
      const whole = width === this.stride && rows.length === this.vertices.length;
      blocks.push({
        kind: this.kind(first),
        vertices: whole ? this.vertices : withoutPadding(rows, width * (end - first)),
      });
    }
    return blocks;
  }

  /** Calls `visit` with the vertices of each local vertex, edge or face of each entity. It must not keep `vertices`. */
  forEachPart(dimension: number, visit: (vertices: Int32Array, width: number, entity: number) => void): void {
    const part = new Int32Array(4);
    for (let entity = 0; entity < this.count; entity++) {
      const cell = CELLS[this.kind(entity)];
      const parts = dimension === 0 ? POINTS.slice(0, cell.vertices.length) : dimension === 1 ? cell.edges : cell.faces;
      for (const corners of parts) {
        for (let i = 0; i < corners.length; i++) part[i] = this.vertices[entity * this.stride + corners[i]];
        visit(part, corners.length, entity);
      }
    }
  }

  private buildIndex() {
    const capacity = this.vertices.length / this.stride;
    this.index = { head: new Int32Array(2 * capacity + 1).fill(-1), next: new Int32Array(capacity) };
    for (let entity = 0; entity < this.count; entity++) this.enter(this.index, entity);
    return this.index;
  }

  private enter({ head, next }: { head: Int32Array; next: Int32Array }, entity: number): void {
    const at = slot(this.vertices, entity * this.stride, this.width(entity), head.length);
    next[entity] = head[at];
    head[at] = entity;
  }
}

function withoutPadding(rows: Int32Array, length: number): Int32Array {
  const vertices = new Int32Array(length);
  for (let i = 0, at = 0; at < length; i++) if (rows[i] >= 0) vertices[at++] = rows[i];
  return vertices;
}

/** A hash that ignores order. It is linear, so that entities close in the mesh are looked up close in memory. */
function slot(source: ArrayLike<number>, from: number, width: number, size: number): number {
  let sum = 0;
  let high = 0;
  for (let i = from; i < from + width; i++) {
    sum += source[i];
    high = Math.max(high, source[i]);
  }
  return ((2 * sum + 3 * high) & 0x7fffffff) % size;
}

/** Calls `visit` for each side of the mesh that is in `facets`, with the side's vertices, which it must not keep. */
export function forEachSideIn(
  mesh: Mesh,
  facets: Entities,
  visit: (facet: number, side: number, vertices: Int32Array) => void,
): void {
  const wanted = new Uint8Array(mesh.vertexCount);
  for (let i = 0; i < facets.count; i++) for (const vertex of facets.row(i)) wanted[vertex] = 1;
  const row = new Int32Array(4);
  for (const [b, { kind, vertices }] of mesh.blocks.entries()) {
    const cell = CELLS[kind];
    const width = cell.vertices.length;
    for (let at = 0, side = mesh.blockStarts[b] * mesh.sideStride; at < vertices.length; at += width) {
      for (let f = 0; f < cell.facets.length; f++) {
        const corners = cell.facets[f];
        let i = 0;
        for (; i < corners.length && wanted[vertices[at + corners[i]]]; i++) row[i] = vertices[at + corners[i]];
        const facet = i === corners.length ? facets.find(row, i) : -1;
        if (facet >= 0) visit(facet, side + f, row);
      }
      side += mesh.sideStride;
    }
  }
}

/** Whether `other`, which starts with the same vertices as `row` in some order, runs the same way round. */
export function sameDirection(row: Int32Array, other: ArrayLike<number>): boolean {
  if (row.length <= 2) return row[0] === other[0];
  return row[(row.indexOf(other[0]) + 1) % row.length] === other[1];
}
