import { CELLS, SIMPLICES } from '../element/cells.js';
import { lagrange } from '../element/lagrange.js';
import { Entities, forEachSideIn } from './entities.js';
import { geometryNodes } from './geometry.js';
import { type CellBlock, type Domain, type Geometry, Mesh, type Part } from './mesh.js';

/** The members of a part, by their vertices. */
export function entitiesOf(mesh: Mesh, { dimension, members }: Part): Entities {
  if (dimension < mesh.dimension - 1) return new Entities(dimension, dimension + 1, members);
  const entities = new Entities(dimension);
  for (const member of members) {
    entities.add(dimension === mesh.dimension ? mesh.cellVertices(member) : mesh.sideVertices(member));
  }
  return entities;
}

/** For each member of a part, a cell that has it, or -1 for a point or an edge that is on no cell. */
export function cellsHolding(mesh: Mesh, part: Part): Int32Array {
  const { dimension, members } = part;
  if (dimension === mesh.dimension) return members;
  if (dimension === mesh.dimension - 1) return members.map((side) => Math.floor(side / mesh.sideStride));
  const entities = entitiesOf(mesh, part);
  const holders = new Int32Array(entities.count).fill(-1);
  Entities.ofCells(mesh).forEachPart(dimension, (vertices, width, cell) => {
    const member = entities.find(vertices, width);
    if (member >= 0) holders[member] = cell;
  });
  return holders.map((_, member) => holders[entities.find(entities.row(member))]);
}

/** The parent's geometry nodes that lie on each member. */
function curvedGeometry(domain: Domain, members: Entities, blocks: readonly CellBlock[]): Geometry | undefined {
  const { mesh } = domain;
  const { order } = mesh.geometry;
  if (order === 1 || domain.dimension === 0) return undefined;
  const holders = cellsHolding(mesh, domain);
  if (holders.length === 0 || holders.includes(-1)) return undefined;
  const known = new Map<string, number[]>();
  let member = 0;
  const cellNodes = blocks.map(({ kind, vertices }) => {
    const nodes = new Int32Array((vertices.length / CELLS[kind].vertices.length) * lagrange(kind, order).size);
    for (let at = 0; at < nodes.length; member++) {
      const cell = holders[member];
      const element = lagrange(mesh.referenceCell(cell).kind, order);
      const corners = Array.from(members.row(member), (vertex) => mesh.cellVertices(cell).indexOf(vertex));
      const key = `${element.cell.kind} ${corners}`;
      const locals = known.get(key) ?? element.nodesOn(corners, kind);
      known.set(key, locals);
      const own = geometryNodes(mesh, cell);
      for (const local of locals) nodes[at++] = own[local];
    }
    return nodes;
  });
  return { ...mesh.geometry, cellNodes };
}

/** The parent's parts, cut down to what lies in the submesh. `vertexOf` is the submesh's number of a vertex, or -1. */
function restrictParts(own: Domain, sub: Mesh, vertexOf: Int32Array): Part[] {
  const cells = Entities.ofCells(sub);
  const parts = own.mesh.parts.filter((part) => part.dimension <= sub.dimension && part.members !== own.members);
  const candidates = parts.map((part) => {
    const all = entitiesOf(own.mesh, part);
    const rows = Array.from({ length: all.count }, (_, i) => all.row(i).map((vertex) => vertexOf[vertex]));
    return rows.filter((row) => !row.includes(-1));
  });
  const facets = new Entities(Math.max(0, sub.dimension - 1));
  for (const row of candidates.filter((_, p) => parts[p].dimension === sub.dimension - 1).flat()) facets.add(row);
  const sides = new Int32Array(facets.count).fill(-1);
  forEachSideIn(sub, facets, (facet, side, vertices) => {
    // An inner side stays with the cell that had it in the parent, which lists its vertices alike.
    if (sides[facet] < 0 || facets.row(facet).every((vertex, i) => vertex === vertices[i])) sides[facet] = side;
  });
  const restricted = parts.map(({ name, tag, dimension }, p) => {
    const rows = candidates[p];
    let members: number[];
    if (dimension === sub.dimension) members = rows.map((row) => cells.find(row));
    else if (dimension === sub.dimension - 1) members = rows.map((row) => sides[facets.find(row)]);
    else {
      const holders = cellsHolding(sub, { name, dimension, members: Int32Array.from(rows.flatMap((row) => [...row])) });
      members = rows.flatMap((row, i) => (holders[i] < 0 ? [] : [...row]));
    }
    return { name, tag, dimension, members: Int32Array.from(members).filter((member) => member >= 0) };
  });
  return restricted.filter((part) => part.members.length > 0);
}

function build(domain: Domain): Mesh {
  const { mesh, dimension } = domain;
  const n = mesh.worldDimension;
  const members = entitiesOf(mesh, domain);
  const vertexOf = new Int32Array(mesh.vertexCount).fill(-1);
  const corners = members.vertices.subarray(0, members.count * members.stride);
  for (const vertex of corners) if (vertex >= 0) vertexOf[vertex] = 0;
  const used = vertexOf.map((_, vertex) => vertex).filter((vertex) => vertexOf[vertex] === 0);
  const coordinates = new Float64Array(used.length * n);
  for (let i = 0; i < used.length; i++) {
    vertexOf[used[i]] = i;
    for (let c = 0; c < n; c++) coordinates[i * n + c] = mesh.coordinates[used[i] * n + c];
  }
  // A run of members of one kind becomes a block, so that member i stays cell i.
  const blocks = members.blocks().map(({ kind, vertices }) => ({ kind, vertices: vertices.map((v) => vertexOf[v]) }));
  const sub = new Mesh({
    name: `${mesh.name}[${domain.name}]`,
    worldDimension: n,
    coordinateSystem: mesh.coordinateSystem,
    coordinates,
    blocks: blocks.length > 0 ? blocks : [{ kind: SIMPLICES[dimension], vertices: new Int32Array() }],
    geometry: curvedGeometry(domain, members, blocks),
    parent: { domain, vertices: used },
  });
  return mesh.parts.length === 0 ? sub : sub.with({ parts: restrictParts(domain, sub, vertexOf) });
}

/** A domain as a mesh of its own: member i is cell i, and the vertices in use keep their relative order. */
export function submesh(domain: Domain): Mesh {
  return domain.derived(build);
}
