/**
 * Global numbers for the Lagrange nodes of a mesh. Cells that share a vertex, an edge or a face must agree on the nodes
 * in it, though each lists its vertices in an order of its own. So the nodes inside an edge or a face are ordered by the
 * global numbers of its vertices, which all cells see alike: from an edge's lower end, and from a face's lowest vertex
 * towards the lower of the two next to it.
 */
import { DisjointSets } from '../base/disjoint-sets.js';
import { CELLS, embedPoint, facetKind, type ReferenceCell } from '../element/cells.js';
import { innerLattice, lagrange } from '../element/lagrange.js';
import { loadedAddon } from '../kernels/kernels.js';
import { allocate } from '../kernels/memory.js';
import { EntityTable } from './entity-table.js';
import type { CellBlock, Mesh } from './mesh.js';

/** Global numbers for the Lagrange nodes of every cell. */
export interface Numbering {
  readonly nodeCount: number;
  /** Per block, the nodes of each cell in local order. */
  readonly cellNodes: readonly Int32Array[];
}

/** For each way to walk round a face (2 * start + backwards), where its inner nodes stand among the cell's. */
function faceOrders(cell: ReferenceCell, face: readonly number[], degree: number): number[][] {
  const part = CELLS[facetKind(face.length)];
  const element = lagrange(cell.kind, degree);
  const n = face.length;
  return Array.from({ length: 2 * n }, (_, walk) => {
    const corners = face.map((_vertex, i) => face[((walk >> 1) + (walk & 1 ? n - i : i)) % n]);
    return innerLattice(part, degree).map((point) => element.nodeAt(embedPoint(cell, part, corners, point, degree)));
  });
}

/** Numbers nodes as the cells first meet them, which keeps neighbours close in memory. */
class NodeCounter {
  count = 0;
  private readonly vertexNodes: Int32Array;
  private readonly edges: EntityTable;
  private readonly faces: EntityTable;

  constructor(
    { vertexCount, cellCount, dimension }: Mesh,
    private readonly degree: number,
  ) {
    const hasFaces = dimension === 3;
    this.vertexNodes = new Int32Array(vertexCount).fill(-1);
    this.edges = new EntityTable(vertexCount, degree > 1 ? 1.5 * cellCount : 0);
    this.faces = new EntityTable(hasFaces ? vertexCount : 0, hasFaces && degree > 2 ? 2.1 * cellCount : 0);
  }

  /** A cell lists the nodes at its vertices, then those inside its edges, its faces and itself. */
  block({ kind, vertices }: CellBlock): Int32Array {
    const { degree } = this;
    const { cell, size } = lagrange(kind, degree);
    const width = cell.vertices.length;
    const edges = degree > 1 ? cell.edges : [];
    const faces = cell.faces.filter((corners) => degree > (corners.length === 3 ? 2 : 1));
    const orders = faces.map((corners) => faceOrders(cell, corners, degree));
    const nodes = allocate(Int32Array, (vertices.length / width) * size);
    for (let at = 0, first = 0; at < vertices.length; at += width, first += size) {
      let out = first;
      for (let i = 0; i < width; i++) nodes[out++] = this.atVertex(vertices[at + i]);
      for (let e = 0; e < edges.length; e++) {
        const a = vertices[at + edges[e][0]];
        const b = vertices[at + edges[e][1]];
        const node = this.claim(this.edges, Math.min(a, b), Math.max(a, b), 0, degree - 1);
        for (let i = 0; i < degree - 1; i++) nodes[out++] = node + (a < b ? i : degree - 2 - i);
      }
      for (let f = 0; f < faces.length; f++) {
        const { node, order } = this.insideFace(
          faces[f].map((corner) => vertices[at + corner]),
          orders[f],
        );
        for (let i = 0; i < order.length; i++, out++) nodes[first + order[i]] = node + i;
      }
      while (out < first + size) nodes[out++] = this.count++;
    }
    return nodes;
  }

  private atVertex(vertex: number): number {
    if (this.vertexNodes[vertex] < 0) this.vertexNodes[vertex] = this.count++;
    return this.vertexNodes[vertex];
  }

  /** The first of the `size` nodes inside an edge or a face. They are new if no earlier cell has met it. */
  private claim(table: EntityTable, low: number, second: number, third: number, size: number): number {
    const node = table.firstNode(low, second, third, this.count);
    if (node === this.count) this.count += size;
    return node;
  }

