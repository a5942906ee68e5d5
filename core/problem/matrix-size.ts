/** A lower bound on the size of a problem's matrix, so that one too large is refused before any work is done. */
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { hasVector, type Physics } from '../physics/physics.js';
import { BODY } from './keys/body.js';
import type { ProblemFile } from './problem-file.js';

/** The vertices, edges, faces and cells of a large mesh of simplices, per cell. */
const FACES_PER_CELL = [[1], [1, 1], [1 / 2, 3 / 2, 1], [1 / 6, 7 / 6, 2, 1]];
/**
 * By degree, the share of the entries that is left on right-angled cells, where the most cancel and are not stored:
 * for a scalar in two and in three dimensions, and for a displacement.
 */
const KEPT = { plane: [0.7, 0.5, 0.7, 0.95], solid: [0.45, 0.75, 0.85, 0.9], elastic: [0.4, 0.45, 0.6, 0.7] };

const choose = (n: number, k: number): number => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

/** Somewhat fewer entries than the matrix of a problem has. */
export function leastEntries(physics: Physics, cells: number, d: number, degree: number): number {
  let pairs = 0;
  // The pairs of nodes that span a face of dimension k, by inclusion and exclusion of its own faces.
  for (const [k, faces] of FACES_PER_CELL[d].entries()) {
    for (let j = 0; j <= k; j++) pairs += faces * (-1) ** (k - j) * choose(k + 1, j + 1) * choose(degree + j, j) ** 2;
  }
  const components = hasVector(physics) ? d : 1;
  const shares = hasVector(physics) ? KEPT.elastic : d === 3 ? KEPT.solid : KEPT.plane;
  // The blocks that couple several unknowns make up for what cancels in the first.
  const kept = physics.unknowns.length > 1 || d === 1 ? 0.95 : shares[Math.min(degree, shares.length) - 1];
  return kept * cells * pairs * components ** 2;
}

/** The assembly would find this out too, but only after gigabytes of work. */
export function refuseLargeMatrix(file: ProblemFile, cells: number, d: number, degree: number): void {
  const entries = leastEntries(file.physics, cells, d, degree);
  if (entries <= LIMITS.matrixEntries) return;
  const [found, limit] = [entries, LIMITS.matrixEntries].map((count) => Math.floor(count / 1e6));
  throw new InputError(
    `degree ${degree} on ${cells} elements would give a matrix of over ${found} million entries; the limit is ${limit} million`,
    file.placeOf(BODY.refinements) ?? file.placeOf(BODY.degree) ?? file.placeOf(BODY.macroFile),
  );
}
