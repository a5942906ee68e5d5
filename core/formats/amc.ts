// Makes a mesh of a macro file of ALBERTA or AMDiS.
import { InputError, type Warn, withPlace } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { SIMPLICES } from '../element/cells.js';
import { Forest } from '../mesh/forest/forest.js';
import { type Gluing, Mesh, type Part } from '../mesh/mesh.js';
import { BranchingError } from '../mesh/neighbours.js';
import { findFlatCell } from '../mesh/resolution.js';
import {
  gluingOf,
  isIsometry,
  MOST_TRANSFORMATIONS,
  matchWalls,
  pairWalls,
  shiftBetween,
  type WallPair,
} from './amc-periodic.js';
import { type AmcKey, MacroTables } from './amc-tables.js';
import { touchesItself } from './walls.js';

export { formatAmc } from './amc-writer.js';

const LARGEST = 2 ** 31 - 1;

const wallName = (mesh: Mesh, side: number): string =>
  `wall ${side % mesh.sideStride} of element ${Math.floor(side / mesh.sideStride)}`;

/** A table with one whole number for each wall, if the file has it. */
function wallTable(
  tables: MacroTables,
  key: AmcKey,
  mesh: Mesh,
  least = -LARGEST,
  most = LARGEST,
): Int32Array | undefined {
  return tables.has(key) ? tables.integers(key, mesh.cellCount, mesh.sideStride, least, most) : undefined;
}

function readCells(tables: MacroTables, file: string, warn: Warn): Mesh {
  const d = tables.count('DIM', 1, 3);
  const n = tables.count('DIM_OF_WORLD', d, 3);
  const vertexCount = tables.count('number of vertices', 1, LIMITS.cells);
  const cellCount = tables.count('number of elements', 1, LIMITS.cells);
  // A truncated file is best explained by the table in which it ends, whichever comes first.
  const readCoordinates = (): Float64Array => tables.reals('vertex coordinates', vertexCount, n);
  const early = tables.has('vertex coordinates') ? readCoordinates() : undefined;
  const vertices = tables.integers('element vertices', cellCount, d + 1, 0, vertexCount - 1);
  const typed = tables.has('element type');
  if (typed && d < 3) warn(withPlace('"element type" is ignored below three dimensions', tables.place('element type')));
  const mesh = new Mesh({
    name:
      (tables.has('mesh name') && tables.words('mesh name')) ||
      file.replace(/^.*[\\/]/, '').replace(/\.amc(\.gz)?$/i, ''),
    worldDimension: n,
    coordinates: early ?? readCoordinates(),
    blocks: [{ kind: SIMPLICES[d], vertices }],
    elementTypes:
      typed && d === 3
        ? new Uint8Array(tables.integers('element type', cellCount, 1, 0, 2))
        : new Uint8Array(cellCount),
  });
  const placeOf = (cell: number) => tables.place('element vertices', cell * (d + 1));
  const flat = findFlatCell(mesh);
  if (flat >= 0) {
    const measure = ['length', 'area', 'volume'][d - 1];
    const corners = mesh.cellVertices(flat).join(', ');
    throw new InputError(`element ${flat} is flat: its vertices ${corners} span no ${measure}`, placeOf(flat));
  }
  try {
    const { neighbours } = mesh;
    // Two cells that share two walls have the same vertices.
    for (let side = 0; side < neighbours.length; side += d + 1) {
      const other = Math.floor(neighbours[side] / (d + 1));
      if (other < 0 || other * (d + 1) > side || other !== Math.floor(neighbours[side + 1] / (d + 1))) continue;
      throw new InputError(
        `element ${side / (d + 1)} has the same vertices as element ${other}`,
        placeOf(side / (d + 1)),
      );
    }
  } catch (error) {
    throw error instanceof BranchingError ? new InputError(error.reason, placeOf(error.cell)) : error;
  }
  return mesh;
}

function readMatrices(tables: MacroTables, n: number): Float64Array[] {
  if (!tables.has('wall transformations') && !tables.has('number of wall transformations')) return [];
  const count = tables.count('number of wall transformations', 0, MOST_TRANSFORMATIONS);
  if (count === 0) return [];
  const size = (n + 1) ** 2;
  const numbers = tables.reals('wall transformations', count * (n + 1), n + 1);
  return Array.from({ length: count }, (_, k) => {
    const matrix = numbers.slice(k * size, k * size + n * (n + 1));
    if (isIsometry(matrix, n)) return matrix;
    const place = tables.place('wall transformations', k * size);
    throw new InputError(
      `wall transformation ${k + 1} changes lengths; expected a shift, rotation or reflection`,
      place,
    );
  });
}

