// Writes a graph as SVG, for export.
import { textWidth } from '../../core/view/figure/marks.js';
import { roundValues } from '../../core/view/numbers.js';
import type { Size, Theme } from '../../core/view/options.js';
import { type Chart, colourOf, decades, INKS, logRange, lonePoints, stretchesOf, tickTexts } from './graph.js';

const LETTERING = 13;
const widest = (texts: readonly string[]): number => Math.max(0, ...texts.map((text) => textWidth(text, LETTERING)));

const escaped = (text: string): string => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Maps values to the stretch from `start` to `end`, with ticks. `beside` is whether their texts stand in a row. */
function scale(values: readonly number[], log: boolean, start: number, end: number, beside = false) {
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
  const room = beside ? (end - start) / (widest(tickTexts(roundValues(low, high, 8))) + LETTERING) : 8;
  const ticks = roundValues(low, high, Math.min(8, Math.floor(room)));
  return { at, ticks: tickTexts(ticks).map((text, i) => ({ at: at(ticks[i]), text })) };
}

/** A graph as a vector figure, with its legend on the right. */
export function graphToSvg({ x, xLabel, logX, logY, curves, points }: Chart, size: Size, theme: Theme): string {
  const [width, height] = [640, Math.max(200, Math.round((640 * size.height) / size.width))];
  const [right, top, bottom] = [width - 135, 14, height - 48];
  const { text, grid, paper } = INKS[theme];
  const up = scale(
    curves.flatMap(({ values }) => values.filter((value) => value !== null)),
    logY,
    bottom,
    top,
  );
  const left = Math.max(62, logY ? 0 : Math.ceil(widest(up.ticks.map((tick) => tick.text))) + 14);
  const across = scale(x, logX, left, right, true);
  const lines = curves.flatMap((curve, i) => {
    const colour = colourOf(curve, theme);
    const style = `fill="none" stroke="${colour}" ${curve.colour === undefined ? 'stroke-dasharray="5 4"' : 'stroke-width="1.6"'}`;
    const place = (k: number) => [across.at(x[k]), up.at(curve.values[k] ?? 0)];
    const stretches = stretchesOf(curve);
    const dots = curve.colour === undefined ? [] : points ? stretches.flat() : lonePoints(curve);
    return [
      ...stretches.map((stretch) => `<polyline ${style} points="${stretch.map(place).join(' ')}"/>`),
      ...dots.map(place).map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="2.4" fill="${colour}"/>`),
      `<path ${style} d="M${right + 12} ${top + 10 + 20 * i}h22"/>`,
      `<text x="${right + 40}" y="${top + 14 + 20 * i}">${escaped(curve.label)}</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size.width}" height="${size.height}" viewBox="0 0 ${width} ${height}" font-family="Arial, Helvetica, sans-serif" font-size="${LETTERING}" fill="${text}">`,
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
