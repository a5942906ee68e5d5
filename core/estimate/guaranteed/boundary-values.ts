/**
 * The Bernstein coefficients of a `SideTrace`, as the cells that touch the boundary need them. A function is continuous if
 * the cells agree on the coefficients of each vertex, edge and side that they share. A cell may touch the boundary in a
 * vertex or an edge only, so the coefficients of those are collected from the sides first. If two sides disagree on
 * one, the Dirichlet value jumps there.
 */
import { SIMPLICES } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cornersOf } from './data.js';
import { NoBound, placeOf } from './sampling.js';
import type { SideTrace } from './trace.js';

/** At 4i + j, the inner nodes of a simplex's edge from corner i to corner j. */
function edgeNodes(d: number, degree: number): Int32Array[] {
  return Array.from({ length: 16 }, (_, code) => {
    const [i, j] = [code >> 2, code & 3];
    const nodes = i === j || Math.max(i, j) > d ? [] : lagrange(SIMPLICES[d], degree).nodesOn([i, j]);
    return Int32Array.from(nodes.slice(2));
  });
}

export class BoundaryValues {
  private readonly vertices: Int32Array;
  private readonly corners: number;
  private readonly atVertices: Float64Array;
  /** 1 on the Dirichlet boundary, and 2 where the value is not 0. A cell with less than 2 in all has nothing to lift. */
  private readonly weights: Uint8Array;
  /** The edges of a solid are chained from their lower vertex; the rest of the arrays is by edge. */
  private readonly firstEdges: Int32Array;
  private readonly nextEdges: Int32Array;
  private readonly edgeEnds: Int32Array;
  private readonly onEdges: Float64Array;
  private edgeCount = 0;
  private readonly cellEdges: Int32Array[];
  /** For each side, which of its cell's nodes have which coefficients. */
  private readonly sides = new Map<number, { nodes: readonly number[]; values: Float64Array; first: number }>();

  constructor(
    private readonly mesh: Mesh,
    private readonly trace: SideTrace,
  ) {
    const { dimension: d, vertexCount } = mesh;
    const edges = d === 3 ? 3 * trace.parts.reduce((sum, { group }) => sum + group.count, 0) : 0;
    this.vertices = mesh.blocks[0].vertices;
    this.corners = d + 1;
    this.atVertices = new Float64Array(vertexCount);
    this.weights = new Uint8Array(vertexCount);
    this.firstEdges = new Int32Array(d === 3 ? vertexCount : 0).fill(-1);
    this.nextEdges = new Int32Array(edges);
    this.edgeEnds = new Int32Array(edges);
    this.onEdges = new Float64Array(edges * (trace.degree - 1));
    this.cellEdges = edgeNodes(d, trace.degree);
    for (const part of trace.parts) this.enter(part);
  }

  private findEdge(low: number, high: number): number {
    let edge = this.firstEdges[low];
    while (edge >= 0 && this.edgeEnds[edge] !== high) edge = this.nextEdges[edge];
    return edge;
  }

  /** Returns how far the values are from those that another side gave the edge. */
  private enterEdge(low: number, high: number, values: Float64Array, first: number, nodes: Int32Array): number {
    const known = this.findEdge(low, high);
    const edge = known < 0 ? this.edgeCount++ : known;
    let gap = 0;
    for (let k = 0; k < nodes.length; k++) {
      gap += Math.abs(this.onEdges[edge * nodes.length + k] - values[first + nodes[k]]);
      this.onEdges[edge * nodes.length + k] = values[first + nodes[k]];
    }
    if (known >= 0) return gap;
    this.edgeEnds[edge] = high;
    this.nextEdges[edge] = this.firstEdges[low];
    this.firstEdges[low] = edge;
    return 0;
  }

  private enter({ group, coefficients: values }: SideTrace['parts'][0]): void {
    const { vertices, corners, atVertices, weights } = this;
    const { degree, noise } = this.trace;
    const d = corners - 1;
    const size = values.length / group.count;
    const sideEdges = edgeNodes(d - 1, degree);
    const [{ turns }] = group.placements;
    const byTurn: number[][] = [];
    for (let item = 0, first = 0; item < group.count; item++, first += size) {
      const side = group.members?.[item] as number;
      const turn = turns?.[item] ?? 0;
      byTurn[turn] ??= lagrange(SIMPLICES[d], degree).nodesOn(cornersOf(group, item));
      // The first nodes are the side's corners.
      const nodes = byTurn[turn];
      const at = side - (side % corners);
      this.sides.set(side, { nodes, values, first });
      let gap = 0;
      for (let i = 0; i < d; i++) {
        const vertex = vertices[at + nodes[i]];
        if (weights[vertex] > 0) gap += Math.abs(atVertices[vertex] - values[first + i]);
        atVertices[vertex] = values[first + i];
        weights[vertex] = values[first + i] === 0 ? 1 : 2;
        for (let j = 0; j < d && d === 3; j++) {
          const end = vertices[at + nodes[j]];
          if (vertex < end) gap += this.enterEdge(vertex, end, values, first, sideEdges[4 * i + j]);
        }
      }
      if (gap > 1e5 * noise + 1e-8 * Math.abs(values[first + size - 1])) {
        throw new NoBound(`the Dirichlet value jumps near ${placeOf(group, item)}, so the energy is infinite`);
      }
    }
  }

  /** The cells in which the coefficients may not all be 0. */
  touchedCells(): number[] {
    const { vertices, corners, weights } = this;
    const cells: number[] = [];
    for (let at = 0; at < vertices.length; at += corners) {
      let weight = 0;
      for (let i = 0; i < corners; i++) weight += weights[vertices[at + i]];
      if (weight >= 2) cells.push(at / corners);
    }
    return cells;
  }

  /** Writes a cell's coefficients. Those on vertices and edges come last, so that all cells agree on them. */
  read(cell: number, own: Float64Array): void {
    const { vertices, corners, weights, onEdges } = this;
    const { neighbours } = this.mesh;
    const at = cell * corners;
    own.fill(0);
    for (let i = 0; i < corners; i++) {
      const side = neighbours[at + i] < 0 ? this.sides.get(at + i) : undefined;
      if (side) for (let k = 0; k < side.nodes.length; k++) own[side.nodes[k]] = side.values[side.first + k];
    }
    for (let i = 0; i < corners; i++) {
      const low = vertices[at + i];
      if (weights[low] === 0) continue;
      own[i] = this.atVertices[low];
      for (let j = 0; j < corners && corners === 4; j++) {
        const high = vertices[at + j];
        const edge = low < high && weights[high] > 0 ? this.findEdge(low, high) : -1;
        const nodes = this.cellEdges[4 * i + j];
        for (let k = 0; edge >= 0 && k < nodes.length; k++) own[nodes[k]] = onEdges[edge * nodes.length + k];
      }
    }
  }
}
