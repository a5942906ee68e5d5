import { setFlagsFromString } from 'node:v8';

export const INLINING = { flag: '--max-inlined-bytecode-size-cumulative', limit: 200 };

/**
 * Has V8 inline less. Its optimising compiler takes cores from the addon's threads during a short run, and deep inlining
 * is most of its work. On two cores this takes a tenth off the best times of the benchmarks W3 and W5, and a twentieth
 * off their medians. It holds for the whole process, so the library leaves it alone.
 */
export function limitInlining(): void {
  setFlagsFromString(`${INLINING.flag}=${INLINING.limit}`);
}
