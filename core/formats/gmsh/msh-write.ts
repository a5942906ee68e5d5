// Writes meshes and fields in Gmsh's format 4.1.
import { InputError } from '../../base/errors.js';
import { CELLS, type CellKind } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import type { Field } from '../../fem/field.js';
import { Entities } from '../../mesh/entities.js';
import type { Mesh, Part } from '../../mesh/mesh.js';
import { cellOrientations, MIRRORED } from '../../mesh/orientation.js';
import { cellsHolding, entitiesOf } from '../../mesh/submesh.js';
import { formatRows, joinNumbers } from '../rows.js';
import { Samples, spread, viewerColumns } from '../sampling.js';
import { formatExactly } from '../text.js';
import { NO_GROUP } from './msh-parts.js';
import { formatLinks, linksOf } from './periodic-write.js';
import { gmshNodes, gmshType } from './shapes.js';

/** Consecutive elements of one kind and entity. */
interface Run {
  readonly kind: CellKind;
  readonly entity: number;
  /** In local order. */
  readonly nodes: ArrayLike<number>[];
}

/** The elements of one dimension. Gmsh groups whole entities, so there is one for each set of groups that occurs. */
class Layer {
  /** The physical tags of each entity. */
  readonly entities = new Map<string, number>();
  readonly runs: Run[] = [];
  /** For each element, a cell that has it. */
  readonly holders: number[] = [];

  add(cell: number, kind: CellKind, nodes: ArrayLike<number>, groups: readonly number[] = []): void {
    const key = [groups.length, ...groups].join(' ');
    const entity = this.entities.get(key) ?? this.entities.size + 1;
    this.entities.set(key, entity);
    this.holders.push(cell);
    const last = this.runs.at(-1);
    if (last?.kind === kind && last.entity === entity) last.nodes.push(nodes);
    else this.runs.push({ kind, entity, nodes: [nodes] });
  }
}

export function requireGmshType(kind: CellKind, order: number): number {
  const type = gmshType(kind, order);
  if (type === undefined) throw new InputError(`Gmsh's format has no ${kind} of order ${order}`);
  return type;
}

/** A name as Gmsh can read it between quotes. */
const quoted = (name: string): string => `"${name.replace(/["\p{Cc}]/gu, '_')}"`;

/** Each part's own number where Gmsh allows it, and else a new one. Group 1 is for a part that someone gave that number. */
function physicalTags(parts: readonly Part[]): number[] {
  const taken = new Set<string>();
  const wished = parts.map(({ tag, name, ungrouped }) =>
    ungrouped && tag === 1 ? 0 : (tag ?? (/^\d{1,9}$/.test(name) ? Number(name) : 0)),
  );
  let largest = wished.reduce((most, tag) => Math.max(most, tag), 1);
  return parts.map(({ dimension }, i) => {
    const tag = wished[i] > 0 && !taken.has(`${dimension} ${wished[i]}`) ? wished[i] : ++largest;
    taken.add(`${dimension} ${tag}`);
    return tag;
  });
}

/** The parts under their names in the file. If there are any, every cell is in one. */
function groupsOf({ parts, dimension, cellCount }: Mesh): Part[] {
  const covered = new Uint8Array(cellCount);
  for (const part of parts) if (part.dimension === dimension) for (const cell of part.members) covered[cell] = 1;
  const members = new Int32Array(cellCount).map((_, cell) => cell).filter((cell) => !covered[cell]);
  const named = parts.map((part) => (part.ungrouped ? { ...part, name: `${part.name} ${NO_GROUP}` } : part));
  return parts.length > 0 && members.length > 0 ? [...named, { name: NO_GROUP, dimension, members }] : named;
}

function buildLayers({ mesh, degree, numbering }: Samples, parts: readonly Part[], tags: readonly number[]): Layer[] {
  const layers = [0, 1, 2, 3].map(() => new Layer());
  const nodesOf = (cell: number) => {
    const b = mesh.blockOf(cell);
    const { size } = lagrange(mesh.blocks[b].kind, degree);
    return numbering.cellNodes[b].subarray(
      (cell - mesh.blockStarts[b]) * size,
      (cell - mesh.blockStarts[b] + 1) * size,
    );
  };
  const orientations = cellOrientations(mesh);
  const cellGroups: number[][] = [];
  const pieces = [0, 1, 2].map((dimension) => ({
    seen: new Entities(dimension),
    cells: [] as number[],
    groups: [] as number[][],
  }));
  const join = (groups: number[] | undefined, tag: number) =>
    groups?.includes(tag) ? groups : [...(groups ?? []), tag];
  for (const [p, part] of parts.entries()) {
    const members = part.dimension < mesh.dimension ? entitiesOf(mesh, part) : undefined;
    for (const [i, cell] of cellsHolding(mesh, part).entries()) {
      if (!members) cellGroups[cell] = join(cellGroups[cell], tags[p]);
      if (!members || cell < 0) continue;
      const { seen, cells, groups } = pieces[part.dimension];
      const row = members.row(i);
      const inward = part.dimension === mesh.dimension - 1 && orientations[cell] < 0;
      const piece =
        seen.find(row) >= 0 ? seen.find(row) : seen.add(inward ? MIRRORED[members.kind(i)].map((k) => row[k]) : row);
      cells[piece] = cell;
      groups[piece] = join(groups[piece], tags[p]);
    }
  }
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    layers[mesh.dimension].add(cell, mesh.referenceCell(cell).kind, nodesOf(cell), cellGroups[cell]);
  }
  for (const { seen, cells, groups } of pieces) {
    for (const [piece, cell] of cells.entries()) {
      const corners = Array.from(seen.row(piece), (vertex) => mesh.cellVertices(cell).indexOf(vertex));
      const locals = lagrange(mesh.referenceCell(cell).kind, degree).nodesOn(corners);
      layers[seen.dimension].add(
        cell,
        seen.kind(piece),
        locals.map((i) => nodesOf(cell)[i]),
        groups[piece],
      );
    }
  }
  return layers;
}