  /** The first node inside a face, and where that and the following ones stand among the cell's. */
  private insideFace(corners: readonly number[], orders: readonly number[][]): { node: number; order: number[] } {
    const n = corners.length;
    let start = 0;
    for (let i = 1; i < n; i++) if (corners[i] < corners[start]) start = i;
    const next = corners[(start + 1) % n];
    const previous = corners[(start + n - 1) % n];
    const order = orders[2 * start + (previous < next ? 1 : 0)];
    const node = this.claim(
      this.faces,
      corners[start],
      Math.min(next, previous),
      Math.max(next, previous),
      order.length,
    );
    return { node, order };
  }
}

function numberShared(mesh: Mesh, degree: number): Numbering {
  const addon = loadedAddon();
  // The addon gives the same numbers faster, for simplices with no nodes inside their faces.
  if (addon && mesh.simplicial && (mesh.dimension < 3 || degree < 3)) {
    const [{ kind, vertices }] = mesh.blocks;
    const { cell, size } = lagrange(kind, degree);
    const shape = { width: cell.vertices.length, size, edges: Int32Array.from(cell.edges.flat()), perEdge: degree - 1 };
    const { nodes, nodeCount } = addon.numberNodes({ ...shape, vertices, vertexCount: mesh.vertexCount });
    return { nodeCount, cellNodes: [nodes] };
  }
  const counter = new NodeCounter(mesh, degree);
  const cellNodes = mesh.blocks.map((block) => counter.block(block));
  return { nodeCount: counter.count, cellNodes };
}

function usesEveryVertex(mesh: Mesh): boolean {
  if (mesh.vertexParents !== undefined) return true;
  const used = new Uint8Array(mesh.vertexCount);
  for (const { vertices } of mesh.blocks) for (let i = 0; i < vertices.length; i++) used[vertices[i]] = 1;
  return !used.includes(0);
}

/** Continuous numbering that ignores periodicity. At degree 1, node i is vertex i unless some vertex is unused. */
export function numberNodes(mesh: Mesh, degree: number): Numbering {
  if (degree > 1 || !usesEveryVertex(mesh)) return numberShared(mesh, degree);
  return { nodeCount: mesh.vertexCount, cellNodes: mesh.blocks.map((block) => block.vertices) };
}

function consecutive(first: number, count: number): Int32Array {
  const numbers = allocate(Int32Array, count);
  for (let i = 0; i < count; i++) numbers[i] = first + i;
  return numbers;
}

/** Every cell has nodes of its own, cell after cell in local order. */
export function numberBrokenNodes(mesh: Mesh, degree: number): Numbering {
  let nodeCount = 0;
  const cellNodes = mesh.blocks.map(({ kind }, b) => {
    const count = (mesh.blockStarts[b + 1] - mesh.blockStarts[b]) * lagrange(kind, degree).size;
    const nodes = consecutive(nodeCount, count);
    nodeCount += nodes.length;
    return nodes;
  });
  return { nodeCount, cellNodes };
}

/** Merges the nodes that face each other across the periodic walls of a simplicial mesh. */
export function glueNodes(mesh: Mesh, degree: number, numbering: Numbering): Numbering {
  if (mesh.gluing === undefined) return numbering;
  const { sides, vertices } = mesh.gluing;
  const d = mesh.dimension;
  const element = lagrange(mesh.blocks[0].kind, degree);
  const [nodes] = numbering.cellNodes;
  const sets = new DisjointSets(numbering.nodeCount);
  const localNodes: number[][] = [];
  /** The nodes on a wall, in the order that its listed vertices give them. Both walls of a pair agree on it. */
  const wallNodes = (wall: number): number[] => {
    const cell = Math.floor(sides[wall] / mesh.sideStride);
    const corners = Array.from(vertices.subarray(wall * d, (wall + 1) * d), (v) => mesh.cellVertices(cell).indexOf(v));
    const code = corners.reduce((digits, corner) => 4 * digits + corner);
    localNodes[code] ??= element.nodesOn(corners);
    return localNodes[code].map((local) => nodes[cell * element.size + local]);
  };
  for (let wall = 0; wall < sides.length; wall += 2) {
    const images = wallNodes(wall + 1);
    for (const [i, node] of wallNodes(wall).entries()) sets.join(node, images[i]);
  }
  const { labels, count } = sets.label();
  return { nodeCount: count, cellNodes: [nodes.map((node) => labels[node])] };
}
