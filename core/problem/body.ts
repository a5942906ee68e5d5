/** From the keys on the mesh to a Model's body: the macro file is found, checked, joined as asked, and given its curves. */
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type Place } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Body } from '../model/model.js';
import { projectionsOf } from '../model/projection.js';
import { hasVector, leastDegree } from '../physics/physics.js';
import { valuesOf } from './coefficients.js';
import { BODY, CLASS } from './keys/body.js';
import { refuseLargeMatrix } from './matrix-size.js';
import type { ProblemFile } from './problem-file.js';

/** Beside the parameter file, in the folder above it, then in the working folder. */
export function findMacroFile(name: string, parameterFile: string, place: Place = {}): string {
  const unquoted = name.replace(/^(["'])(.*)\1$/, '$2');
  // ALBERTA ends a name at its first blank.
  const spellings = [unquoted, unquoted.replaceAll('\\', '/'), unquoted.split(/\s/)[0]].flatMap((file) => [
    file,
    `${file}.gz`,
  ]);
  const folders = [...new Set([dirname(parameterFile), join(dirname(parameterFile), '..'), '.'])];
  const found = spellings
    .flatMap((file) => (isAbsolute(file) ? [file] : folders.map((folder) => join(folder, file))))
    .find(existsSync);
  if (found !== undefined) return found;
  const where = isAbsolute(unquoted)
    ? ''
    : ` in ${[...new Set(folders.map((folder) => resolve(folder)))].join(' or ')}`;
  throw new InputError(`there is no macro file "${unquoted}"${where}`, place);
}

/** That of the first unknown. */
export function degreeOf(file: ProblemFile): number {
  const { physics } = file;
  const least = leastDegree(physics);
  const degree = file.value(BODY.degree) ?? least;
  if (degree >= least) return degree;
  const whose = physics.unknowns[0].label.toLowerCase();
  const reason = `${physics.elements ?? 'these'} elements need a polynomial degree of ${least} or more; it is the ${whose}'s`;
  throw new InputError(reason, file.placeOf(BODY.degree));
}

/** Refuses a first mesh that is past the limits. */
function checkSize(file: ProblemFile, { cellCount, dimension: d }: Mesh, degree: number): void {
  const refinements = file.value(BODY.refinements);
  const cells = cellCount * 2 ** (d * refinements);
  const dofs = (cells * degree ** d) / [1, 1, 2, 6][d];
  if (cells > LIMITS.cells || dofs > LIMITS.dofs) {
    const about = (count: number): string => (Number.isFinite(count) ? count.toExponential(1) : 'more than 1e308');
    const size = `${about(cells)} elements and about ${about(dofs)} DOFs`;
    const reason = `${refinements} global refinements would make ${size}; the limits are ${LIMITS.cells} elements and ${LIMITS.dofs} DOFs`;
    throw new InputError(reason, file.placeOf(BODY.refinements));
  }
  refuseLargeMatrix(file, cells, d, degree);
}

/** Whether the file's problem can be solved on the mesh that was read from `path`. */
export function checkMesh(file: ProblemFile, mesh: Mesh, path: string, degree: number): void {
  const { physics } = file;
  const d = mesh.dimension;
  const stated = file.value(BODY.dimension) ?? d;
  if (stated !== d)
    throw new InputError(
      `the mesh dimension is ${stated}, but ${basename(path)} has dimension ${d}`,
      file.placeOf(BODY.dimension),
    );
  if (!mesh.simplicial || d === 0) {
    const kinds = [...new Set(mesh.blocks.map(({ kind }) => kind))].join(' and ');
    const reason = `${basename(path)} has cells of kind ${kinds}; bisection needs edges, triangles or tetrahedra`;
    throw new InputError(reason, file.placeOf(BODY.macroFile));
  }
  if ((hasVector(physics) && d < mesh.worldDimension) || d < (physics.leastDimension ?? 1))
    throw new InputError(`${physics.name} problems need a plane or solid mesh`, file.placeOf(CLASS));
  checkSize(file, mesh, degree);
}

export function bodyOf(file: ProblemFile, mesh: Mesh, pieceCount: number): Body {
  const curvedDegree = file.value(BODY.curvedDegree);
  const curves = valuesOf(file, BODY.levelSet, mesh).map(({ part, formula }) => ({ part, levelSet: formula }));
  if (curves.length === 0 && curvedDegree > 1 && mesh.geometry.order === 1) {
    const reason = `curved elements need a "${BODY.levelSet.name}" that says where the boundary or surface lies`;
    throw new InputError(reason, file.placeOf(BODY.curvedDegree));
  }
  const body = { mesh, pieceCount, curves, curvedDegree, place: file.placeOf(BODY.macroFile) };
  // This compiles the level sets, and so reports a faulty one before anything is solved.
  projectionsOf(body);
  return body;
}
