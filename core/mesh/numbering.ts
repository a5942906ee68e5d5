import { allocate, scratch } from '../base/memory.js';
import { CELLS, embedPoint, facetKind, type ReferenceCell } from '../element/cells.js';
import { innerLattice, lagrange } from '../element/lagrange.js';
import { EntityTable } from './entity-table.js';
import { addonLoops } from './loops.js';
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
  /** The nodes of the present block, and how many of them are known. */
  private nodes: Int32Array = new Int32Array();
  private filled = 0;

  constructor(
    { vertexCount, cellCount, dimension }: Mesh,
    private readonly degree: number,
  ) {
    const hasFaces = dimension === 3;
    this.vertexNodes = scratch('vertex nodes', Int32Array, vertexCount).fill(-1);
    this.edges = new EntityTable('edges', vertexCount, degree > 1 ? 1.5 * cellCount : 0);
    this.faces = new EntityTable('faces', hasFaces ? vertexCount : 0, hasFaces && degree > 2 ? 2.1 * cellCount : 0);
  }

  block({ kind, vertices }: CellBlock): Int32Array {
    const cell = CELLS[kind];
    const width = cell.vertices.length;
    const { size } = lagrange(kind, this.degree);
    const edges = Int32Array.from(this.degree > 1 ? cell.edges.flat() : []);
    const faces = cell.faces.filter((corners) => this.degree > (corners.length === 3 ? 2 : 1));
    const orders = faces.map((corners) => faceOrders(cell, corners, this.degree));
    this.nodes = allocate(Int32Array, (vertices.length / width) * size);
    this.filled = 0;
    this.cells(vertices, width, size, edges, faces, orders);
    return this.nodes;
  }

  private vertex(vertex: number): number {
    const known = this.vertexNodes[vertex];
    if (known >= 0) return known;
    this.vertexNodes[vertex] = this.count;
    return this.count++;
  }

  /** The first node inside an edge, counted from its lower end. */
  private edge(a: number, b: number): number {
    const node = this.edges.firstNode(Math.min(a, b), Math.max(a, b), 0, this.count);
    if (node === this.count) this.count += this.degree - 1;
    return node;
  }

  private cells(
    vertices: Int32Array,
    width: number,
    size: number,
    edges: Int32Array,
    faces: readonly (readonly number[])[],
    orders: readonly number[][][],
  ): void {
    const { nodes } = this;
    for (let at = 0, first = 0; at < vertices.length; at += width, first += size) {
      for (let i = 0; i < width; i++) nodes[this.filled++] = this.vertex(vertices[at + i]);
      for (let e = 0; e < edges.length; e += 2) this.insideEdge(vertices[at + edges[e]], vertices[at + edges[e + 1]]);
      for (let f = 0; f < faces.length; f++) this.insideFace(vertices, at, faces[f], orders[f], first);
      while (this.filled < first + size) nodes[this.filled++] = this.count++;
    }
  }

  private insideEdge(a: number, b: number): void {
    const { nodes, degree } = this;
    const node = this.edge(a, b);
    for (let i = 0; i < degree - 1; i++) nodes[this.filled++] = node + (a < b ? i : degree - 2 - i);
  }

  private insideFace(
    vertices: Int32Array,
    at: number,
    corners: readonly number[],
    orders: number[][],
    first: number,
  ): void {
    const n = corners.length;
    let start = 0;
    for (let i = 1; i < n; i++) if (vertices[at + corners[i]] < vertices[at + corners[start]]) start = i;
    const next = vertices[at + corners[start + 1 < n ? start + 1 : 0]];
    const previous = vertices[at + corners[start > 0 ? start - 1 : n - 1]];
    const order = orders[2 * start + (previous < next ? 1 : 0)];
    const low = vertices[at + corners[start]];
    const node = this.faces.firstNode(low, Math.min(next, previous), Math.max(next, previous), this.count);
    if (node === this.count) this.count += order.length;
    for (let i = 0; i < order.length; i++) this.nodes[first + order[i]] = node + i;
    this.filled += order.length;
  }
}

/** The numbering of cells that have no nodes inside their faces. */
export interface EdgeNumbering {
  readonly vertices: Int32Array;
  readonly vertexCount: number;
  /** Vertices and nodes per cell. */
  readonly width: number;
  readonly size: number;
  /** The two local vertices of each edge. */
  readonly edges: Int32Array;
  readonly perEdge: number;
  /** Receives the result. */
  readonly nodes: Int32Array;
}

function numberShared(mesh: Mesh, degree: number): Numbering {
  const [{ kind, vertices }] = mesh.blocks;
  const { loaded } = addonLoops;
  if (loaded && mesh.simplicial && (mesh.dimension < 3 || degree < 3)) {
    const { cell, size } = lagrange(kind, degree);
    const nodes = allocate(Int32Array, mesh.cellCount * size);
    const shape = { width: cell.vertices.length, size, edges: Int32Array.from(cell.edges.flat()), perEdge: degree - 1 };
    return {
      nodeCount: loaded.numberNodes({ ...shape, vertices, vertexCount: mesh.vertexCount, nodes }),
      cellNodes: [nodes],
    };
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

/** Every cell has nodes of its own, cell after cell in local order. */
export function numberBrokenNodes(mesh: Mesh, degree: number): Numbering {
  let nodeCount = 0;
  const cellNodes = mesh.blocks.map(({ kind }, b) => {
    const nodes = allocate(Int32Array, (mesh.blockStarts[b + 1] - mesh.blockStarts[b]) * lagrange(kind, degree).size);
    if (addonLoops.loaded) addonLoops.loaded.countUp({ nodes, first: nodeCount });
    else for (let i = 0; i < nodes.length; i++) nodes[i] = nodeCount + i;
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
  const lower = new Int32Array(numbering.nodeCount).map((_, node) => node);
  const root = (node: number): number => (lower[node] === node ? node : root(lower[node]));
  const localNodes: number[][] = [];
  const wallNodes = (wall: number): number[] => {
    const cell = Math.floor(sides[wall] / mesh.sideStride);
    const corners = Array.from(vertices.subarray(wall * d, (wall + 1) * d), (v) => mesh.cellVertices(cell).indexOf(v));
    const code = corners.reduce((digits, corner) => 4 * digits + corner);
    localNodes[code] ??= element.nodesOn(corners);
    return localNodes[code].map((local) => nodes[cell * element.size + local]);
  };
  for (let wall = 0; wall < sides.length; wall += 2) {
    const images = wallNodes(wall + 1);
    for (const [i, node] of wallNodes(wall).entries()) {
      const [a, b] = [root(node), root(images[i])];
      lower[Math.max(a, b)] = Math.min(a, b);
    }
  }
  const merged = allocate(Int32Array, numbering.nodeCount);
  let nodeCount = 0;
  for (let node = 0; node < merged.length; node++)
    merged[node] = lower[node] === node ? nodeCount++ : merged[lower[node]];
  return { nodeCount, cellNodes: [nodes.map((node) => merged[node])] };
}
