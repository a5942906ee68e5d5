import { formatNumber, labelTicks, roundLogValues, roundValues, type TickLabels } from '../numbers.js';
import type { ColourScale, Rgb, ScenePart } from '../scene.js';
import { valueAt } from '../theme.js';
import { closed, rectangle, type Sheet, textWidth } from './marks.js';

const COLOUR_BAR_WIDTH = 7;

/** A long label stands upright beside the bar instead of above it. */
const standsUpright = (label: string): boolean => textWidth(label, 1) > COLOUR_BAR_WIDTH - 1.6;

/** In ems. It does not depend on the values, so that the frames of an animation line up. */
export const colourBarWidth = (label: string): number => COLOUR_BAR_WIDTH + (standsUpright(label) ? 1.4 : 0);

/** The levels that get a label, both ends among them, and those labels. `count` intervals fit. */
export function legendTicks(scale: ColourScale, count: number): TickLabels & { levels: number[] } {
  const { min, max, log, stops, smooth } = scale;
  if (min === max) return { levels: [0.5], labels: [formatNumber(min, 4)], remark: '' };
  const levelOf = (value: number): number =>
    log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
  const clear = (level: number): boolean => Math.min(level, 1 - level) > 0.5 / count;
  if (log) {
    const values = [min, ...roundLogValues(min, max, count).filter((value) => clear(levelOf(value))), max];
    if (max > 2 * min)
      return { levels: values.map(levelOf), labels: values.map((value) => formatNumber(value, 2)), remark: '' };
  }
  let inner = roundValues(min, max, count).map(levelOf);
  if (!smooth && stops.length <= 41) {
    // The edges of the bands are the isolines, so those are what the reader wants to know.
    const bands = stops.length - 1;
    const least = Math.ceil(bands / count);
    const stride = [least, least + 1, least + 2].find((n) => bands % n === 0 && n < bands) ?? least;
    const zero = Math.max(
      0,
      stops.findIndex((stop) => Math.abs(stop - levelOf(0)) < 1e-9),
    );
    inner = stops.filter((_, i) => (i - zero) % stride === 0);
  }
  const levels = [0];
  for (const level of inner.filter(clear)) if (level - levels[levels.length - 1] > 0.5 / count) levels.push(level);
  levels.push(1);
  return {
    levels,
    ...labelTicks(
      levels.map((level) => valueAt(scale, level)),
      (max - min) / 900,
    ),
  };
}

export function drawColourBar(
  sheet: Sheet,
  scale: ColourScale,
  label: string,
  missing: Rgb,
  left: number,
  from: number,
  to: number,
): void {
  const { em } = sheet;
  const { stops, colours } = scale;
  const right = left + 1.1 * em;
  const middle = (left + right) / 2;
  const room = (COLOUR_BAR_WIDTH - 1.4) * em;
  const tip = 0.9 * em;
  const { levels, labels, remark } = legendTicks(scale, Math.max(2, Math.floor((to - from) / (3 * em))));
  const upright = standsUpright(label);
  if (upright) sheet.text(label, left + room + 0.4 * em, (from + to) / 2, 'middle', { turned: true, room: to - from });
  const headings = [upright ? '' : label, ...remark.split(/ (?=[+−])/)].filter((text) => text !== '');
  for (const [i, text] of headings.entries()) sheet.text(text, left, from + (0.5 + 1.35 * i) * em, 'start', { room });
  const top = from + (headings.length > 0 ? (1.35 * headings.length + 0.7) * em : 0) + (scale.above ? tip : 0);
  const bottom = to - (scale.below ? tip : 0) - (scale.missing ? 2.4 * em : 0);
  const height = (level: number): number => bottom + level * (top - bottom);
  const [lowest, highest] = [bottom + (scale.below ? tip : 0), top - (scale.above ? tip : 0)];
  // Each band is painted over the rest of the bar, so that no background can show between two of them.
  for (const [band, colour] of colours.entries()) {
    const start = height(stops[band]);
    sheet.fill(
      [left, start, middle, band === 0 ? lowest : start, right, start, right, top, middle, highest, left, top],
      colour,
    );
  }
  sheet.line(closed([left, bottom, middle, lowest, right, bottom, right, top, middle, highest, left, top]));
  for (const [i, level] of levels.entries()) {
    sheet.line([right, height(level), right + 0.3 * em, height(level)]);
    sheet.text(labels[i], right + 0.55 * em, height(level), 'start', { room: room - 1.2 * em });
  }
  if (scale.missing) {
    sheet.fill(rectangle(left, to - 1.1 * em, right, to), missing);
    sheet.text('NaN', right + 0.55 * em, to - 0.55 * em, 'start');
  }
}

/** In ems. */
export function partListWidth(parts: readonly ScenePart[]): number {
  return Math.min(
    13,
    4.2 + parts.reduce((widest, { name }) => Math.max(widest, textWidth(name, 1)), parts.length > 9 ? 4 : 1),
  );
}

export function drawPartList(
  sheet: Sheet,
  parts: readonly ScenePart[],
  strokes: boolean,
  left: number,
  from: number,
  to: number,
): void {
  const { em } = sheet;
  const rows = Math.max(2, Math.floor((to - from) / (1.6 * em)));
  const listed = parts.length > rows ? parts.slice(0, rows - 1) : parts;
  for (const [i, { name, colour, boundary }] of listed.entries()) {
    const y = from + (0.6 + 1.6 * i) * em;
    const half = (strokes && boundary ? 0.14 : 0.45) * em;
    sheet.fill(rectangle(left, y - half, left + 1.2 * em, y + half), colour);
    sheet.text(name, left + 1.7 * em, y, 'start', { room: (partListWidth(parts) - 3.6) * em });
  }
  if (listed !== parts)
    sheet.text(`and ${parts.length - listed.length} more`, left, from + (1.6 * rows - 1) * em, 'start');
}
