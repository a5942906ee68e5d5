/**
 * Newton's method from a guess that is wrong by orders of magnitude, or at which the Jacobian is singular. A step goes
 * as far as the residual pulls along it: to the least energy on that line, where the problem has an energy.
 */
import { ifComputable } from '../../base/errors.js';
import { assembleMatrix } from '../../fem/assembly/assemble.js';
import { widthOf } from '../../fem/detail/rough-items.js';
import { test, trial } from '../../fem/expression.js';
import { geometryOrder } from '../../fem/integrate.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import type { Csr } from '../../kernels/csr.js';
import { add, diagonalOf, dot, largestSize, scaled } from '../../kernels/solve/algebra.js';
import { stepLength } from '../../linalg/line-search.js';
import { addMatrices, blockMatrix, multiply, stiffened } from '../../linalg/sparse.js';
import { CONVERGED, length, NEARLY_CONVERGED, type NonlinearEquations } from './nonlinear.js';

/** Shares of the Jacobian's diagonal by which it is shifted, in turn, until it gives a step that is of use. */
const SHIFTS = [1e-9, 1e-6, 1e-3, 1e-1, 10];

class Descent {
  private readonly mass: Csr;
  private readonly laplacian: Csr;
  /** The inner product of H1. */
  private readonly metric: Csr;

  constructor(private readonly system: NonlinearEquations) {
    const { spaces } = system.state;
    /** The same form for each unknown, along the diagonal. */
    const matrixOf = (form: (u: Formula, v: Formula) => Formula): Csr => {
      const blocks = spaces.map((space) => {
        const integrand = form(trial(space).formula, test(space).formula);
        return assembleMatrix(
          [{ region: space.mesh, integrand, order: 2 * space.degree + geometryOrder(space.mesh) }],
          space,
        );
      });
      return blockMatrix(blocks.map((block, row) => blocks.map((_, column) => (row === column ? block : undefined))));
    };
    const width = widthOf(system.discretisation.model.body.mesh);
    this.mass = matrixOf((u, v) => formula`ddot(${u}, ${v}) / ${width ** 2}`);
    this.laplacian = matrixOf((u, v) => formula`ddot(grad(${u}), grad(${v}))`);
    this.metric = addMatrices(1, this.laplacian, 1, this.mass);
  }

  /** The guess if it says anything; the Dirichlet values extended smoothly; and those with a bump, which is nowhere 0. */
  *starts(guess: Float64Array): Generator<Float64Array> {
    const { system, metric, mass } = this;
    const blank = guess.every((value, i) => system.fixed[i] || value === 0);
    if (!blank) yield guess;
    const smooth = guess.map((value, i) => value * system.fixed[i]);
    const height = largestSize(smooth);
    if (height > 0) {
      const matrix = addMatrices(1, this.laplacian, 1e-4, mass);
      add(-1, system.solve(matrix, multiply(matrix, smooth), { symmetric: true }), smooth);
    }
    if (height > 0 || blank) yield smooth;
    const bump = system.solve(metric, diagonalOf(mass), { symmetric: true });
    yield add((height || 1) / largestSize(bump), bump, smooth);
  }

  /** Ever more cautious steps, as far as they can be solved for. `plain` ones come from the Jacobian alone. */
  private *steps(jacobian: Csr, rhs: Float64Array): Generator<{ step: Float64Array; plain: boolean }> {
    const { system, metric } = this;
    const trace = (matrix: Csr): number =>
      diagonalOf(matrix).reduce((sum, value, i) => (system.fixed[i] ? sum : sum + Math.abs(value)), 0);
    const [diagonal, unit] = [diagonalOf(jacobian), trace(jacobian) / trace(metric)];
    if (unit > 0 && unit < Infinity) {
      const idle = system.fixed.map((fixed, i) => Number(fixed || (diagonal[i] === 0 && rhs[i] === 0)));
      for (const matrix of [() => jacobian, () => stiffened(jacobian)]) {
        const step = ifComputable(() => system.solve(matrix(), rhs, { fixed: idle }));
        if (step) yield { step, plain: true };
      }
      for (const shift of SHIFTS) {
        const step = ifComputable(() => system.solve(addMatrices(1, jacobian, shift * unit, metric), rhs));
        if (step) yield { step, plain: false };
      }
    }
    yield { step: system.solve(metric, rhs, { symmetric: true }), plain: false };
  }

  /** Says whether it has converged within `most` steps in all. */
  run(most: number): boolean {
    const { system } = this;
    const { state, effort } = system;
    for (let before = Infinity, falseEnds = 0; falseEnds < 4; ) {
      const rhs = system.residual();
      const size = length(rhs);
      if (system.accepts(size)) return true;
      if (!Number.isFinite(size) || effort.newtonIterations >= most) return false;
      effort.newtonIterations++;
      const jacobian = system.jacobian();
      const start = state.values.slice();
      let share = 0;
      for (const { step, plain } of this.steps(jacobian, rhs)) {
        const change = length(step) / length(start);
        state.values.set(start);
        const close = plain && change <= NEARLY_CONVERGED && system.isBalanced(size, jacobian);
        if (close && system.holds(start, step)) {
          system.move(start, 1, step);
          if (change <= CONVERGED || change > before / 2) return true;
          [before, share] = [change, 1];
          break;
        }
        if (close) falseEnds++;
        const pull = dot(scaled(1 / largestSize(step), step), rhs);
        if (!(pull > 0)) continue;
        share = stepLength((s) => system.pull(start, s, step) / pull);
        system.move(start, share, step);
        if (share > 0) break;
      }
      if (share === 0 || share === Infinity) break;
    }
    return false;
  }
}

/** Solves in place, and says whether it could. */
export function descend(system: NonlinearEquations, guess: Float64Array): boolean {
  const { state, effort } = system;
  const { maxSteps, search } = system.settings;
  const descent = new Descent(system);
  return (
    ifComputable(() => {
      for (const start of descent.starts(guess)) {
        state.values.set(start);
        if (descent.run(search === 'limited' ? maxSteps : effort.newtonIterations + 2 * maxSteps)) return true;
      }
      return false;
    }) ?? false
  );
}
