import { ComputationError } from '../base/errors.js';
import type { Estimate } from '../estimate/estimate.js';
import { type Forest, ResolutionError } from '../mesh/forest/forest.js';
import type { Marker } from './marking.js';

export type StopReason =
  'tolerance' | 'max_iteration' | 'max_dofs' | 'no_adaptation' | 'mesh_unchanged' | 'resolution' | 'rounding' | 'end_time';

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

const short = (value: number): string => String(Number(value.toPrecision(3)));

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

  continueTo(tolerance: number): void {
    const reached = (this.last?.dofs ?? 0) >= this.limits.maxDofs;
    this.limits = { ...this.limits, tolerance, maxDofs: reached ? 4 * (this.last?.dofs ?? 0) : this.limits.maxDofs };
    this.adaptations = 0;
    this.outcome = undefined;
  }

  private reasonToStop({ estimate, dofs, spoilt }: S): StopReason | undefined {
    const { tolerance, maxIterations, maxDofs } = this.limits;
    if (spoilt) return 'rounding';
    if (estimate.estimate <= tolerance) return 'tolerance';
    if (this.mark === undefined) return 'no_adaptation';
    if (dofs >= maxDofs) return 'max_dofs';
    return maxIterations > 0 && this.adaptations >= maxIterations ? 'max_iteration' : undefined;
  }

  private adapt({ estimate }: S): StopReason | undefined {
    this.adaptations++;
    return this.mark && adaptForest(this.forest, this.mark(estimate, this.limits.tolerance));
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
      no_adaptation: 'The strategy is not to adapt',
      max_dofs: `Stopped at ${dofs} DOFs, as max_dofs is ${maxDofs}`,
      max_iteration: `Stopped after ${maxIterations} adaptation${maxIterations === 1 ? '' : 's'}, which is max_iteration`,
      mesh_unchanged: 'Stopped because the marking left the mesh as it was',
      resolution: 'Stopped because the marked elements are too small to bisect in double precision',
    };
    return { converged: false, stopReason, message: `${causes[stopReason]}; the ${comparison('is above')}.` };
  }
}
