/**
 * Approximate inverses M (Saad, Iterative Methods for Sparse Linear Systems, 2003, chapters 10 and 13). The V-cycle
 * relaxes forwards, adds P M_c P^T (r - Az) from the level of P^T A P, and relaxes backwards. These are the twins of
 * native/src/solve/precondition and native/src/solve/multigrid, which explain them.
 */
import type { Csr } from '../csr.js';
import type { Algorithm, Grid, Pressure, SolverSetup } from '../solve-task.js';
import {
  add,
  applyMatrix,
  buildRows,
  combine,
  eliminate,
  entry,
  forRow,
  inverseDiagonal,
  type LinearMap,
  product,
  removeConstants,
  rowTimes,
  scaled,
  transpose,
  type Vector,
} from './algebra.js';
import { aggregate, type Coarsening, meshLevels } from './coarsening.js';
import { direct, ilu } from './factors.js';

const COARSEST_SIZE = 150;

/** A matrix with the identity's rows and columns for its fixed unknowns. */
interface EliminatedSystem {
  readonly matrix: Csr;
  readonly fixed: Uint8Array;
  readonly grid: Grid;
  readonly symmetric: boolean;
  readonly singular: boolean;
}

/** Relaxes forwards, calls `between`, and relaxes backwards. */
function relaxation(matrix: Csr, omega: number): (r: Vector, z: Vector, between?: () => void) => Vector {
  const steps = scaled(omega, inverseDiagonal(matrix));
  return (r, z, between) => {
    for (let row = 0; row < z.length; row++) z[row] += steps[row] * (r[row] - rowTimes(matrix, row, z));
    between?.();
    for (let row = z.length - 1; row >= 0; row--) z[row] += steps[row] * (r[row] - rowTimes(matrix, row, z));
    return z;
  };
}

function ssor(matrix: Csr, omega = 1, sweeps = 1): LinearMap {
  const relax = relaxation(matrix, omega);
  return (r) => {
    const z = new Float64Array(r.length);
    for (let sweep = 0; sweep < sweeps; sweep++) relax(r, z);
    return z;
  };
}

/** Adds the diffusion that Gauss-Seidel needs wherever convection dominates a coupling. */
function upwind(matrix: Csr): Csr {
  return buildRows(matrix.rowCount, matrix.rowCount, (row, emit) =>
    forRow(matrix, row, (column, value) => {
      const mirrored = entry(matrix, column, row);
      const diffusion = Math.max(0, Math.abs(value - mirrored) - Math.abs(value + mirrored)) / 2;
      emit(column, value - diffusion);
      emit(row, diffusion);
    }),
  );
}

function coarser(system: EliminatedSystem, prolongation: Csr, fixed: Uint8Array): EliminatedSystem {
  const matrix = product(transpose(prolongation), product(system.matrix, prolongation));
  return { ...system, matrix: eliminate(matrix, fixed), fixed };
}

function multigrid(
  system: EliminatedSystem,
  levels: Iterator<Coarsening>,
  kinds?: number[],
  strength = 0.08,
): LinearMap {
  const { grid, fixed } = system;
  if (fixed.length <= COARSEST_SIZE || grid.dimension === 1) {
    return direct(system.matrix, { first: 0, components: system.singular ? grid.components : 0 });
  }
  const matrix = system.symmetric ? system.matrix : upwind(system.matrix);
  const step: Coarsening | undefined = levels.next().value;
  const [prolongation, coarseKinds] = step
    ? [step.prolongation, undefined]
    : aggregate(matrix, kinds ?? Array.from(fixed, (_, row) => row % grid.components), strength);
  if (prolongation.columnCount === 0) return ssor(matrix);
  const restriction = transpose(prolongation);
  const coarseFixed = step?.coarseFixed ?? new Uint8Array(prolongation.columnCount);
  const below = coarser({ ...system, matrix }, prolongation, coarseFixed);
  const coarse = multigrid(below, levels, coarseKinds, step ? strength : strength / 2);
  const relax = relaxation(matrix, 1);
  return (r) => {
    const z = new Float64Array(r.length);
    const correct = () =>
      add(1, applyMatrix(prolongation, coarse(applyMatrix(restriction, combine(1, r, -1, applyMatrix(matrix, z))))), z);
    return relax(r, z, correct);
  };
}

