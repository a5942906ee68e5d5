/** From data that the mesh does not show to a doubt about the estimate. */
import { pointText } from '../base/numbers.js';
import type { Survey, UnresolvedFeature } from '../fem/detail/types.js';
import type { Field } from '../fem/field.js';
import { rangeOf } from '../kernels/solve/algebra.js';
import type { Caveat, Estimate } from './estimate.js';

/** A feature that takes more cells than this, as a very thin layer does, is not followed further. */
const MOST_CELLS = 100_000;
/** A load that its shards have integrated is in the indicators, so they can decide this much sooner. */
const MOST_FOR_A_LOAD = 2000;

const matters = ({ datum, integrated, cells }: UnresolvedFeature): boolean =>
  !(datum.shownBy === 'points' && integrated && cells.length > MOST_FOR_A_LOAD);

/** A prescribed value's feature below this share of the solution's range, such as the far tail of a peak, is none. */
const LOW = 1e-5;

export function unresolvedDataIn({ unresolved }: Survey, { values }: Field): Caveat | undefined {
  if (unresolved.length === 0) return undefined;
  const range = rangeOf(values);
  const features = unresolved.filter(
    (one) => matters(one) && !(one.datum.shownBy === 'nodes' && one.height < LOW * range),
  );
  if (features.length === 0) return undefined;
  const [{ datum, near }] = features;
  return {
    reason: `${datum.name} has detail near ${pointText(near)} that is finer than the mesh`,
    cells: features.flatMap(({ cells }) => (cells.length > MOST_CELLS ? [] : cells)),
  };
}

/** An estimate with more caveats. The first one gives the reason. */
export function withCaveats<E extends Estimate>(estimate: E, ...more: (Caveat | undefined)[]): E {
  const all = [...more, estimate.doubt].filter((doubt) => doubt !== undefined);
  if (all.length === 0) return estimate;
  return { ...estimate, doubt: { reason: all[0].reason, cells: all.flatMap(({ cells }) => cells) } };
}