function pairsFromMatrices(tables: MacroTables, mesh: Mesh, matrices: Float64Array[], warn: Warn): WallPair[] {
  const key = 'element wall transformations';
  const stated = wallTable(tables, key, mesh, -matrices.length, matrices.length);
  const byMatrix = pairWalls(mesh, matrices, stated);
  const glued = new Set(byMatrix.flat().flatMap((pair) => pair.sides));
  const lonely = stated?.findIndex((matrix, side) => matrix !== 0 && !glued.has(side)) ?? -1;
  if (lonely >= 0) {
    throw new InputError(
      `this transformation joins ${wallName(mesh, lonely)} to no other wall`,
      tables.place(key, lonely),
    );
  }
  for (const [k, pairs] of byMatrix.entries()) {
    if (pairs.length > 0) continue;
    const place = tables.place('wall transformations', k * (mesh.worldDimension + 1) ** 2);
    warn(withPlace(`wall transformation ${k + 1} carries no outer wall onto another, so it glues nothing`, place));
  }
  return byMatrix.flat();
}

function pairsFromVertices(tables: MacroTables, mesh: Mesh): WallPair[] {
  const key = 'wall vertex transformations';
  if (!tables.has(key)) return [];
  const d = mesh.dimension;
  const count = tables.count('number of wall vertex transformations', 0, LIMITS.cells);
  const numbers = tables.integers(key, count * d, 2, 0, mesh.vertexCount - 1);
  const nameOf = (vertices: readonly number[]): string => [...vertices].sort((a, b) => a - b).join(', ');
  const free = new Map<string, number>();
  for (const [side, other] of mesh.neighbours.entries()) if (other < 0) free.set(nameOf(mesh.sideVertices(side)), side);
  return Array.from({ length: count }, (_, k) => {
    const [from, to] = [0, 1].map((end) => Array.from({ length: d }, (_vertex, i) => numbers[2 * (k * d + i) + end]));
    const [side, other] = [from, to].map((vertices) => {
      const found = free.get(nameOf(vertices));
      free.delete(nameOf(vertices));
      if (found !== undefined) return found;
      const reason = `expected an outer wall that is not glued yet, found the vertices ${nameOf(vertices)}`;
      throw new InputError(reason, tables.place(key, 2 * k * d));
    });
    return { sides: [side, other], vertices: [from, to] };
  });
}

/** AMDiS makes a periodic wall the neighbour of its partner, and leaves the shift between them to another file. */
function pairsFromNeighbours(mesh: Mesh, listed: Int32Array): WallPair[] {
  const { neighbours, sideStride: width } = mesh;
  const pairs: WallPair[] = [];
  for (let side = 0; side < listed.length; side++) {
    if (neighbours[side] >= 0 || listed[side] < 0) continue;
    for (let other = Math.max(side + 1, listed[side] * width); other < (listed[side] + 1) * width; other++) {
      if (neighbours[other] >= 0 || listed[other] !== Math.floor(side / width)) continue;
      const pair = matchWalls(mesh, side, other, shiftBetween(mesh, side, other));
      if (pair === undefined) continue;
      pairs.push(pair);
      break;
    }
  }
  return new Set(pairs.flatMap((pair) => pair.sides)).size === 2 * pairs.length ? pairs : [];
}

function readGluing(tables: MacroTables, mesh: Mesh, listed: Int32Array | undefined, warn: Warn): Gluing | undefined {
  const matrices = readMatrices(tables, mesh.worldDimension);
  let pairs = matrices.length > 0 ? pairsFromMatrices(tables, mesh, matrices, warn) : pairsFromVertices(tables, mesh);
  if (matrices.length + pairs.length === 0 && listed !== undefined) {
    pairs = pairsFromNeighbours(mesh, listed);
    const message = `${2 * pairs.length} outer walls name each other as neighbours, so they are glued as periodic walls`;
    if (pairs.length > 0) warn(withPlace(message, tables.place('element neighbours')));
  }
  return pairs.length > 0 ? gluingOf(mesh, pairs, matrices.length > 0 ? matrices : undefined) : undefined;
}

/** The table is redundant, so a wrong one does no harm, but it may point to a mistake elsewhere. */
function checkNeighbours(tables: MacroTables, mesh: Mesh, listed: Int32Array, warn: Warn): void {
  const glued = new Set(mesh.gluing?.sides);
  const across = (side: number): number => Math.floor(mesh.neighbours[side] / mesh.sideStride);
  const side = listed.findIndex((cell, at) => cell !== across(at) && !(cell < 0 && glued.has(at)));
  if (side < 0) return;
  const actual = across(side) < 0 ? 'no neighbour' : `the neighbour ${across(side)}`;
  const message = `"element neighbours" is ignored: by its vertices, ${wallName(mesh, side)} has ${actual}, not ${listed[side]}`;
  warn(withPlace(message, tables.place('element neighbours', side)));
}

