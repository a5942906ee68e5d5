/**
 * Newton's method from a guess that is wrong by orders of magnitude, or at which the Jacobian is singular. A step goes
 * as far as the residual pulls along it: to the least energy on that line, where the problem has an energy.
 */
import { ComputationError } from '../base/errors.js';
import { assembleMatrix } from '../fem/assembly/assemble.js';
import { test, trial } from '../fem/expression.js';
import { geometryOrder } from '../fem/integrate.js';
import type { Space } from '../fem/space.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Csr } from '../kernels/csr.js';
import { add, diagonalOf, dot, largestSize, scaled } from '../kernels/solve/algebra.js';
import { stepLength } from '../linalg/line-search.js';
import { addMatrices, multiply } from '../linalg/sparse.js';
import { extentOf } from '../mesh/geometry.js';
import { CONVERGED, length, NEARLY_CONVERGED, type NonlinearSystem } from './nonlinear.js';

/** Shares of the Jacobian's diagonal by which it is shifted, in turn, until it gives a step that is of use. */
const SHIFTS = [0, 1e-9, 1e-6, 1e-3, 1e-1, 10, Infinity];

function matrixOf(space: Space, integrand: (u: Formula, v: Formula) => Formula): Csr {
  const { mesh, degree } = space;
  const order = 2 * degree + geometryOrder(mesh);
  return assembleMatrix([{ region: mesh, integrand: integrand(trial(space).formula, test(space).formula), order }], space);
}

/** The result of `work`, or undefined if the linear solver fails. */
function ifSolvable<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ComputationError) return undefined;
    throw error;
  }
}

class Descent {
  /** The inner product of H1, with the domain's size as the unit of length. */
  private readonly metric: Csr;

  constructor(private readonly system: NonlinearSystem) {
    const { space } = system.uh;
    const weight = extentOf(space.mesh) ** -2;
    this.metric = matrixOf(space, (u, v) => formula`ddot(grad(${u}), grad(${v})) + ${weight} * ddot(${u}, ${v})`);
  }

  /** The guess, and the Dirichlet values extended smoothly, whichever knows more first; and then that with a bump. */
  *starts(guess: Float64Array): Generator<Float64Array> {
    const { system, metric } = this;
    const { fixed, uh } = system;
    const blank = guess.every((value, i) => fixed[i] || value === 0);
    if (!blank) yield guess;
    const smooth = guess.map((value, i) => value * fixed[i]);
    const lifts = largestSize(smooth) > 0;
    if (lifts) {
      const laplacian = matrixOf(uh.space, (u, v) => formula`ddot(grad(${u}), grad(${v})) + ${1e-6 * extentOf(uh.space.mesh) ** -2} * ddot(${u}, ${v})`);
      add(-1, system.solve(laplacian, multiply(laplacian, smooth), true), smooth);
    }
    if (lifts || blank) yield smooth;
    const bump = system.solve(metric, diagonalOf(matrixOf(uh.space, (u, v) => formula`ddot(${u}, ${v})`)), true);
    yield add((largestSize(smooth) || 1) / largestSize(bump), bump, smooth.slice());
  }

  private direction(jacobian: Csr, rhs: Float64Array, shift: number): Float64Array | undefined {
    const { system, metric } = this;
    const free = (matrix: Csr): number =>
      diagonalOf(matrix).reduce((sum, value, i) => (system.fixed[i] ? sum : sum + Math.abs(value)), 0);
    if (shift === Infinity) return ifSolvable(() => system.solve(metric, rhs, true));
    const weight = (shift * free(jacobian)) / free(metric);
    if (!(weight < Infinity) || (shift > 0 && weight === 0)) return undefined;
    if (shift > 0) return ifSolvable(() => system.solve(addMatrices(1, jacobian, weight, metric), rhs));
    const diagonal = diagonalOf(jacobian);
    const idle = system.fixed.map((fixed, i) => Number(fixed || (diagonal[i] === 0 && rhs[i] === 0)));
    return ifSolvable(() => system.solve(jacobian, rhs, undefined, idle));
  }

  /** Says whether it has converged within `most` steps in all. */
  run(most: number): boolean {
    const { system } = this;
    const { uh, effort } = system;
    for (let first = 0, before = Infinity; ; ) {
      const rhs = system.residual();
      const size = length(rhs);
      if (system.accepts(size)) return true;
      if (!Number.isFinite(size) || effort.newtonIterations >= most) return false;
      effort.newtonIterations++;
      const jacobian = system.jacobian();
      const start = uh.values.slice();
      let [level, share] = [first, 0];
      for (; level < SHIFTS.length && share === 0; level++) {
        uh.values.set(start);
        const step = this.direction(jacobian, rhs, SHIFTS[level]);
        if (step === undefined) continue;
        const change = length(step) / length(start);
        if (level === 0 && change <= NEARLY_CONVERGED && system.isBalanced(size, jacobian)) {
          system.move(start, 1, step);
          if (change <= CONVERGED || change > before / 2) return true;
          [before, share] = [change, 1];
          continue;
        }
        const unit = scaled(1 / largestSize(step), step);
        const pull = dot(unit, rhs);
        if (process.env.DBG) console.log('  level', level, 'change', change, 'pull', pull / size);
        if (!(pull > 0)) continue;
        share = stepLength((s) => {
          system.move(start, s, step);
          return dot(unit, system.residual()) / pull;
        });
        system.move(start, share, step);
        if (process.env.DBG) console.log('     share', share, Math.min(...uh.values), Math.max(...uh.values));
      }
      if (share === 0 || share === Infinity) return false;
      first = 0;
    }
  }
}

/** Solves in place, and says whether it could. */
export function descend(system: NonlinearSystem, guess: Float64Array): boolean {
  const { context, uh, effort } = system;
  const { settings } = context;
  const descent = new Descent(system);
  const most = settings.number('newton max. iter');
  return (
    ifSolvable(() => {
      for (const start of descent.starts(guess)) {
        uh.values.set(start);
        if (descent.run(settings.has('newton max. iter') ? most : effort.newtonIterations + 2 * most)) return true;
      }
      return false;
    }) ?? false
  );
}