export function viewHeader(section: string, name: string, width: number, rows: number): string {
  return `$${section}\n1\n${quoted(name)}\n1\n0.0\n3\n0\n${width}\n${rows}\n`;
}

/** `holders` has a cell for each element of the file: meshio wants `ElementData` on the sides in groups too. */
function* formatView(name: string, field: Field, shared: Samples, holders: readonly number[]): Generator<string> {
  const { mesh, degree } = shared;
  const { continuous, components } = field.space;
  const columns = viewerColumns(field.space);
  const width = columns.length;
  const perCell = field.space.degree === 0;
  const samples = continuous || perCell ? shared : new Samples(mesh, [field]);
  const values = spread(perCell ? field.values : samples.values(field), components, columns);
  const section = continuous ? 'NodeData' : perCell ? 'ElementData' : 'ElementNodeData';
  const rows = continuous ? shared.numbering.nodeCount : perCell ? holders.length : mesh.cellCount;
  yield viewHeader(section, name, width, rows);
  if (section !== 'ElementNodeData') {
    yield* formatRows(
      rows,
      (i) => `${i + 1} ${joinNumbers(values, (perCell ? holders[i] : i) * width, width, formatExactly)}`,
    );
  } else {
    for (const [b, { kind }] of mesh.blocks.entries()) {
      const order = gmshNodes(kind, degree);
      const nodes = samples.numbering.cellNodes[b];
      yield* formatRows(nodes.length / order.length, (i) => {
        const row = order.map((local) =>
          joinNumbers(values, nodes[i * order.length + local] * width, width, formatExactly),
        );
        return `${mesh.blockStarts[b] + i + 1} ${order.length} ${row.join(' ')}`;
      });
    }
  }
  yield `$End${section}\n`;
}

/**
 * A mesh as Gmsh's text format 4.1, with its parts as physical groups. With a field, elements take its degree, and a
 * periodic mesh is written unglued, as in every format.
 */
export function* formatMsh(mesh: Mesh, view?: { readonly name: string; readonly field: Field }): Generator<string> {
  const samples = new Samples(mesh, view ? [view.field] : [], true);
  const { nodeCount } = samples.numbering;
  const points = samples.points();
  const parts = groupsOf(mesh);
  const tags = physicalTags(parts);
  const layers = buildLayers(samples, parts, tags);
  const links = view ? [] : linksOf(mesh);
  // Links join entities of their own, which need no elements.
  const walls = layers[Math.max(0, mesh.dimension - 1)].entities;
  const firstLinked = walls.size + 1;
  yield '$MeshFormat\n4.1 0 8\n$EndMeshFormat\n';
  const names = parts.map(({ dimension, name }, p) => `${dimension} ${tags[p]} ${quoted(name)}\n`);
  if (names.length > 0) yield `$PhysicalNames\n${names.length}\n${names.join('')}$EndPhysicalNames\n`;

  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    box[i % 3] = Math.min(box[i % 3], points[i]);
    box[3 + (i % 3)] = Math.max(box[3 + (i % 3)], points[i]);
  }
  const linked = Array.from({ length: 2 * links.length }, (_, i) => ['0', firstLinked + i] as const);
  const model = layers.map(({ entities }) => [...entities, ...(entities === walls ? linked : [])]);
  yield `$Entities\n${model.map((entities) => entities.length).join(' ')}\n`;
  for (const [dimension, entities] of model.entries()) {
    for (const [groups, entity] of entities) {
      yield dimension === 0
        ? `${entity} ${box.slice(0, 3).join(' ')} ${groups}\n`
        : `${entity} ${box.join(' ')} ${groups} 0\n`;
    }
  }
  yield `$EndEntities\n$Nodes\n1 ${nodeCount} 1 ${nodeCount}\n${mesh.dimension} 1 0 ${nodeCount}\n`;
  yield* formatRows(nodeCount, (node) => String(node + 1));
  yield* formatRows(nodeCount, (node) => joinNumbers(points, 3 * node, 3, formatExactly));

  // Cells come first, so that cell i has the tag i + 1.
  const runs = layers.reverse().flatMap((layer) => layer.runs);
  const total = runs.reduce((sum, run) => sum + run.nodes.length, 0);
  const orders = new Map(
    [...new Set(runs.map(({ kind }) => kind))].map((kind) => [kind, gmshNodes(kind, samples.degree)]),
  );
  yield `$EndNodes\n$Elements\n${runs.length} ${total} 1 ${total}\n`;
  let tag = 0;
  for (const { kind, entity, nodes } of runs) {
    const order = orders.get(kind) ?? [];
    yield `${CELLS[kind].dimension} ${entity} ${requireGmshType(kind, samples.degree)} ${nodes.length}\n`;
    yield* formatRows(nodes.length, (i) => `${++tag} ${order.map((local) => nodes[i][local] + 1).join(' ')}`);
  }
  yield '$EndElements\n';
  if (links.length > 0) yield* formatLinks(samples, links, firstLinked);
  if (view === undefined) return;
  const holders = layers.flatMap((layer) => layer.holders);
  yield* formatView(view.name, view.field, samples, holders);
}
