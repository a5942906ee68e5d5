/**
 * Finds in a bare matrix what a Model's formulas would have told: symmetry, a solid, or a flow with its coefficients.
 * Only the symmetry must be exact. The rest chooses a preconditioner, and so decides the time but not the result.
 */
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import type { Csr } from '../../kernels/csr.js';
import { diagonalOf, dot } from '../../kernels/solve/algebra.js';
import { isSymmetric, multiply } from '../../linalg/sparse.js';
import { assembleMatrix, assembleVector } from '../assembly/assemble.js';
import { cellSpace } from '../cellwise.js';
import { test, toFormula, trial } from '../expression.js';
import { Field } from '../field.js';
import { geometryOrder } from '../integrate.js';
import { Space } from '../space.js';
import { freeMotions } from './motions.js';
import type { Flow, Traits } from './types.js';

/** Whether some entry of the rows from `first` on is not 0 and passes a test. */
function hasEntry(
  { rowCount, rowStarts, columns, values }: Csr,
  first: number,
  passes: (row: number, column: number) => boolean,
): boolean {
  for (let row = first; row < rowCount; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++)
      if (values[k] !== 0 && passes(row, columns[k])) return true;
  }
  return false;
}

const isVectorInSpace = ({ continuous, valued, components, mesh }: Space): boolean =>
  continuous && valued === 'vector' && components === mesh.dimension && components === mesh.worldDimension;

/** A vector whose components are coupled is taken for a displacement. One that can still move must not be. */
function isSolid(matrix: Csr, space: Space, fixed: Uint8Array): boolean {
  const { components: m } = space;
  const couples = isVectorInSpace(space) && hasEntry(matrix, 0, (row, column) => row % m !== column % m);
  return couples && freeMotions(space, fixed, true).length === 0;
}

/** Taylor-Hood spaces with no pressure in the second equation. Other pairs may be unstable, which iterating would hide. */
function isTaylorHood(matrix: Csr, [V, Q, ...more]: readonly Space[]): boolean {
  const fits = Q?.mesh === V.mesh && Q.continuous && Q.valued === 'scalar' && Q.degree < V.degree && more.length === 0;
  return fits && isVectorInSpace(V) && V.components > 1 && !hasEntry(matrix, V.size, (_, column) => column >= V.size);
}

/** The factor s for which [[A, C], [s B, 0]] could be symmetric: y . s B x = x . C y, with y = B x. Most often it is 1 or -1. */
function constraintFactor(matrix: Csr, first: number): number {
  const x = new Float64Array(matrix.rowCount).map((_, i) => (i < first ? Math.sin(i * i) : 0));
  const y = multiply(matrix, x).fill(0, 0, first);
  const factor = dot(x, multiply(matrix, y)) / dot(y, y);
  return Math.abs(Math.abs(factor) - 1) < 1e-9 ? Math.sign(factor) : factor;
}

/**
 * The viscosity and the reaction of each cell. A constant velocity feels the reaction alone, so the row sums give that,
 * and what it leaves of the diagonal is the viscosity's. The least value of a cell's nodes is not that of a stiffer neighbour.
 */
function flowOf(matrix: Csr, velocity: Space): Flow {
  const { mesh, components: m, degree, approximation, size } = velocity;
  const space = new Space(mesh, approximation);
  const [u, v] = [trial(space).formula, test(space).formula];
  const termOf = (integrand: Formula) => [{ region: mesh, integrand, order: 2 * degree + geometryOrder(mesh) }];
  const [stiffness, mass] = [formula`dot(grad(${u}), grad(${v}))`, formula`${u} * ${v}`].map((integrand) =>
    diagonalOf(assembleMatrix(termOf(integrand), space)),
  );
  const volumes = assembleVector(termOf(v), space);
  const diagonal = diagonalOf(matrix);
  const sums = multiply(
    matrix,
    diagonal.map((_, dof) => Number(dof < size && dof % m === 0)),
  );
  const [viscosity, reaction] = [0, 1].map(() => new Field(cellSpace(mesh)));
  const overNodes = (cell: number, value: (node: number) => number): number[] => Array.from(space.nodesOf(cell), value);
  const sum = (values: number[]): number => values.reduce((a, b) => a + b);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const own = (node: number): number => (Math.abs(sums[m * node]) > 1e-10 * diagonal[m * node] ? sums[m * node] : 0);
    reaction.values[cell] =
      sum(overNodes(cell, (i) => own(i) * volumes[i])) / sum(overNodes(cell, (i) => volumes[i] ** 2));
  }
  const reacts = reaction.values.every((c) => c > 0);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const c = reacts ? reaction.values[cell] : 0;
    const left = (i: number): number => Math.max(diagonal[m * i] - c * mass[i], 1e-3 * diagonal[m * i]);
    viscosity.values[cell] = Math.min(...overNodes(cell, (i) => left(i) / stiffness[i]));
  }
  return { viscosity: toFormula(viscosity), reaction: reacts ? toFormula(reaction) : undefined };
}

export interface Recognised extends Traits {
  /** Of several spaces, a copy that the solver may scale. */
  readonly matrix: Csr;
  /** Its rows from the second space on are the given ones times this, and so must the load's be. */
  readonly rowFactor: number;
}

export function recognise(given: Csr, spaces: readonly Space[], fixed: Uint8Array): Recognised {
  const [first] = spaces;
  const plain = { rigid: false, floats: spaces.map(() => undefined), rowFactor: 1 };
  if (spaces.length === 1) {
    const symmetric = isSymmetric(given);
    return { ...plain, matrix: given, symmetric, rigid: symmetric && isSolid(given, first, fixed) };
  }
  const copyWith = (rowFactor: number): Csr => {
    const start = given.rowStarts[first.size];
    return { ...given, values: given.values.map((value, k) => (k < start ? value : rowFactor * value)) };
  };
  const isDefinite = (): boolean =>
    diagonalOf(given)
      .subarray(0, first.size)
      .every((value) => value > 0);
  const rowFactor = isTaylorHood(given, spaces) && isDefinite() ? constraintFactor(given, first.size) : 0;
  const matrix = Number.isFinite(rowFactor) && rowFactor !== 0 ? copyWith(rowFactor) : undefined;
  if (matrix && isSymmetric(matrix))
    return { ...plain, matrix, symmetric: true, flow: flowOf(matrix, first), rowFactor };
  return { ...plain, matrix: copyWith(1), symmetric: isSymmetric(given) };
}
