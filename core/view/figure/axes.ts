// Draws the axes of a figure, with their ticks and names.
import type { Projection, Rectangle } from '../geometry/projection.js';
import { clamp, middleOf, perAxis } from '../geometry/vectors.js';
import type { Rgb } from '../layers/layer.js';
import type { Axis } from '../layers/placement.js';
import { formatNumber, labelTicks, roundLogValues, roundValues } from '../numbers.js';
import type { Vec3 } from '../options.js';
import type { Scene } from '../scene/scene.js';
import { closed, type MarkList, rectangle, textWidth } from './marks.js';

interface Ticks {
  readonly coordinates: number[];
  readonly labels: string[];
  readonly title: string;
}

/** Round values between two coordinates of an axis, about `count` intervals apart. */
function ticksOn({ label, offset, slope, log }: Axis, from: number, to: number, count: number): Ticks {
  const [low, high] = [offset + slope * from, offset + slope * to].sort((a, b) => a - b);
  if (log && high - low > 0.3) {
    const values = roundLogValues(10 ** low, 10 ** high, count);
    const coordinates = values.map((value) => (Math.log10(value) - offset) / slope);
    return { coordinates, labels: values.map((value) => formatNumber(value, 3)), title: label };
  }
  const [start, end] = log ? [10 ** low, 10 ** high] : [low, high];
  const values = roundValues(start, end, count);
  const { labels, remark } = labelTicks(values, (end - start) / 500);
  const coordinates = values.map((value) => ((log ? Math.log10(value) : value) - offset) / slope);
  return { coordinates, labels, title: remark === '' ? label : `${label}  (${remark})`.trim() };
}

/** The axes of a flat picture, a little apart from it, or the border and grid of a graph. */
export function drawFlatAxes(
  front: MarkList,
  behind: MarkList,
  scene: Scene,
  projection: Projection,
  border: Rectangle,
  grid: Rgb,
): void {
  const { em } = front;
  const graph = scene.kind === 'curve';
  const gap = graph ? 0 : 0.7 * em;
  const [low, high] = [projection.toWorld(border.left, border.bottom), projection.toWorld(border.right, border.top)];
  const [left, bottom] = [border.left - gap, border.bottom + gap];
  const x = ticksOn(scene.axes[0], low[0], high[0], Math.min(9, (border.right - border.left) / (5.5 * em)));
  for (const [i, coordinate] of x.coordinates.entries()) {
    const [at] = projection.toScreen([coordinate, low[1], 0]);
    if (graph) behind.line([at, border.top, at, bottom], grid);
    front.line([at, bottom, at, bottom + 0.35 * em]);
    front.text(x.labels[i], at, bottom + 1.15 * em, 'middle');
  }
  front.text(x.title, (border.left + border.right) / 2, bottom + 2.6 * em, 'middle');
  if (graph) front.line(closed(rectangle(left, border.top, border.right, bottom)));
  else front.line([border.left, bottom, border.right, bottom]);
  if (scene.axes.length < 2) return;
  const y = ticksOn(
    scene.axes[1],
    low[1],
    high[1],
    Math.min(9, (border.bottom - border.top) / ((graph ? 3.5 : 5.5) * em)),
  );
  const widest = Math.max(0, ...y.labels.map((label) => textWidth(label, em)));
  // Long labels shrink to keep clear of the title.
  const scale = clamp((left - 2 * em) / widest, 0.6, 1);
  for (const [i, coordinate] of y.coordinates.entries()) {
    const [, at] = projection.toScreen([low[0], coordinate, 0]);
    if (graph) behind.line([left, at, border.right, at], grid);
    front.line([left - 0.35 * em, at, left, at]);
    front.text(y.labels[i], left - 0.6 * em, at, 'end', { scale });
  }
  const titleX = Math.max(0.7 * em, left - widest - 1.7 * em);
  front.text(y.title, titleX, (border.top + border.bottom) / 2, 'middle', { turned: y.title.length > 1 });
  if (!graph) front.line([left, border.top, left, border.bottom]);
}

