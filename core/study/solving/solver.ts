/** Solves the stages of one run. It keeps the last matrix with its preconditioner for as long as the stages share it. */
import type { Effort } from '../../fem/system/types.js';
import type { Discretisation } from '../../model/discretisation.js';
import type { Stage } from '../../model/weak-form.js';
import type { Monitor } from '../monitor.js';
import type { SolveSettings } from '../settings.js';
import type { State } from './blocks.js';
import { LinearEquations } from './linear.js';
import { newton } from './newton.js';
import { NonlinearEquations } from './nonlinear.js';

/**
 * Solves in place, until the energy norm of the algebraic error is below a tolerance too. A second call goes on from the
 * first one's result.
 */
export type Solve = (errorTolerance?: number) => Effort & { readonly newtonIterations?: number };

export class ModelSolver {
  private kept: LinearEquations | undefined;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly settings: SolveSettings,
    private readonly monitor: Monitor,
  ) {}

  /** The state's values are the first guess. They get the stage's Dirichlet values at once. */
  pose(state: State, stage: Stage): Solve {
    const { discretisation, settings, monitor } = this;
    const { spaces, fields } = state;
    const solve = monitor.time('assemble', (): Solve => {
      const fixed = discretisation.conditions.impose(fields, stage.now.time);
      if (!discretisation.structure.linear)
        return () => newton(new NonlinearEquations(discretisation, settings, monitor, { state, stage, fixed }));
      if (!this.kept?.serves(spaces, stage)) this.release();
      this.kept ??= new LinearEquations(discretisation, settings.linear, monitor, { spaces, now: stage.now, fixed });
      return this.kept.pose(state, stage);
    });
    return (errorTolerance) => monitor.time('solve', () => solve(errorTolerance));
  }

  /**
   * Frees what is kept, since the garbage collector would leave it until after the next matrix is assembled. Where none
   * follows, the collector frees the matrix at less cost, off this thread.
   */
  release(moreFollows = true): void {
    this.kept?.release(moreFollows);
    this.kept = undefined;
  }
}
