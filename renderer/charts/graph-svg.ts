import type { Size, Theme } from '../../core/view/options.js';
import { brief } from '../format.js';
import { colourOf, decades, type Graph, INKS, logRange } from './graph.js';

const escaped = (text: string): string => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Maps values to the stretch from `start` to `end`, with ticks. */
function scale(values: readonly number[], log: boolean, start: number, end: number) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const [low, high] = log ? logRange(least, most) : [least, most > least ? most : least + 1];
  const warp = log ? Math.log10 : Number;
  const at = (value: number) =>
    (start + ((end - start) * (warp(value) - warp(low))) / (warp(high) - warp(low))).toFixed(2);
  if (log) {
    const power = (k: number) => `10<tspan dy="-0.5em" font-size="75%">${String(k).replace('-', '−')}</tspan>`;
    return { at, ticks: decades(low, high, 9).map((k) => ({ at: at(10 ** k), text: power(k) })) };
  }
  const unit = 10 ** Math.floor(Math.log10((high - low) / 8));
  const stride = unit * ([1, 2, 5].find((factor) => (high - low) / (factor * unit) <= 8) ?? 10);
  const first = Math.ceil(low / stride);
  const ticks = Array.from({ length: Math.floor(high / stride + 1e-9) - first + 1 }, (_, i) => (first + i) * stride);
  return { at, ticks: ticks.map((value) => ({ at: at(value), text: brief(value) })) };
}

/** A graph as a vector figure, with its legend on the right. */
export function graphToSvg({ x, xLabel, logX, logY, curves, points }: Graph, size: Size, theme: Theme): string {
  const [width, height] = [640, Math.max(200, Math.round((640 * size.height) / size.width))];
  const [left, right, top, bottom] = [62, width - 135, 14, height - 48];
  const { text, grid, paper } = INKS[theme];
  const across = scale(x, logX, left, right);
  const up = scale(
    curves.flatMap(({ values }) => values.filter((value) => value !== null)),
    logY,
    bottom,
    top,
  );
  const lines = curves.flatMap((curve, i) => {
    const colour = colourOf(curve, theme);
    const pen = `fill="none" stroke="${colour}" ${curve.colour === undefined ? 'stroke-dasharray="5 4"' : 'stroke-width="1.6"'}`;
    const places = curve.values.flatMap((value, k) => (value === null ? [] : [[across.at(x[k]), up.at(value)]]));
    const dots = points && curve.colour !== undefined ? places : [];
    return [
      `<polyline ${pen} points="${places.join(' ')}"/>`,
      ...dots.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="2.4" fill="${colour}"/>`),
      `<path ${pen} d="M${right + 12} ${top + 10 + 20 * i}h22"/>`,
      `<text x="${right + 40}" y="${top + 14 + 20 * i}">${escaped(curve.label)}</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size.width}" height="${size.height}" viewBox="0 0 ${width} ${height}" font-family="Arial, Helvetica, sans-serif" font-size="13" fill="${text}">`,
    `<rect width="100%" height="100%" fill="${paper}"/>`,
    ...across.ticks.map(
      (tick) =>
        `<path stroke="${grid}" d="M${tick.at} ${top}V${bottom}"/><text x="${tick.at}" y="${bottom + 20}" text-anchor="middle">${tick.text}</text>`,
    ),
    ...up.ticks.map(
      (tick) =>
        `<path stroke="${grid}" d="M${left} ${tick.at}H${right}"/><text x="${left - 8}" y="${tick.at}" dy="4" text-anchor="end">${tick.text}</text>`,
    ),
    `<path fill="none" stroke="${text}" d="M${left} ${top}H${right}V${bottom}H${left}z"/>`,
    `<text x="${(left + right) / 2}" y="${height - 8}" text-anchor="middle">${escaped(xLabel)}</text>`,
    ...lines,
    '</svg>\n',
  ].join('\n');
}
