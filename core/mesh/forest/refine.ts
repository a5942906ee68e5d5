/** The forest's calls of the bisector, which is described in native/src/mesh/bisect.cpp. */
import { ComputationError, InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { kernels } from '../../kernels/kernels.js';
import { type Leaves, leafLevel, subtreeEnd } from '../../kernels/mesh/leaves.js';
import type { Gluing } from '../mesh.js';

const gluedVertices = (gluing: Gluing | undefined): Int32Array => gluing?.vertices ?? new Int32Array();

const tooManyLeaves = (): InputError =>
  new InputError(`refinement would give more than the limit of ${LIMITS.cells} elements`);

/** The leaves once no mark is positive. `expected` is a guess at the number of bisections. */
export function bisected(leaves: Leaves, gluing: Gluing | undefined, marks: Int8Array, expected: number): Leaves {
  const refined = kernels().bisect({ leaves, glued: gluedVertices(gluing), marks, expected, limit: LIMITS.cells });
  if (refined === 'too many leaves') throw tooManyLeaves();
  if (refined === 'bad labelling')
    throw new ComputationError('the refinement edges of the macro mesh do not fit together');
  return { ...leaves, ...refined };
}

/** Bisects every leaf `dimension` times, several times as fast as `bisected`. See `MeshKernels` for its conditions. */
export function halved(leaves: Leaves, gluing: Gluing | undefined): Leaves {
  return { ...leaves, ...kernels().halveEveryEdge({ leaves, glued: gluedVertices(gluing) }) };
}

/**
 * Whether every leaf can be bisected that often. With a bad labelling the leaves either wait for each other in a ring,
 * or force ever more bisections: eight times the leaves that were asked for are taken as the sign of that.
 */
export function survivesBisection(leaves: Leaves, gluing: Gluing | undefined, generations: number): boolean {
  const marks = new Int8Array(leaves.cuts.length - 1).fill(generations);
  const expected = marks.length * 2 ** generations;
  const limit = Math.min(8 * expected, LIMITS.cells);
  if (expected > limit) throw tooManyLeaves();
  return typeof kernels().bisect({ leaves, glued: gluedVertices(gluing), marks, expected, limit }) !== 'string';
}

/** The marks of the leaves after refinement. Those that were not bisected keep theirs, and new ones have 0. */
export function remainingMarks(marks: Int8Array, before: Leaves, after: Leaves): Int8Array {
  const remaining = new Int8Array(after.cuts.length - 1);
  for (let leaf = 0, first = 0; leaf < marks.length; leaf++) {
    const end = subtreeEnd(after.cuts, first, leafLevel(before.cuts, leaf));
    if (end === first + 1) remaining[first] = marks[leaf];
    first = end;
  }
  return remaining;
}
