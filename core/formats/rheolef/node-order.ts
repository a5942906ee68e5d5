/**
 * The order of the values in a .field file, which is how Rheolef numbers Lagrange nodes.
 *
 * A continuous field has the vertices first, then the nodes inside each edge, each face and each cell, in the order of
 * the .geo file's lists. Within an entity they run through its lattice as its row in the file orients it. A simplex of
 * dimension d and degree k has binomial(k - 1, d) nodes inside, and a product of simplices the product of those counts.
 * A discontinuous field has all the nodes of one cell after another.
 */
import { CELLS, type CellKind, embedPoint, facetKind } from '../../element/cells.js';
import { innerLattice, lagrange } from '../../element/lagrange.js';
import type { Entities } from '../../mesh/entities.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Numbering } from '../../mesh/numbering.js';
import { type Listing, listingOf } from './listing.js';

/** The number of Lagrange nodes strictly inside an entity. */
function innerCount(kind: CellKind, degree: number): number {
  const inside = [1, degree - 1, ((degree - 1) * (degree - 2)) / 2, ((degree - 1) * (degree - 2) * (degree - 3)) / 6];
  return CELLS[kind].factors.reduce((product, factor) => product * inside[factor], 1);
}

/** Finds the nodes of a listed entity among the local nodes of a cell that has it. */
class LocalNodes {
  private readonly known = new Map<number, Int32Array>();
  private readonly width: number;

  constructor(
    private readonly kind: CellKind,
    private readonly degree: number,
    private readonly innerOnly: boolean,
  ) {
    this.width = CELLS[kind].vertices.length;
  }

  /** For row `row` of `list`, in the cell whose vertices start at `vertices[at]`. */
  of(list: Entities, row: number, vertices: Int32Array, at: number): Int32Array {
    const width = list.width(row);
    // The answer depends only on which local vertices the row names, and in what order. Each takes three bits.
    let key = 4 + list.dimension;
    for (let i = 0; i < width; i++) {
      const vertex = list.vertices[row * list.stride + i];
      let local = 0;
      while (local < this.width - 1 && vertices[at + local] !== vertex) local++;
      key = 8 * key + local;
    }
    return this.known.get(key) ?? this.find(key, list.kind(row));
  }

  private find(key: number, kind: CellKind): Int32Array {
    const { degree } = this;
    const element = lagrange(this.kind, degree);
    const part = CELLS[kind];
    const corners = part.vertices.map((_, i) => (key >> (3 * (part.vertices.length - 1 - i))) & 7);
    const lattice = this.innerOnly ? innerLattice(part, degree) : lagrange(kind, degree).lattice;
    const nodes = Int32Array.from(lattice, (point) => {
      return degree === 0 ? 0 : element.nodeAt(embedPoint(element.cell, part, corners, point, degree));
    });
    this.known.set(key, nodes);
    return nodes;
  }
}

/** The first node of each row, and at the end the first that is free. */
function firstNodes(list: Entities, start: number, size: (kind: CellKind) => number): Int32Array {
  const first = new Int32Array(list.count + 1);
  const sizes: number[] = [];
  first[0] = start;
  for (let row = 0; row < list.count; row++) {
    const width = list.width(row);
    sizes[width] ??= size(list.kind(row));
    first[row + 1] = first[row] + sizes[width];
  }
  return first;
}

/** The number of nodes of a continuous field that are not vertices. */
export function countInnerNodes(listing: Listing, degree: number): number {
  let count = 0;
  for (let dimension = 1; degree > 1 && dimension <= listing.cells.dimension; dimension++) {
    const list = listing.list(dimension);
    count = firstNodes(list, count, (kind) => innerCount(kind, degree))[list.count];
  }
  return count;
}

/** Rheolef's numbers for the Lagrange nodes of every cell. Periodicity is ignored. */
export function numberAsListed(mesh: Mesh, degree: number, continuous: boolean): Numbering {
  if (continuous && (degree === 1 || mesh.dimension === 0)) {
    return { nodeCount: mesh.vertexCount, cellNodes: mesh.blocks.map((block) => block.vertices) };
  }
  const listing = listingOf(mesh);
  const { cells, cellOf } = listing;
  const d = mesh.dimension;
  const first: Int32Array[] = [];
  let nodeCount = continuous ? mesh.vertexCount : 0;
  for (let dimension = continuous ? 1 : d; dimension <= d; dimension++) {
    const size = (kind: CellKind) => (continuous ? innerCount(kind, degree) : lagrange(kind, degree).size);
    first[dimension] = firstNodes(listing.list(dimension), nodeCount, size);
    nodeCount = first[dimension][first[dimension].length - 1];
  }
  const blocks = mesh.blocks.map(({ kind, vertices }, b) => {
    const { size, cell } = lagrange(kind, degree);
    const shared = [...cell.edges, ...cell.faces].filter((part) => innerCount(facetKind(part.length), degree) > 0);
    const nodes = new Int32Array((mesh.blockStarts[b + 1] - mesh.blockStarts[b]) * size);
    return {
      vertices,
      width: cell.vertices.length,
      size,
      shared,
      nodes,
      local: new LocalNodes(kind, degree, continuous),
    };
  });
  const part = new Int32Array(4);
  for (let row = 0; row < cells.count; row++) {
    const cell = cellOf ? cellOf[row] : row;
    const b = mesh.blockOf(cell);
    const { vertices, width, size, shared, nodes, local } = blocks[b];
    const at = (cell - mesh.blockStarts[b]) * width;
    const out = (cell - mesh.blockStarts[b]) * size;
    const own = local.of(cells, row, vertices, at);
    for (let i = 0; i < own.length; i++) nodes[out + own[i]] = first[d][row] + i;
    if (!continuous) continue;
    for (let i = 0; i < width; i++) nodes[out + i] = vertices[at + i];
    for (const corners of shared) {
      const dimension = corners.length === 2 ? 1 : 2;
      for (let i = 0; i < corners.length; i++) part[i] = vertices[at + corners[i]];
      const listed = listing.rowOf(dimension, part, corners.length);
      const inner = local.of(listing.list(dimension), listed, vertices, at);
      for (let i = 0; i < inner.length; i++) nodes[out + inner[i]] = first[dimension][listed] + i;
    }
  }
  return { nodeCount, cellNodes: blocks.map((block) => block.nodes) };
}

/** For each node of `listed`, the same node's number in `cellNodes`, or -1 for a vertex that no cell uses. */
export function matchNodes(listed: Numbering, cellNodes: readonly Int32Array[]): Int32Array {
  const match = new Int32Array(listed.nodeCount).fill(-1);
  for (const [b, nodes] of listed.cellNodes.entries()) {
    const others = cellNodes[b];
    for (let i = 0; i < nodes.length; i++) match[nodes[i]] = others[i];
  }
  return match;
}

interface NodeSet extends Numbering {
  readonly mesh: Mesh;
  readonly degree: number;
  readonly continuous: boolean;
}

/** For each node of a .field file in turn, the node of the space, or -1 for a vertex that no cell uses. */
export function fileOrder(space: NodeSet): Int32Array {
  return matchNodes(numberAsListed(space.mesh, space.degree, space.continuous), space.cellNodes);
}

/** The values at the nodes `order`, with zeros for -1. */
export function gather(values: Float64Array, components: number, order: Int32Array): Float64Array {
  const result = new Float64Array(order.length * components);
  for (let i = 0; i < order.length; i++) {
    for (let c = 0; c < components && order[i] >= 0; c++)
      result[i * components + c] = values[order[i] * components + c];
  }
  return result;
}
