/** A solution that the elements hold exactly leaves an estimate of rounding errors, which refinement only makes larger. */
import type { Marker } from '../adapt/marking.js';
import type { Outcome } from '../adapt/stationary.js';
import { short } from '../base/numbers.js';
import { total } from '../fem/cellwise.js';
import { widthOf } from '../fem/detail/rough-items.js';
import { Field } from '../fem/field.js';
import { largestSize } from '../kernels/solve/algebra.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Estimator } from './estimators/verdict.js';
import type { Solution } from './record.js';

/** What rounding may leave in a solved value, as a share of the largest one. */
const LAST_DIGITS = 1000 * Number.EPSILON;

/** An estimate that falls below this share of the one before is still worth following. */
const FALLING = 0.98;

function disturbed({ space, values }: Field, share: number): Field {
  const size = share * largestSize(values);
  let state = 1;
  const random = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2 ** 30 - 1;
  };
  return new Field(
    space,
    values.map((value) => value + size * random()),
  );
}

/**
 * Whether changing the solution's last digits would drown nearly all of its estimate. Asking the estimator itself makes
 * the answer hold in any units and norm, and asking cell by cell keeps a stiff part from hiding a soft one's error.
 */
function isRoundingLevel(
  macro: Mesh,
  estimator: Estimator,
  { fields, estimate, figures }: Solution,
  before: number,
): boolean {
  if (estimate.doubt !== undefined || estimate.estimate < FALLING * before) return false;
  // A goal is a sum, whose own rounding does not come from the solution's.
  if (estimate.estimate < 100 * Number.EPSILON * Math.abs(figures.goal ?? 0)) return true;
  // Far from the origin, the nodes' places have fewer digits to spare than the values have.
  const share = LAST_DIGITS + (10 * Number.EPSILON * largestSize(macro.coordinates)) / widthOf(macro);
  const probe = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, disturbed(field, share)]));
  const noise = estimator(probe).indicators;
  const audible = estimate.indicators.map((square, cell) => (noise[cell] > 4 * square ? 0 : square));
  return total(audible) < 0.1 * total(estimate.indicators);
}

/** Ends a loop whose marking would only follow rounding. It looks at no estimate that the loop does not act on. */
export class RoundingWatch {
  private last: { readonly solution: Solution; readonly before: number; isRounding?: boolean } | undefined;

  /** `estimator` must be one that remembers nothing and warns of nothing. Without it, the watch never acts. */
  constructor(
    private readonly macro: Mesh,
    private readonly estimator: Estimator | undefined,
  ) {}

  add(solution: Solution): void {
    this.last = { solution, before: this.last?.solution.estimate.estimate ?? 0 };
  }

  private get isRounding(): boolean {
    const { last, macro, estimator } = this;
    if (last === undefined || estimator === undefined) return false;
    last.isRounding ??= isRoundingLevel(macro, estimator, last.solution, last.before);
    return last.isRounding;
  }

  guard(mark: Marker): Marker {
    return (estimate, tolerance) =>
      this.isRounding ? new Int8Array(estimate.indicators.length) : mark(estimate, tolerance);
  }

  /** The true reason, where the loop has stopped short of a tolerance that it could never reach. */
  explain(outcome: Outcome): Outcome {
    if (!['mesh_unchanged', 'max_dofs', 'max_iteration'].includes(outcome.stopReason) || !this.isRounding)
      return outcome;
    const size = short(this.last?.solution.estimate.estimate ?? 0);
    const message = `Solved as far as double precision allows: the estimate ${size} is only rounding, which no finer mesh would lessen.`;
    return { converged: false, stopReason: 'rounding', message };
  }
}