/** A grid on the three far walls of the bounding box, with scales along its outer edges. */
export function drawBoxAxes(
  list: MarkList,
  { bounds, axes }: Scene,
  projection: Projection,
  grid: Rgb,
  faint: Rgb,
): void {
  const { em } = list;
  const { min, max } = bounds;
  const far = perAxis((c) => (projection.back[c] > 0 ? min[c] : max[c]));
  const near = perAxis((c) => (projection.back[c] > 0 ? max[c] : min[c]));
  const moved = (point: Vec3, axis: number, to: number): Vec3 => perAxis((c) => (c === axis ? to : point[c]));
  const flat = (point: Vec3): number[] => projection.toScreen(point).slice(0, 2);
  const centre = flat(middleOf(bounds));
  const scales = axes.map((axis, c) => {
    const others = [(c + 1) % 3, (c + 2) % 3];
    // Of the two edges along this axis on the box's outline: the lower one, or for z the left one.
    const [edge] = others
      .map((other) => moved(far, other, near[other]))
      .sort((a, b) => (c === 2 ? flat(a)[0] - flat(b)[0] : flat(b)[1] - flat(a)[1] || flat(a)[0] - flat(b)[0]));
    const [start, end] = [min[c], max[c]].map((to) => flat(moved(edge, c, to)));
    const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
    const ticks = ticksOn(axis, min[c], max[c], clamp(length / (3.4 * em), 2, 7));
    for (const coordinate of [min[c], ...ticks.coordinates, max[c]]) {
      const corner = moved(far, c, coordinate);
      const [first, second] = others.map((other) => flat(moved(corner, other, near[other])));
      list.line([...first, ...flat(corner), ...second], grid);
    }
    return { c, edge, start, end, length, ticks };
  });
  const taken: number[][] = [];
  for (const { c, edge, start, end, length, ticks } of scales) {
    if (length < 2.5 * em) continue;
    const across = [(end[1] - start[1]) / length, (start[0] - end[0]) / length];
    const side =
      Math.sign(across[0] * (start[0] - centre[0]) + across[1] * (start[1] - centre[1])) || Math.sign(across[1]) || -1;
    const [dx, dy] = [side * across[0], side * across[1]];
    const depthOf = (text: string): number => Math.abs(dx) * textWidth(text, em) + Math.abs(dy) * em;
    list.line([...start, ...end], faint);
    for (const [i, coordinate] of ticks.coordinates.entries()) {
      const [x, y] = flat(moved(edge, c, coordinate));
      const out = 0.65 * em + depthOf(ticks.labels[i]) / 2;
      const place = [x + dx * out, y + dy * out, textWidth(ticks.labels[i], em) / 2];
      list.line([x, y, x + 0.35 * em * dx, y + 0.35 * em * dy], faint);
      if (
        taken.some(([u, v, half]) => Math.abs(u - place[0]) < half + place[2] + 0.2 * em && Math.abs(v - place[1]) < em)
      )
        continue;
      taken.push(place);
      list.text(ticks.labels[i], place[0], place[1], 'middle');
    }
    const turned = Math.abs(dx) > 0.9 && ticks.title.length > 1;
    const out = 1.3 * em + Math.max(0, ...ticks.labels.map(depthOf)) + (turned ? em : depthOf(ticks.title)) / 2;
    const leftmost = (turned ? em : textWidth(ticks.title, em)) / 2 + 0.2 * em;
    list.text(
      ticks.title,
      Math.max(leftmost, (start[0] + end[0]) / 2 + dx * out),
      (start[1] + end[1]) / 2 + dy * out,
      'middle',
      {
        turned,
      },
    );
  }
}

/** The directions of the axes, for a view too close to show the box. */
export function drawTriad(list: MarkList, { axes }: Scene, { right, up }: Projection, x: number, y: number): void {
  const { em } = list;
  for (const [c, { label }] of axes.entries()) {
    list.line([x, y, x + 2 * em * right[c], y - 2 * em * up[c]]);
    list.text(label, x + 2.7 * em * right[c], y - 2.7 * em * up[c], 'middle', { room: 4 * em });
  }
}