/** The hierarchical basis scales a node on the level where it appears, BPX wherever its basis function changes. */
function additive(system: EliminatedSystem, levels: Iterator<Coarsening>, hierarchical: boolean): LinearMap {
  const step: Coarsening | undefined = levels.next().value;
  if (step === undefined) return multigrid(system, levels);
  const restriction = transpose(step.prolongation);
  const weights = inverseDiagonal(system.matrix);
  for (const [i, row] of step.kept.entries()) {
    if (hierarchical || restriction.rowStarts[i + 1] - restriction.rowStarts[i] <= 1) weights[row] = 0;
  }
  const coarse = additive(coarser(system, step.prolongation, step.coarseFixed), levels, hierarchical);
  return (r) =>
    applyMatrix(step.prolongation, coarse(applyMatrix(restriction, r))).map((value, i) => value + weights[i] * r[i]);
}

function choose(system: EliminatedSystem, algorithm: Algorithm): LinearMap {
  const { matrix, grid, fixed } = system;
  switch (algorithm.preconditioner) {
    case 'none':
      return (r) => r.slice();
    case 'diagonal': {
      const inverse = inverseDiagonal(matrix);
      return (r) => r.map((value, i) => value * inverse[i]);
    }
    case 'hb':
    case 'bpx':
      return additive(system, meshLevels(grid, fixed, 500), algorithm.preconditioner === 'hb');
    case 'ssor':
      return ssor(matrix, algorithm.ssorOmega, algorithm.ssorIterations);
    case 'ilu':
      return ilu(matrix, algorithm.iluLevel);
    case 'multigrid':
      return multigrid(system, meshLevels(grid, fixed, 0));
  }
}

/** Block diagonal for the methods that need symmetry, else block triangular. */
function saddlePoint(system: EliminatedSystem, saddle: Pressure, algorithm: Algorithm): LinearMap {
  const pressures = saddle.schur.rowCount;
  const velocities = system.fixed.length - pressures;
  const block = (first: number, width: number): Csr =>
    buildRows(velocities, width, (row, emit) =>
      forRow(
        system.matrix,
        row,
        (column, value) => column >= first && column < first + width && emit(column - first, value),
      ),
    );
  const gradient = block(velocities, pressures);
  const viscous = { ...system, matrix: block(0, velocities), fixed: system.fixed.subarray(0, velocities) };
  const velocity = choose({ ...viscous, singular: false }, algorithm);
  const fixed = system.fixed.subarray(velocities);
  const mass = ssor(eliminate(saddle.schur, fixed));
  let schur = mass;
  if (saddle.laplacian !== undefined) {
    const singular = !fixed.includes(1);
    const poisson = { matrix: eliminate(saddle.laplacian, fixed), fixed, grid: saddle.grid, symmetric: true, singular };
    const inverse = choose(poisson, { ...algorithm, preconditioner: 'multigrid' });
    const project = (p: Vector): Vector => removeConstants({ first: 0, components: singular ? 1 : 0 }, p);
    schur = (r) => add(1, project(inverse(project(r.slice()))), mass(r));
  }
  const triangular = ['gmres', 'bicgstab', 'tfqmr'].includes(algorithm.method);
  return (r) => {
    const z = new Float64Array(r.length);
    const pressure = schur(r.subarray(velocities));
    const load = r.slice(0, velocities);
    z.set(velocity(triangular ? add(1, applyMatrix(gradient, pressure), load) : load));
    z.set(scaled(triangular ? -1 : 1, pressure), velocities);
    return z;
  };
}

/** The setup's preconditioner, or its exact inverse. `matrix` is its matrix with the fixed unknowns eliminated. */
export function preconditioner(setup: SolverSetup, matrix: Csr): LinearMap {
  const { fixed, grid, symmetric, nullSpace, pressure, algorithm } = setup;
  if (algorithm.method === 'direct') return direct(matrix, nullSpace);
  const system = { matrix, fixed, grid, symmetric, singular: nullSpace.components > 0 };
  return pressure && algorithm.preconditioner !== 'none'
    ? saddlePoint(system, pressure, algorithm)
    : choose(system, algorithm);
}