/** One part for each label that `name` accepts. */
function partsOf(
  labels: Int32Array,
  dimension: number,
  describe: (label: number) => Omit<Part, 'dimension' | 'members'> | undefined,
): Part[] {
  const groups = new Map<number, number[]>();
  for (let at = 0; at < labels.length; at++) groups.get(labels[at])?.push(at) ?? groups.set(labels[at], [at]);
  return [...groups]
    .sort(([a], [b]) => a - b)
    .flatMap(([label, members]) => {
      const names = describe(label);
      return names === undefined ? [] : { ...names, dimension, members: Int32Array.from(members) };
    });
}

function boundaryTypes(tables: MacroTables, mesh: Mesh, warn: Warn): Int32Array {
  const { neighbours } = mesh;
  const types = wallTable(tables, 'element boundaries', mesh) ?? neighbours.map((other) => (other < 0 ? 1 : 0));
  const swapped = mesh.dimension === 1 ? types.map((_, side) => types[side ^ 1]) : undefined;
  const firstMisfit = (table: Int32Array): number => {
    for (const side of mesh.gluing?.sides ?? []) table[side] = 0;
    return table.findIndex((type, side) => (type === 0) === neighbours[side] < 0);
  };
  const side = firstMisfit(types);
  if (side < 0) return types;
  if (swapped !== undefined && firstMisfit(swapped) < 0) {
    const message = 'the boundary types only fit if wall i lies at vertex i, as in AMDiS, so they were read that way';
    warn(withPlace(message, tables.place('element boundaries')));
    return swapped;
  }
  const wall = `${wallName(mesh, side)} (vertices ${mesh.sideVertices(side).join(', ')})`;
  const reason =
    types[side] === 0
      ? `${wall} has no neighbour, so it needs a boundary type other than 0`
      : `${wall} is interior, so its boundary type must be 0, not ${types[side]}`;
  throw new InputError(`${reason}; wall i lies opposite vertex i`, tables.place('element boundaries', side));
}

function readParts(tables: MacroTables, mesh: Mesh, warn: Warn): Part[] {
  const { dimension: d, cellCount } = mesh;
  const none = new Int32Array();
  const regions = tables.has('element region')
    ? tables.integers('element region', cellCount, 1, -LARGEST, LARGEST)
    : none;
  const projections = wallTable(tables, 'projections', mesh) ?? none;
  if (projections.some((number) => number > 0)) {
    const message =
      'a macro file does not say what shape its projections have; the mesh stays straight unless one is given';
    warn(withPlace(message, tables.place('projections')));
  }
  const numbered = (tag: number) => ({ name: String(tag), tag });
  return [
    ...partsOf(boundaryTypes(tables, mesh, warn), d - 1, (type) => (type === 0 ? undefined : numbered(type))),
    ...partsOf(regions, d, (region) => (region < 0 ? undefined : numbered(region))),
    ...partsOf(wallTable(tables, 'surface region', mesh) ?? none, d - 1, (k) =>
      k < 0 ? undefined : { name: `surface ${k}` },
    ),
    ...partsOf(projections, d - 1, (k) => (k > 0 ? { name: `projection ${k}` } : undefined)),
  ];
}

/** Reads a macro triangulation of ALBERTA or AMDiS. Boundary types and regions become parts named by their numbers. */
export function parseAmc(text: string, file: string, warn: Warn = () => {}): Mesh {
  const tables = new MacroTables(text, file, warn);
  const open = readCells(tables, file, warn);
  const listed = wallTable(tables, 'element neighbours', open, -1, open.cellCount - 1);
  const gluing = readGluing(tables, open, listed, warn);
  const glued = gluing === undefined ? open : open.with({ gluing });
  if (listed !== undefined) checkNeighbours(tables, glued, listed, warn);
  const mesh = glued.with({ parts: readParts(tables, glued, warn) });
  if (gluing?.transformations === undefined || !touchesItself(mesh)) return mesh;
  // ALBERTA starts from the bisected mesh in this case, and `global refinements` must count from the same one.
  const forest = new Forest(mesh, { warn });
  forest.refineAll(mesh.dimension);
  return forest.mesh.with({ vertexParents: undefined });
}
