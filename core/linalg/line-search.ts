/**
 * The first root of a function of a step's length, which may lie at any order of magnitude. It is bracketed by factors
 * that grow, and then found by bisection of the logarithm: the next length is sqrt(low high).
 */

/** The search ends when the root is known to this factor, and the function has fallen to this share. */
const [CLOSE, SMALL] = [1.1, 0.1];
const MOST_BISECTIONS = 30;

/**
 * `pull(s)` is 1 at s = 0 and falls; where it is NaN, s is too long. Returns a length near its root or just short of
 * where it is not defined, 0 if every length is too long, and Infinity if it grows without bound.
 */
export function stepLength(pull: (length: number) => number): number {
  const whole = pull(1);
  if (Math.abs(whole) <= SMALL) return 1;
  let [low, high, atLow, atHigh] = [0, Infinity, 1, Number.NaN];
  const record = (length: number, value = pull(length)): void => {
    if (value > 0 && value < Infinity) [low, atLow] = [length, value];
    else [high, atHigh] = [length, value];
  };
  record(1, whole);
  for (let factor = 2; high === Infinity; factor = Math.min(factor ** (atLow < 0.9 ? 1 : 2), 1e8)) {
    if (low > 1e150) return Infinity;
    record(low * factor);
  }
  for (let factor = 2; low === 0; factor = Math.min(factor ** 2, 1e30)) {
    if (high < 1e-250) return 0;
    record(high / factor);
  }
  for (let round = 0; round < MOST_BISECTIONS; round++) {
    if (high <= CLOSE * low && (atLow <= SMALL || !(atHigh <= 0))) break;
    if (high <= CLOSE * low && Math.abs(atHigh) <= SMALL) return high;
    record(Math.sqrt(low) * Math.sqrt(high));
  }
  return atLow > 1e6 && !(atHigh <= 0) ? Infinity : low;
}
