// Remarks under a picture. Each is made from what was drawn, not from what was asked for.

import type { Quantity } from '../geometry/quantity.js';
import type { ValueRange } from '../geometry/range.js';
import { digitsWithin, formatNumber, TYPED_DIGITS } from '../numbers.js';
import type { ViewOptions } from '../options.js';
import type { Scale } from './scale.js';
import { valueAt } from './theme.js';

function outOf({ min, max }: ValueRange | Scale, value: number, log = false): string {
  const span = log ? Math.min(value, max - min) : max - min;
  // A level that is zero but for rounding would show its noise.
  return Math.abs(value) < 1e-12 * span ? '0' : formatNumber(value, span > 0 ? digitsWithin(value, span) : 8);
}

/** What stands in for the legend where isolines have no colours. */
export function isolinesCaption(scale: Scale, levels: readonly number[]): string {
  const values = levels.map((level) => outOf(scale, valueAt(scale, level), scale.log));
  if (values.length < 2) return values.length === 0 ? '' : `1 isoline at ${values[0]}`;
  return `${values.length} isolines from ${values[0]} to ${values.at(-1)}`;
}

/** Names the level that was drawn, or says why there is nothing to see. */
export function levelCaption(
  { mesh, field }: Quantity,
  range: ValueRange,
  scale: Scale,
  { isoValue }: ViewOptions,
  drawn: boolean,
): string {
  const value = isoValue ?? scale.middle;
  const level = isoValue === null ? outOf(scale, value, scale.log) : formatNumber(value, TYPED_DIGITS);
  const cellwise = field.space.degree === 0;
  if (drawn && mesh.dimension === 2) return `isoline at ${level}`;
  if (drawn) return `isosurface at ${level}${cellwise ? ', of means at the vertices' : ''}`;
  if (range.constant) return 'a constant field has no levels';
  if (cellwise && mesh.dimension === 2) return 'a field that is constant in each cell has no levels';
  if (range.min > range.max || (value >= range.min && value <= range.max))
    return `nothing to draw at the level ${level}`;
  return `the level ${level} is outside the values, ${outOf(range, range.min)} to ${outOf(range, range.max)}`;
}

export function displacementCaption(factor: number): string {
  return `displacement drawn ${factor === 1 ? 'at its true' : `${formatNumber(factor, TYPED_DIGITS)} times its`} size`;
}

export function scaleCaption({ scale }: ViewOptions): string {
  return scale === 1 ? '' : `values multiplied by ${formatNumber(scale, TYPED_DIGITS)}`;
}
