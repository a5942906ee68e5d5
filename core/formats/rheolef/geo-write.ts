// Writes Rheolef's .geo files.
import { CELLS } from '../../element/cells.js';
import { Entities, sameDirection } from '../../mesh/entities.js';
import type { Mesh, Part } from '../../mesh/mesh.js';
import { Domain } from '../../mesh/mesh.js';
import { cellOrientations } from '../../mesh/orientation.js';
import { submesh } from '../../mesh/submesh.js';
import { stemOf } from '../files.js';
import { formatRows, joinNumbers } from '../rows.js';
import { formatExactly } from '../text.js';
import { ROW_KINDS } from './geo-header.js';
import { listingOf } from './listing.js';
import { gather, matchNodes, numberAsListed } from './node-order.js';

/** A name as one word. */
export const asWord = (name: string): string => name.replace(/[\s\p{Cc}]+|^#|^$/gu, '_');

/** What to call the mesh of a result file: its stem, without what has a meaning in a field's header. */
export const meshNameFor = (path: string): string => asWord(stemOf(path)).replace(/[[\]{}*]/g, '_');

/**
 * The same cells as Rheolef can read them. It refuses unused vertices and rows that are not sorted by kind, so such a
 * mesh is listed afresh.
 */
export function writable(mesh: Mesh, name = mesh.name): Mesh {
  const { dimension } = mesh;
  const afresh = (given: Mesh) => given.with({ name, blocks: [...given.blocks], parent: undefined });
  const used = new Uint8Array(mesh.vertexCount);
  for (const { vertices } of mesh.blocks) for (let i = 0; i < vertices.length; i++) used[vertices[i]] = 1;
  if (used.includes(0)) {
    const members = new Int32Array(mesh.cellCount).map((_, cell) => cell);
    return afresh(submesh(new Domain(mesh, { name, dimension, members })));
  }
  const listing = listingOf(mesh);
  const unsorted = listing.cells.orderByKind() ?? (dimension === 3 ? listing.list(2).orderByKind() : undefined);
  return unsorted || dimension === 0 ? afresh(mesh) : mesh.with({ name });
}

function* formatDomains(mesh: Mesh, parts: readonly Part[]): Generator<string> {
  const listing = listingOf(mesh);
  const orientations = parts.length > 0 ? cellOrientations(mesh) : [];
  // Where a region and a boundary share a name, the boundary keeps it, as in `Mesh.domain`.
  const sideNames = new Set(
    parts.filter((part) => part.dimension === mesh.dimension - 1).map(({ name }) => asWord(name)),
  );
  const taken = new Set<string>();
  for (const part of parts) {
    const { dimension, members } = part;
    const sides = dimension === mesh.dimension - 1;
    let name = asWord(part.name);
    while (taken.has(name) || (!sides && sideNames.has(name))) name += `_${dimension}d`;
    taken.add(name);
    const rows = listing.rowsOf(mesh, part);
    const entities = dimension === 0 ? new Entities(0, 1, rows) : listing.list(dimension).select(rows);
    yield `\ndomain\n${name}\n2 ${dimension} ${rows.length}\n`;
    const order = entities.orderByKind() ?? rows.map((_, i) => i);
    yield* formatRows(rows.length, (position) => {
      const i = order[position];
      if (!sides || dimension === 0) return `${rows[i]}`;
      const positive = orientations[Math.floor(members[i] / mesh.sideStride)] > 0;
      return `${sameDirection(entities.row(i), mesh.sideVertices(members[i])) === positive ? '' : '-'}${rows[i]}`;
    });
  }
}

/** The mesh's parts. Programs for Rheolef count on one named `boundary`, so a mesh from elsewhere gains it. */
function partsToWrite(mesh: Mesh): readonly Part[] {
  const complete = listingOf(mesh).file !== undefined || mesh.parts.some((part) => part.name === 'boundary');
  if (complete || mesh.dimension < mesh.worldDimension || mesh.dimension === 0) return mesh.parts;
  return [...mesh.parts, (mesh.gluing ? mesh.with({ gluing: undefined }) : mesh).domain('boundary')];
}

/** A mesh as a version 4 .geo file. */
export function* formatGeo(given: Mesh, format = formatExactly): Generator<string> {
  const mesh = writable(given);
  const listing = listingOf(mesh);
  const { worldDimension: n, geometry, coordinateSystem } = mesh;
  let points = mesh.coordinates;
  if (geometry.order > 1) {
    points = gather(
      geometry.coordinates,
      n,
      matchNodes(numberAsListed(mesh, geometry.order, true), geometry.cellNodes),
    );
    points.set(mesh.coordinates);
  }
  const nodeCount = n === 0 ? 1 : points.length / n;
  const lists = Array.from({ length: mesh.dimension }, (_, i) => listing.list(mesh.dimension - i).blocks());
  const blocks = lists.flat().map(({ kind, vertices }) => {
    const width = CELLS[kind].vertices.length;
    const { key, letter } = ROW_KINDS.find((row) => row.kind === kind) as (typeof ROW_KINDS)[number];
    return { key, letter, vertices, width, count: vertices.length / width };
  });
  yield `#!geo\n\nmesh\n4\nheader\n dimension ${n}\n`;
  if (coordinateSystem !== 'cartesian') yield ` coordinate_system ${coordinateSystem}\n`;
  if (geometry.order > 1) yield ` order ${geometry.order}\n`;
  yield ` nodes ${nodeCount}\n${blocks.map(({ key, count }) => ` ${key} ${count}\n`).join('')}end header\n\n`;
  yield* formatRows(nodeCount, (node) => joinNumbers(points, node * n, n, format));
  for (const { letter, vertices, width, count } of blocks) {
    yield '\n';
    yield* formatRows(count, (entity) => `${letter} ${joinNumbers(vertices, entity * width, width, String)}`);
  }
  yield* formatDomains(mesh, partsToWrite(mesh));
}
