import { allocate } from '../base/memory.js';
import { CELLS, embedPoint, facetKind, type ReferenceCell } from './cells.js';
import { EntityTable } from './entity-table.js';
import { innerLattice, lagrange } from './lagrange.js';
import type { Mesh } from './mesh.js';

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
function numberShared(mesh: Mesh, degree: number): Numbering {
  const vertexNode = allocate(Int32Array, mesh.vertexCount).fill(-1);
  const edgeTable = new EntityTable(mesh.vertexCount, degree > 1 ? 1.5 * mesh.cellCount : 0);
  const faceTable = new EntityTable(
    mesh.dimension === 3 ? mesh.vertexCount : 0,
    degree > 2 && mesh.dimension === 3 ? 2.1 * mesh.cellCount : 0,
  );
  const cellNodes: Int32Array[] = [];
  let count = 0;
  for (const { kind, vertices } of mesh.blocks) {
    const cell = CELLS[kind];
    const width = cell.vertices.length;
    const { size } = lagrange(kind, degree);
    const edges = Int32Array.from(degree > 1 ? cell.edges.flat() : []);
    const faces = cell.faces
      .map((corners) => ({ corners, orders: faceOrders(cell, corners, degree) }))
      .filter(({ orders }) => orders[0].length > 0);
    const nodes = allocate(Int32Array, (vertices.length / width) * size);
    for (let at = 0, first = 0; at < vertices.length; at += width, first += size) {
      let out = first;
      for (let i = 0; i < width; i++) {
        const vertex = vertices[at + i];
        if (vertexNode[vertex] < 0) vertexNode[vertex] = count++;
        nodes[out++] = vertexNode[vertex];
      }
      for (let e = 0; e < edges.length; e += 2) {
        const a = vertices[at + edges[e]];
        const b = vertices[at + edges[e + 1]];
        const node = edgeTable.firstNode(Math.min(a, b), Math.max(a, b), 0, count);
        if (node === count) count += degree - 1;
        for (let i = 0; i < degree - 1; i++) nodes[out++] = node + (a < b ? i : degree - 2 - i);
      }
      for (let f = 0; f < faces.length; f++) {
        const { corners, orders } = faces[f];
        const n = corners.length;
        let start = 0;
        for (let i = 1; i < n; i++) if (vertices[at + corners[i]] < vertices[at + corners[start]]) start = i;
        const next = vertices[at + corners[(start + 1) % n]];
        const previous = vertices[at + corners[(start + n - 1) % n]];
        const order = orders[2 * start + (previous < next ? 1 : 0)];
        const low = vertices[at + corners[start]];
        const node = faceTable.firstNode(low, Math.min(next, previous), Math.max(next, previous), count);
        if (node === count) count += order.length;
        for (let i = 0; i < order.length; i++) nodes[first + order[i]] = node + i;
        out += order.length;
      }
      while (out < first + size) nodes[out++] = count++;
    }
    cellNodes.push(nodes);
  }
  return { nodeCount: count, cellNodes };
}

function usesEveryVertex(mesh: Mesh): boolean {
  const used = allocate(Uint8Array, mesh.vertexCount);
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
    for (let i = 0; i < nodes.length; i++) nodes[i] = nodeCount + i;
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
  const lower = Int32Array.from({ length: numbering.nodeCount }, (_, node) => node);
  const root = (node: number): number => (lower[node] === node ? node : root(lower[node]));
  const wallNodes = (wall: number): number[] => {
    const cell = Math.floor(sides[wall] / mesh.sideStride);
    const corners = Array.from(vertices.subarray(wall * d, (wall + 1) * d), (v) => mesh.cellVertices(cell).indexOf(v));
    return element.nodesOn(corners).map((local) => nodes[cell * element.size + local]);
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
