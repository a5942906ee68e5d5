/**
 * The colour scale. A value v has the level (v - min) / (max - min), or log(v / min) / log(max / min) on a logarithmic
 * scale. Layers carry levels and not values, so single precision is enough whatever the field's size and offset.
 */
import { InputError } from '../../base/errors.js';
import { alike, type ValueRange } from '../geometry/range.js';
import type { ViewOptions } from '../options.js';
import { mapColour } from './colour-maps.js';
import { LOG_DEPTH } from './extremes.js';
import type { ColourScale } from './scene.js';
import { valueAt } from './theme.js';

const SMOOTH_BANDS = 128;
/** Values that are not positive lie at this level of a logarithmic scale. */
const LOG_FLOOR = -0.05;

function ends(range: ValueRange, options: ViewOptions): { min: number; max: number; log: boolean } {
  if (options.min !== null && options.max !== null && options.min > options.max) {
    throw new InputError(`the range's lower end ${options.min} is above its upper end ${options.max}`);
  }
  const empty = range.min > range.max;
  let max = options.max ?? Math.max(empty ? 0 : range.max, options.min ?? -Infinity);
  let min = options.min ?? Math.min(empty ? 0 : range.min, max);
  const log = options.logScale && max > 0;
  if (log && (min <= 0 || options.min === null)) min = Math.min(max, Math.max(range.logStart, max * LOG_DEPTH));
  if (alike(min, max)) max = min = min / 2 + max / 2;
  return { min, max, log: log && min < max };
}

/** Turns values into levels, and levels into colours. */
export class Scale {
  readonly colours: ColourScale;
  /** The levels of the isolines. */
  readonly isolines: readonly number[];
  readonly min: number;
  readonly max: number;
  readonly log: boolean;
  private readonly slope: number;

  constructor(range: ValueRange, options: ViewOptions) {
    const { min, max, log } = ends(range, options);
    [this.min, this.max, this.log] = [min, max, log];
    // The ends are halved first, since their difference may overflow.
    this.slope = min === max ? 0 : log ? 1 / Math.log(max / min) : 0.5 / (max / 2 - min / 2);
    const even = (count: number): number[] => Array.from({ length: count + 1 }, (_, i) => i / count);
    const { intervals } = options;
    const negative = min < 0 && max > 0 ? Math.min(options.negativeIntervals, intervals - 1) : 0;
    const zero = negative > 0 ? this.level(0) : 0;
    const levels = Array.from({ length: intervals + 1 }, (_, i) =>
      i < negative ? (zero * i) / negative : zero + ((1 - zero) * (i - negative)) / (intervals - negative),
    );
    const smooth = (options.smooth || options.volume) && min < max;
    const stops = min === max ? [0, 1] : smooth ? even(SMOOTH_BANDS) : levels;
    const bands = stops.length - 1;
    const map = options.blackAndWhite ? 'gray' : options.colourMap;
    // A diverging map is palest at zero, wherever that lies in the range.
    const pivot = map === 'coolwarm' && min < 0 && max > 0 ? this.level(0) : undefined;
    const shade = (band: number): number => {
      if (pivot === undefined) return bands === 1 ? 0.5 : band / (bands - 1);
      const middle = (stops[band] + stops[band + 1]) / 2;
      return 0.5 + (0.5 * (middle - pivot)) / (middle < pivot ? pivot : 1 - pivot);
    };
    const slack = 1e-9 * (max - min) + 1e-13 * Math.abs(max);
    this.isolines = min === max ? [] : levels.slice(1, -1);
    this.colours = {
      min,
      max,
      log,
      stops,
      colours: stops.slice(1).map((_, band) => mapColour(map, shade(band))),
      smooth,
      below: log ? range.min < min * (1 - 1e-9) : range.min < min - slack,
      above: range.max > max + slack,
      missing: range.missing,
    };
  }

  /** NaN for a value that is not finite. A constant lies in the middle. */
  level(value: number): number {
    if (!Number.isFinite(value)) return Number.NaN;
    if (this.slope === 0) return 0.5;
    if (!this.log) return (value - this.min) * this.slope;
    return value > 0 ? Math.max(LOG_FLOOR, Math.log(value / this.min) * this.slope) : LOG_FLOOR;
  }

  get middle(): number {
    return valueAt(this, 0.5);
  }
}
