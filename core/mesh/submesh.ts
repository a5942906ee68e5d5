import { type CellKind, facetKind, SIMPLICES } from './cells.js';
import type { Domain } from './domain.js';
import { lagrange } from './lagrange.js';
import { Mesh, type Part } from './mesh.js';

interface Member {
  readonly kind: CellKind;
  readonly vertices: readonly number[];
  /** Geometry nodes of the parent, in the member's local order. */
  readonly nodes: readonly number[];
}

function membersOf(mesh: Mesh, { dimension, members }: Part): Member[] {
  if (dimension < mesh.dimension - 1) {
    return Array.from({ length: members.length / (dimension + 1) }, (_, i) => {
      const vertices = [...members.subarray(i * (dimension + 1), (i + 1) * (dimension + 1))];
      return { kind: SIMPLICES[dimension], vertices, nodes: [] };
    });
  }
  const whole = dimension === mesh.dimension;
  const localNodes = new Map<readonly number[], number[]>();
  return Array.from(members, (member) => {
    const cell = whole ? member : Math.floor(member / mesh.sideStride);
    const block = mesh.blockOf(cell);
    const element = lagrange(mesh.blocks[block].kind, mesh.geometry.order);
    const first = (cell - mesh.blockStarts[block]) * element.size;
    const nodes = mesh.geometry.cellNodes[block].subarray(first, first + element.size);
    if (whole) return { kind: element.cell.kind, vertices: [...mesh.cellVertices(cell)], nodes: [...nodes] };
    const corners = element.cell.facets[member % mesh.sideStride];
    const locals = localNodes.get(corners) ?? element.nodesOn(corners);
    localNodes.set(corners, locals);
    return { kind: facetKind(corners.length), vertices: mesh.sideVertices(member), nodes: locals.map((i) => nodes[i]) };
  });
}

const keyOf = (vertices: readonly number[]): string => [...vertices].sort((a, b) => a - b).join();

/** The parent's parts, cut down to what lies in the submesh. */
function restrictParts(parent: Mesh, sub: Mesh, used: Int32Array, own: Domain): Part[] {
  const entities = new Map<string, readonly number[]>();
  const enter = (dimension: number, vertices: readonly number[], member: readonly number[]): void => {
    const key = `${dimension}:${keyOf(vertices.map((vertex) => used[vertex]))}`;
    if (!entities.has(key)) entities.set(key, member);
  };
  for (let cell = 0; cell < sub.cellCount; cell++) {
    const vertices = [...sub.cellVertices(cell)];
    const { facets, edges } = sub.referenceCell(cell);
    enter(sub.dimension, vertices, [cell]);
    for (let f = 0; f < facets.length; f++) {
      const side = cell * sub.sideStride + f;
      enter(sub.dimension - 1, sub.sideVertices(side), [side]);
    }
    for (const [a, b] of edges) enter(1, [vertices[a], vertices[b]], [vertices[a], vertices[b]]);
    for (const vertex of vertices) enter(0, [vertex], [vertex]);
  }
  return parent.parts
    .filter((part) => part.dimension <= sub.dimension && part.members !== own.members)
    .map((part) => {
      const kept = membersOf(parent, part).flatMap((m) => entities.get(`${part.dimension}:${keyOf(m.vertices)}`) ?? []);
      return { ...part, members: Int32Array.from(kept) };
    })
    .filter((part) => part.members.length > 0);
}

function build(domain: Domain): Mesh {
  const { mesh } = domain;
  const n = mesh.worldDimension;
  const members = membersOf(mesh, domain);
  const used = Int32Array.from(new Set(members.flatMap((member) => member.vertices))).sort();
  const renumbered = new Int32Array(mesh.vertexCount);
  const coordinates = new Float64Array(used.length * n);
  for (const [i, vertex] of used.entries()) {
    renumbered[vertex] = i;
    coordinates.set(mesh.coordinates.subarray(vertex * n, (vertex + 1) * n), i * n);
  }
  // A run of members of one kind becomes a block, so that member i stays cell i.
  const runs: Member[][] = [];
  for (const [i, member] of members.entries()) {
    if (member.kind !== members[i - 1]?.kind) runs.push([]);
    runs[runs.length - 1].push(member);
  }
  const curved = mesh.geometry.order > 1 && members.every((member) => member.nodes.length > 0);
  const cellNodes = runs.map((run) => Int32Array.from(run.flatMap((member) => member.nodes)));
  const blocks = runs.map((run) => ({
    kind: run[0].kind,
    vertices: Int32Array.from(run.flatMap((member) => member.vertices.map((vertex) => renumbered[vertex]))),
  }));
  const sub = new Mesh({
    name: `${mesh.name}[${domain.name}]`,
    worldDimension: n,
    coordinateSystem: mesh.coordinateSystem,
    coordinates,
    blocks: blocks.length > 0 ? blocks : [{ kind: SIMPLICES[domain.dimension], vertices: new Int32Array() }],
    geometry: curved && blocks.length > 0 ? { ...mesh.geometry, cellNodes } : undefined,
    parent: { domain, vertices: used },
  });
  return mesh.parts.length === 0 ? sub : sub.with({ parts: restrictParts(mesh, sub, used, domain) });
}

const built = new WeakMap<Domain, Mesh>();

/** A domain as a mesh of its own: member i is cell i, and the vertices in use keep their relative order. */
export function submesh(domain: Domain): Mesh {
  const mesh = built.get(domain) ?? build(domain);
  built.set(domain, mesh);
  return mesh;
}
