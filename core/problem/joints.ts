/** How the parts of a macro mesh hang together: its pieces, its seams and its periodic walls. */
import { InputError } from '../base/errors.js';
import { pointText } from '../base/numbers.js';
import type { Mesh } from '../mesh/mesh.js';
import { BOUNDARY, BranchingError } from '../mesh/neighbours.js';
import { findContacts, piecesOf } from '../mesh/pieces.js';
import { coincidentVertices, weld } from '../mesh/weld.js';
import { nameOfPieces, someOf } from '../model/piece-names.js';
import { hasVector } from '../physics/physics.js';
import { BODY } from './keys/body.js';
import { CONDITION_KEYS, CONDITIONS } from './keys/conditions.js';
import { partIndex } from './part-names.js';
import type { ProblemFile } from './problem-file.js';

const { glue: GLUE, periodic: PERIODIC } = BODY;

/** A mesh may be periodic merely so that two walls match. Where the file gives both a condition, they stay apart. */
function withWallsAsAsked(file: ProblemFile, mesh: Mesh): Mesh {
  const { gluing, dimension: d } = mesh;
  if (gluing === undefined) return mesh;
  if (!file.value(PERIODIC)) return mesh.with({ gluing: undefined });
  const keyed = CONDITION_KEYS.flatMap((key) => file.lines(key).flatMap(({ part }) => part ?? []));
  const parts = [...keyed, ...(file.value(CONDITIONS.list) ?? [])]
    .map((name) => mesh.parts[partIndex(mesh, name, 'boundary')])
    .filter((part) => part?.dimension === d - 1);
  const held = new Set(parts.flatMap(({ members }) => [...members]));
  const stays = (wall: number): boolean => !held.has(gluing.sides[wall]) || !held.has(gluing.sides[wall ^ 1]);
  const sides = gluing.sides.filter((_, wall) => stays(wall));
  if (sides.length === gluing.sides.length) return mesh;
  const opened = new Set(gluing.sides.filter((_, wall) => !stays(wall)));
  const names = new Set(
    parts.filter(({ members }) => members.some((side) => opened.has(side))).map(({ name }) => `"${name}"`),
  );
  const message = `the mesh is periodic on ${someOf([...names])}, but the file has conditions there, so those walls stay apart`;
  file.warn(message, file.placeOf(BODY.macroFile));
  const vertices = gluing.vertices.filter((_, at) => stays(Math.floor(at / d)));
  return mesh.with({ gluing: sides.length > 0 ? { ...gluing, sides, vertices } : undefined });
}

/** Periodic walls join the components of a vector as they are, which is wrong if the walls are turned. */
function refuseTurnedWalls(file: ProblemFile, { gluing, worldDimension: n, coordinates, dimension: d }: Mesh): void {
  if (gluing === undefined || !hasVector(file.physics)) return;
  const { vertices } = gluing;
  for (let at = 0; at < vertices.length; at += 2 * d) {
    const edge = (first: number, corner: number): number[] =>
      Array.from(
        { length: n },
        (_, i) => coordinates[vertices[first + corner] * n + i] - coordinates[vertices[first] * n + i],
      );
    for (let corner = 1; corner < d; corner++) {
      const [own, image] = [edge(at, corner), edge(at + d, corner)];
      if (Math.hypot(...own.map((x, i) => x - image[i])) <= 1e-3 * Math.hypot(...own)) continue;
      const reason = `the periodic walls are turned against each other, which ${file.physics.name} problems do not support; mesh the whole part, or open the walls with "${PERIODIC.name}: false"`;
      throw new InputError(reason, file.placeOf(BODY.macroFile));
    }
  }
}

function glued(file: ProblemFile, mesh: Mesh): Mesh {
  const place = file.placeOf(GLUE);
  try {
    const joined = weld(mesh);
    if (joined === mesh) file.warn(`"${GLUE.name}" has no effect, as no two nodes coincide`, place);
    return joined;
  } catch (error) {
    if (!(error instanceof BranchingError)) throw error;
    throw new InputError('the nodes cannot be glued, as the pieces overlap: three elements would share a side', place);
  }
}

/** The mesh as the file's keys join or part it. */
export function joinedAsAsked(file: ProblemFile, read: Mesh): Mesh {
  const mesh = withWallsAsAsked(file, file.value(GLUE) ? glued(file, read) : read);
  refuseTurnedWalls(file, mesh);
  return mesh;
}

/** A place where outer sides of two regions lie on each other. Within one region that is a slit, and meant. */
function findSeam(mesh: Mesh): string | undefined {
  const regions = mesh.parts.filter(({ dimension }) => dimension === mesh.dimension);
  if (regions.length < 2) return undefined;
  const regionOf = new Int32Array(mesh.cellCount).fill(-1);
  for (const [index, { members }] of regions.entries()) for (const cell of members) regionOf[cell] = index;
  const { neighbours, sideStride, worldDimension: n } = mesh;
  const sets = coincidentVertices(mesh);
  const seen = new Map<string, number>();
  for (let side = neighbours.indexOf(BOUNDARY); side >= 0; side = neighbours.indexOf(BOUNDARY, side + 1)) {
    const corners = mesh.sideVertices(side).map((vertex) => sets.root(vertex));
    const [key, own] = [corners.sort().join(), regionOf[Math.floor(side / sideStride)]];
    const other = seen.get(key) ?? own;
    seen.set(key, own);
    if (own === other || Math.min(own, other) < 0) continue;
    const place = pointText(mesh.coordinates.subarray(corners[0] * n, (corners[0] + 1) * n));
    return `the regions "${regions[other].name}" and "${regions[own].name}" touch near ${place} without sharing nodes`;
  }
  return undefined;
}

/** Returns the names of the pieces, and warns of those that touch or overlap. */
export function checkPieces(file: ProblemFile, mesh: Mesh): string[] {
  const pieces = piecesOf(mesh);
  const names = nameOfPieces(mesh, pieces);
  const contacts = findContacts(mesh, pieces);
  const fragments = "mesh them together, in Gmsh with BooleanFragments or 'Coherence;'";
  const cure = file.value(GLUE)
    ? `their nodes do not match, so ${fragments}`
    : `add "${GLUE.name}: true", or ${fragments}`;
  const warn = (message: string): void => file.warn(message, file.placeOf(BODY.macroFile));
  for (const overlap of [false, true]) {
    const pairs = contacts
      .filter((contact) => contact.overlap === overlap)
      .map(({ pieces: [a, b] }) => `${names[a]} ${overlap ? 'overlaps' : 'touches'} ${names[b]}`);
    if (pairs.length === 0) continue;
    const found = `the mesh has ${pieces.count} pieces, and ${someOf(pairs)} without sharing nodes`;
    warn(`${found}, so nothing passes between them; ${overlap ? fragments : cure}`);
  }
  const seam = contacts.length === 0 ? findSeam(mesh) : undefined;
  if (seam) warn(`${seam}, so nothing passes there; unless that is a crack, ${cure}`);
  return names;
}
