// What the frames of a series share, so that their colours and their deformations can be compared.
import type { ViewOptions } from '../options.js';

/** Of drawn values. Where there are none, `min` is above `max`. */
export interface Extremes {
  readonly min: number;
  readonly max: number;
  /** Where a logarithmic scale begins; infinite if no value is positive. */
  readonly logStart: number;
}

export const NO_VALUES: Extremes = { min: Infinity, max: -Infinity, logStart: Infinity };

/** The smallest share of its top that a logarithmic scale reaches down to by itself. */
export const LOG_DEPTH = 1e-15;

export const widened = (a: Extremes, b: Extremes): Extremes => ({
  min: Math.min(a.min, b.min),
  max: Math.max(a.max, b.max),
  logStart: Math.min(a.logStart, b.logStart),
});

/** Whether the options give both ends of the colour scale. A logarithmic one cannot begin at 0 or below. */
export const fixesRange = ({ min, max, logScale }: ViewOptions): boolean =>
  min !== null && max !== null && (!logScale || min > 0 || max <= 0);

/** The options with the open ends of their colour scale fixed. */
export function withRange(options: ViewOptions, extremes: Extremes): ViewOptions {
  if (extremes.min > extremes.max) return options;
  const max = options.max ?? Math.max(extremes.max, options.min ?? -Infinity);
  if (!options.logScale || max <= 0) return { ...options, min: options.min ?? Math.min(extremes.min, max), max };
  const start = Math.min(max, Math.max(extremes.logStart, max * LOG_DEPTH));
  return { ...options, min: options.min !== null && options.min > 0 ? options.min : start, max };
}

/** The options of a deformation, sized for the largest of its drawn norms. */
export function withLongest(options: ViewOptions, { max }: Extremes): ViewOptions {
  return options.longest === null && max > 0 ? { ...options, longest: max / Math.abs(options.scale) } : options;
}
