// Reads Rheolef's .geo files.
import { InputError, type Warn } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { Entities } from '../../mesh/entities.js';
import { Mesh } from '../../mesh/mesh.js';
import { Scanner } from '../scanner.js';
import { refuseBranching, refuseFlatCells } from '../validate.js';
import { readDomains } from './geo-domains.js';
import { type GeoHeader, readGeoHeader } from './geo-header.js';
import { dimensionOfNextRow, type GeoRows, readRows } from './geo-rows.js';
import { firstMet, inverse, keepListing, Listing } from './listing.js';
import { countInnerNodes, gather, numberAsListed } from './node-order.js';

const GMSH_SCRIPT =
  /^\s*(SetFactory|Merge\s*"|Include\s*"|Mesh\.\w+\s*=|(Point|Line|Circle|Rectangle|Disk|Box|Sphere|Cylinder)\s*\(.*=)/m;

/** The refusal of a Gmsh geometry script, which shares its suffix with Rheolef's meshes; else undefined. */
export function gmshScriptError(start: string, file: string): InputError | undefined {
  if (!GMSH_SCRIPT.test(start)) return undefined;
  const advice = "mesh it with 'gmsh -2 FILE.geo' (-3 for a solid) and open the .msh that this writes";
  return new InputError(`this is a Gmsh geometry script, not a mesh; ${advice}`, { file });
}

function refuseOtherContent({ bytes, file }: Scanner): never {
  const start = bytes.toString('latin1', 0, 1 << 16);
  const found = /\S/.test(start) ? 'found none' : 'but the file is empty';
  throw gmshScriptError(start, file) ?? new InputError(`expected a line that starts with 'mesh', ${found}`, { file });
}

/** The rows of each dimension, the last being the elements. */
function readLists(
  scanner: Scanner,
  { rows, widths, nodes, elements, worldDimension }: GeoHeader,
): (GeoRows | undefined)[] {
  const dimension =
    elements === undefined ? rows.findLastIndex((count) => count > 0) : dimensionOfNextRow(scanner, worldDimension);
  const lists: (GeoRows | undefined)[] = [];
  if (dimension < 0 || elements === 0) {
    const points = Int32Array.from({ length: Math.max(1, nodes) }, (_, node) => node);
    return [{ entities: new Entities(0, 1, points), lines: points.map(() => scanner.line), nodes: new Map() }];
  }
  for (let d = dimension; d > 0 || d === dimension; d--) {
    const count = d === dimension ? scanner.checkCount(elements ?? rows[d], 'elements', 2, LIMITS.cells) : rows[d];
    if (count > 0) lists[d] = readRows(scanner, d, count, widths[d], nodes);
  }
  return lists;
}

/** Rows with all their nodes number vertices and inner nodes at will. Returns each node's vertex, or -1. */
function renumberCorners(lists: readonly (GeoRows | undefined)[], nodeCount: number): Int32Array {
  const vertexOf = new Int32Array(nodeCount).fill(-1);
  for (const vertex of lists.at(-1)?.entities.vertices ?? []) if (vertex >= 0) vertexOf[vertex] = 0;
  for (let node = 0, count = 0; node < nodeCount; node++) if (vertexOf[node] === 0) vertexOf[node] = count++;
  for (const list of lists) list?.entities.vertices.set(list.entities.vertices.map((node) => vertexOf[node] ?? -1));
  return vertexOf;
}

function nodesFromRows(
  mesh: Mesh,
  { nodes, lines }: GeoRows,
  order: number,
  rowOf: (cell: number) => number,
  file: string,
) {
  return mesh.blocks.map(({ kind }, b) => {
    const { size } = lagrange(kind, order);
    const rows = Array.from({ length: mesh.blockStarts[b + 1] - mesh.blockStarts[b] }, (_, i) => {
      const row = rowOf(mesh.blockStarts[b] + i);
      const given = nodes.get(row);
      if (given?.length === size) return given;
      const found = given?.length ?? CELLS[kind].vertices.length;
      const reason = `expected the ${size} nodes of a ${kind} of the mesh's order ${order}, found ${found}`;
      throw new InputError(reason, { file, line: lines[row] });
    });
    const all = new Int32Array(rows.length * size);
    for (const [i, row] of rows.entries()) all.set(row, i * size);
    return all;
  });
}

/** Reads a Rheolef mesh of version 1 to 4. */
export function parseGeo(bytes: Uint8Array, file: string, name: string, warn?: Warn): Mesh {
  const scanner = new Scanner(bytes, file);
  scanner.comments = true;
  if (!scanner.seek('mesh') || /^\d;/.test(scanner.peekWord())) refuseOtherContent(scanner);
  const header = readGeoHeader(scanner);
  const { worldDimension: n, order, coordinateSystem } = header;
  const headerPlace = scanner.place;
  const points = new Float64Array(scanner.checkCount(header.nodes, 'nodes', 2 * n, LIMITS.cells) * n);
  for (let i = 0; i < points.length; i++) points[i] = scanner.real('a coordinate');
  if (n === 0) header.nodes = 1;

  const lists = readLists(scanner, header);
  const rows = lists.at(-1) as GeoRows;
  const cells = rows.entities;
  const vertexOf = rows.nodes.size > 0 ? renumberCorners(lists, header.nodes) : undefined;
  const rowOfCell = cells.orderByKind();
  const cellOf = rowOfCell && inverse(rowOfCell);
  const listing = new Listing(cells, cellOf, (d) => lists[d]?.entities ?? firstMet(cells, d), file);

  let coordinates: Float64Array = points;
  if (vertexOf) {
    coordinates = gather(
      points,
      n,
      vertexOf.map((_, node) => node).filter((node) => vertexOf[node] >= 0),
    );
  } else if (order > 1) {
    const vertexCount = header.nodes - countInnerNodes(listing, order);
    if (lists.some((list) => list?.entities.vertices.some((vertex) => vertex >= vertexCount)) || vertexCount < 1) {
      throw new InputError(`${header.nodes} nodes are too few for these elements at order ${order}`, headerPlace);
    }
    coordinates = points.slice(0, vertexCount * n);
  }
  const blocks = (rowOfCell ? cells.select(rowOfCell) : cells).blocks();
  let mesh = new Mesh({ name, worldDimension: n, coordinateSystem, coordinates, blocks });
  keepListing(mesh, listing);

  const rowOf = (cell: number) => rowOfCell?.[cell] ?? cell;
  const describe = (cell: number) => ({ file, line: rows.lines[rowOf(cell)], label: `element ${rowOf(cell)}` });
  refuseFlatCells(mesh, describe);
  // A level set, as `field -iso` prints it, may cross itself.
  if (mesh.dimension === n) refuseBranching(mesh, describe);
  if (vertexOf || order > 1) {
    const cellNodes = vertexOf
      ? nodesFromRows(mesh, rows, order, rowOf, file)
      : numberAsListed(mesh, order, true).cellNodes;
    mesh = mesh.with({ geometry: { order, coordinates: points, cellNodes } });
  }
  return mesh.with({ parts: readDomains(scanner, mesh, vertexOf, warn) });
}
