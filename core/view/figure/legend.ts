// Draws the colour bar, or the list of a mesh's parts.
import type { Rgb } from '../layers/layer.js';
import { formatNumber, notationFor, roundLogValues, roundValues, type TickLabels } from '../numbers.js';
import type { ColourScale, ScenePart } from '../scene/scene.js';
import { closed, type MarkList, rectangle, textWidth } from './marks.js';

/** In ems: from the picture to the bar, from the bar's left to its labels, and the room that those usually get. */
export const LEGEND_GAP = 1.3;
const LABEL_START = 1.65;
const LABEL_ROOM = { linear: 4.4, log: 5.2 };
/** In ems too: the pointed end of the bar, a line of its heading, the swatch for NaN, and the step between ticks. */
const TIP = 0.9;
const HEADING = 1.35;
const SWATCH = 2.4;
const TICK_STEP = 3;
const LEGEND_DIGITS = 8;

/** A long label stands upright beside the bar instead of above it. */
const standsUpright = (label: string): boolean => textWidth(label, 1) > LABEL_START + LABEL_ROOM.linear - 0.6;

/** The ends of the scale and round values between them, with their levels. `count` intervals fit. */
export function legendTicks({ min, max, log }: ColourScale, count: number): TickLabels & { levels: number[] } {
  if (min === max) return { levels: [0.5], labels: [formatNumber(min, LEGEND_DIGITS)], remark: '' };
  const levelOf = (value: number): number =>
    log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
  const inner: number[] = [];
  for (const value of (log ? roundLogValues : roundValues)(min, max, count)) {
    const gaps = [levelOf(value) - levelOf(inner.at(-1) ?? min), 1 - levelOf(value)];
    if (Math.min(...gaps) > 0.42 / count) inner.push(value);
  }
  const levels = [0, ...inner.map(levelOf), 1];
  if (log && max > 2 * min)
    return { levels, labels: [min, ...inner, max].map((value) => formatNumber(value, 4)), remark: '' };
  // The ends are seldom round, so they get four digits of the range, and the others no more than they need.
  const precision = 0.5 * 10 ** (Math.floor(Math.log10(max - min) + 1e-9) - 3);
  const { write, remark } = notationFor([min, max], precision, LEGEND_DIGITS);
  const between = write(inner, (max - min) / 200);
  const decimals = between[0]?.split('.')[1]?.length ?? 0;
  const [first, last] = [min, max].map((end) => write([end], precision, decimals)[0]);
  return { levels, labels: [first, ...between, last], remark };
}

function headingsOf(label: string, remark: string): string[] {
  return [standsUpright(label) ? '' : label, ...remark.split(/ (?=[+−])/)].filter((text) => text !== '');
}

/** The room that a colour bar takes, in ems. Only very long numbers change its width, so pictures mostly line up. */
export function colourBarSize(scale: ColourScale, label: string) {
  const { labels, remark } = legendTicks(scale, 1);
  const headings = headingsOf(label, remark);
  const widest = (texts: string[]): number => 0.85 * Math.max(0, ...texts.map((text) => textWidth(text, 1)));
  const room = Math.max(
    LABEL_START + Math.max(LABEL_ROOM[scale.log ? 'log' : 'linear'], widest(labels)),
    widest(headings),
  );
  const head = (headings.length > 0 ? HEADING * headings.length + 0.7 : 0) + (scale.above ? TIP : 0);
  const foot = (scale.below ? TIP : 0) + (scale.missing ? SWATCH : 0);
  return { headings, room, head, foot, width: LEGEND_GAP + room + (standsUpright(label) ? 1.6 : 0.5) };
}

export function drawColourBar(
  list: MarkList,
  scale: ColourScale,
  label: string,
  missing: Rgb,
  left: number,
  from: number,
  to: number,
): void {
  const { em } = list;
  const { stops, colours } = scale;
  const { headings, head, foot, ...size } = colourBarSize(scale, label);
  const right = left + 1.1 * em;
  const middle = (left + right) / 2;
  const [room, tip] = [size.room * em, TIP * em];
  const [top, bottom] = [from + head * em, to - foot * em];
  const { levels, labels } = legendTicks(scale, Math.max(1, (bottom - top) / (TICK_STEP * em)));
  if (standsUpright(label))
    list.text(label, left + room + 0.7 * em, (from + to) / 2, 'middle', { turned: true, room: to - from });
  for (const [i, text] of headings.entries()) list.text(text, left, from + (0.5 + HEADING * i) * em, 'start', { room });
  const height = (level: number): number => bottom + level * (top - bottom);
  const [lowest, highest] = [bottom + (scale.below ? tip : 0), top - (scale.above ? tip : 0)];
  // Each band is painted over the rest of the bar, so that no background can show between two of them.
  for (const [band, colour] of colours.entries()) {
    const start = height(stops[band]);
    list.fill(
      [left, start, middle, band === 0 ? lowest : start, right, start, right, top, middle, highest, left, top],
      colour,
    );
  }
  list.line(closed([left, bottom, middle, lowest, right, bottom, right, top, middle, highest, left, top]));
  const lettering = Math.min(1, ...labels.map((text) => (size.room - LABEL_START) / textWidth(text, 1)));
  for (const [i, level] of levels.entries()) {
    list.line([right, height(level), right + 0.3 * em, height(level)]);
    list.text(labels[i], left + LABEL_START * em, height(level), 'start', { scale: lettering });
  }
  if (scale.missing) {
    list.fill(rectangle(left, to - 1.1 * em, right, to), missing);
    list.text('NaN', right + 0.55 * em, to - 0.55 * em, 'start');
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
  list: MarkList,
  parts: readonly ScenePart[],
  strokes: boolean,
  left: number,
  from: number,
  to: number,
): void {
  const { em } = list;
  const rows = Math.max(2, Math.floor((to - from) / (1.6 * em)));
  const listed = parts.length > rows ? parts.slice(0, rows - 1) : parts;
  for (const [i, { name, colour, boundary }] of listed.entries()) {
    const y = from + (0.6 + 1.6 * i) * em;
    const half = (strokes && boundary ? 0.14 : 0.45) * em;
    list.fill(rectangle(left, y - half, left + 1.2 * em, y + half), colour);
    list.text(name, left + 1.7 * em, y, 'start', { room: (partListWidth(parts) - 3.6) * em });
  }
  if (listed !== parts)
    list.text(`and ${parts.length - listed.length} more`, left, from + (1.6 * rows - 1) * em, 'start');
}
