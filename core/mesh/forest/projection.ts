/** Which nodes lie on a curved shape, and the call that puts them there. shape.ts decides when. */
import { ComputationError } from '../../base/errors.js';
import { type LagrangeElement, lagrange } from '../../element/lagrange.js';
import type { Mesh } from '../mesh.js';
import { numberNodes } from '../numbering.js';
import { determinant } from '../resolution.js';

/** A curved shape that some of the mesh's nodes lie on. */
export interface CurveProjection {
  /** The boundaries or regions concerned. Absent: the whole boundary, or every cell of a curve or surface. */
  readonly parts?: readonly string[];
  /** The polynomial degree of the cells' geometry. */
  readonly order: number;
  /** Moves points onto the shape, in place. Each has `worldDimension` coordinates. */
  onto(points: Float64Array): void;
}

/** The nodes that a projection concerns, each once. */
export function nodesOn(
  mesh: Mesh,
  { parts }: CurveProjection,
  element: LagrangeElement,
  cellNodes: Int32Array,
): number[] {
  const found = new Set<number>();
  if (parts === undefined && mesh.dimension < mesh.worldDimension) return [...new Set(cellNodes)];
  const onFacet = element.cell.facets.map((corners) => element.nodesOn(corners));
  for (const { dimension, members } of (parts ?? ['boundary']).map((name) => mesh.domain(name))) {
    for (const member of members) {
      if (dimension === mesh.dimension) {
        for (let i = 0; i < element.size; i++) found.add(cellNodes[member * element.size + i]);
      } else {
        const first = Math.floor(member / mesh.sideStride) * element.size;
        for (const local of onFacet[member % mesh.sideStride]) found.add(cellNodes[first + local]);
      }
    }
  }
  return [...found];
}

export function project(
  projection: CurveProjection,
  nodes: readonly number[],
  coordinates: Float64Array,
  n: number,
): void {
  if (nodes.length === 0) return;
  const points = new Float64Array(nodes.length * n);
  for (let i = 0; i < nodes.length; i++) for (let k = 0; k < n; k++) points[i * n + k] = coordinates[nodes[i] * n + k];
  projection.onto(points);
  for (let i = 0; i < nodes.length; i++) {
    for (let k = 0; k < n; k++) {
      if (Number.isFinite(points[i * n + k])) continue;
      const place = coordinates.subarray(nodes[i] * n, (nodes[i] + 1) * n).join(', ');
      throw new ComputationError(`the point (${place}) could not be projected onto the curved shape`);
    }
    for (let k = 0; k < n; k++) coordinates[nodes[i] * n + k] = points[i * n + k];
  }
}

/** Per cell of a mesh that fills its space, one bit for each outer facet that is projected. */
export function projectedFacets(mesh: Mesh, projections: readonly CurveProjection[]): Uint8Array {
  const facets = new Uint8Array(mesh.cellCount);
  if (mesh.dimension < mesh.worldDimension) return facets;
  for (const name of projections.flatMap(({ parts }) => parts ?? 'boundary')) {
    const { dimension, members } = mesh.domain(name);
    for (const side of dimension < mesh.dimension ? members : []) {
      if (mesh.neighbours[side] < 0) facets[Math.floor(side / mesh.sideStride)] |= 1 << (side % mesh.sideStride);
    }
  }
  return facets;
}

/**
 * Makes the edges of a straight macro mesh parabolas where the shape bulges into its cells, as round a hole. Inner
 * vertices then give way to the projected ones, which would otherwise overtake them.
 */
export function giveWay(macro: Mesh, projections: readonly CurveProjection[]): Mesh {
  const { dimension: d, worldDimension: n, sideStride: width, cellCount } = macro;
  if (projections.length === 0 || macro.geometry.order > 1 || d < n || d === 1) return macro;
  const [{ kind, vertices }] = macro.blocks;
  const element = lagrange(kind, 2);
  const { nodeCount, cellNodes } = numberNodes(macro, 2);
  const [nodes] = cellNodes;
  const ends = [...element.cell.vertices.map((_, i) => [i, i]), ...element.cell.edges];
  const coordinates = new Float64Array(nodeCount * n);
  for (let cell = 0, at = 0; cell < cellCount; cell++) {
    for (const [i, j] of ends) {
      const [a, b, node] = [vertices[cell * width + i] * n, vertices[cell * width + j] * n, nodes[at++] * n];
      for (let k = 0; k < n; k++) coordinates[node + k] = 0.5 * (macro.coordinates[a + k] + macro.coordinates[b + k]);
    }
  }
  const projected = coordinates.slice();
  for (const projection of projections) project(projection, nodesOn(macro, projection, element, nodes), projected, n);

  const facets = projectedFacets(macro, projections);
  let curved = false;
  for (let side = 0; side < vertices.length; side++) {
    const [cell, facet] = [Math.floor(side / width), side % width];
    if (!(facets[cell] & (1 << facet))) continue;
    const own = nodes.subarray(cell * element.size, (cell + 1) * element.size);
    const volume = determinant(projected, own, d, 0);
    for (let local = width; local < element.size; local++) {
      if (ends[local].includes(facet)) continue;
      // In place of the opposite vertex, a point on the cell's side of the facet keeps the orientation.
      if (
        determinant(
          projected,
          own.map((node, i) => (i === facet ? own[local] : node)),
          d,
          0,
        ) /
          volume <
        1e-3
      )
        continue;
      const [node, a, b] = [local, ...ends[local]].map((i) => own[i] * n);
      for (let k = 0; k < n; k++) {
        const middle = 0.5 * (coordinates[a + k] + coordinates[b + k]);
        coordinates[node + k] = middle + projected[node + k] - 0.5 * (projected[a + k] + projected[b + k]);
      }
      curved = true;
    }
  }
  return curved ? macro.with({ geometry: { order: 2, coordinates, cellNodes } }) : macro;
}
