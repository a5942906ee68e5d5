/**
 * The adaptive loop of a stationary problem:
 *
 *   solve -> estimate -> stop if eta <= tolerance -> mark -> refine -> solve ...
 *
 * With Dörfler's marking and a residual estimator it contracts the error of an elliptic problem at the best rate that
 * bisection allows (Cascón, Kreuzer, Nochetto and Siebert, "Quasi-optimal convergence rate for an adaptive finite
 * element method", SIAM J. Numer. Anal. 46, 2008). The loop knows no equation. Every way out of it has a reason, and
 * only an estimate that meets the tolerance and is in no doubt counts as convergence.
 */
import { ComputationError } from '../base/errors.js';
import { short } from '../base/numbers.js';
import type { Estimate } from '../estimate/estimate.js';
import { type Forest, ResolutionError } from '../mesh/forest/forest.js';
import type { Marker } from './marking.js';

export type StopReason =
  | 'tolerance'
  | 'max_iteration'
  | 'max_dofs'
  | 'no_adaptation'
  | 'mesh_unchanged'
  | 'resolution'
  | 'rounding'
  | 'unseen_data'
  | 'end_time';

export interface Outcome {
  readonly converged: boolean;
  readonly stopReason: StopReason;
  /** The reason as a sentence. */
  readonly message: string;
}

export interface LoopLimits {
  readonly tolerance: number;
  /** How often the mesh may be adapted; no limit if 0 or less. */
  readonly maxIterations: number;
  readonly maxDofs: number;
}

/** What the loop needs to know of a solve. */
export interface Solved {
  readonly dofs: number;
  readonly estimate: Estimate;
  /** Rounding may have spoilt the solution, and would do so all the more on a finer mesh. */
  readonly spoilt?: boolean;
}

/** Adapts a forest, and says what kept it from changing, if anything did. */
export function adaptForest(forest: Forest, marks: Int8Array): 'resolution' | 'mesh_unchanged' | undefined {
  try {
    if (forest.adapt(marks)) return undefined;
    return forest.unresolved > 0 ? 'resolution' : 'mesh_unchanged';
  } catch (error) {
    if (error instanceof ResolutionError) return 'resolution';
    throw error;
  }
}

/** Adds marks for the cells that an estimate is in doubt about. */
export function withDoubtful(marks: Int8Array, { doubt }: Estimate, { mesh }: Forest): Int8Array {
  for (const cell of doubt?.cells ?? []) marks[cell] = Math.max(marks[cell], mesh.dimension);
  return marks;
}

/** Solve, estimate, mark, refine: one round for each call of `next`. */
export class StationaryLoop<S extends Solved> {
  outcome: Outcome | undefined;
  private last: S | undefined;
  private adaptations = 0;

  constructor(
    private readonly forest: Forest,
    /** Solves on the forest's present mesh. `previous` belongs to the mesh before. */
    private readonly solve: (previous: S | undefined) => S,
    /** Undefined: the mesh is not to be adapted. */
    private readonly mark: Marker | undefined,
    private limits: LoopLimits,
  ) {}

  next(): S | undefined {
    if (this.outcome !== undefined) return undefined;
    if (this.last !== undefined) {
      const reason = this.reasonToStop(this.last) ?? this.adapt(this.last);
      if (reason !== undefined) {
        this.outcome = this.describe(reason, this.last);
        return undefined;
      }
    }
    this.last = this.solve(this.last);
    if (!Number.isFinite(this.last.estimate.estimate)) throw new ComputationError('the error estimate is not finite');
    return this.last;
  }

  /** Takes a finished loop up again. If it had reached its limit on DOFs, it may now have four times as many. */
  continueTo(tolerance: number): void {
    const reached = (this.last?.dofs ?? 0) >= this.limits.maxDofs;
    this.limits = { ...this.limits, tolerance, maxDofs: reached ? 4 * (this.last?.dofs ?? 0) : this.limits.maxDofs };
    this.adaptations = 0;
    this.outcome = undefined;
  }

  private reasonToStop({ estimate, dofs, spoilt }: S): StopReason | undefined {
    const { tolerance, maxIterations, maxDofs } = this.limits;
    if (spoilt) return 'rounding';
    const isMet = estimate.estimate <= tolerance;
    if (isMet && estimate.doubt === undefined) return 'tolerance';
    if (this.mark === undefined) return 'no_adaptation';
    if (isMet && estimate.doubt?.cells.length === 0) return 'unseen_data';
    if (dofs >= maxDofs) return 'max_dofs';
    return maxIterations > 0 && this.adaptations >= maxIterations ? 'max_iteration' : undefined;
  }

  private adapt({ estimate }: S): StopReason | undefined {
    this.adaptations++;
    const { forest, mark, limits } = this;
    // An estimate that meets the tolerance comes here only if it is in doubt, and then only those cells are refined.
    const wanted = estimate.estimate > limits.tolerance ? mark?.(estimate, limits.tolerance) : undefined;
    return adaptForest(forest, withDoubtful(wanted ?? new Int8Array(forest.mesh.cellCount), estimate, forest));
  }

  private describe(stopReason: StopReason, { estimate, dofs }: S): Outcome {
    const { tolerance, maxIterations, maxDofs } = this.limits;
    const comparison = (verb: string): string =>
      `estimate ${short(estimate.estimate)} ${verb} the tolerance ${short(tolerance)}`;
    if (stopReason === 'tolerance') return { converged: true, stopReason, message: `The ${comparison('meets')}.` };
    if (stopReason === 'rounding') {
      const message = 'Stopped because rounding may have spoilt the solution, which the estimate does not show.';
      return { converged: false, stopReason, message };
    }
    const causes: Partial<Record<StopReason, string>> = {
      no_adaptation: 'Solved once, without adapting the mesh',
      unseen_data: 'Stopped because it would take too many elements to show the data',
      max_dofs: `Stopped at ${dofs} DOFs, as max_dofs is ${maxDofs}`,
      max_iteration: `Stopped after ${maxIterations} adaptation${maxIterations === 1 ? '' : 's'}, which is max_iteration`,
      mesh_unchanged: 'Stopped because the marking left the mesh as it was',
      resolution: 'Stopped because the marked elements are too small to bisect in double precision',
    };
    const size = short(estimate.estimate);
    const plain = stopReason === 'no_adaptation' ? `estimate is ${size}` : comparison('is above');
    const verdict = estimate.doubt ? `estimate ${size} is not to be trusted, as ${estimate.doubt.reason}` : plain;
    return { converged: false, stopReason, message: `${causes[stopReason]}; the ${verdict}.` };
  }
}
