// A graph as data, and the ticks and colours that the screen and the export share.
import type { Theme } from '../../core/view/options.js';
import { within } from '../format.js';

export interface ChartCurve {
  readonly label: string;
  readonly values: readonly (number | null)[];
  /** A place in the theme's colours; a guide line has none and is dashed. */
  readonly colour?: number;
}

/** A plot as data, for the screen and for export. `x` ascends. */
export interface Chart {
  readonly xLabel: string;
  readonly x: readonly number[];
  readonly logX: boolean;
  readonly logY: boolean;
  readonly points: boolean;
  readonly curves: readonly ChartCurve[];
}

/** The curves' colours stay apart under the common kinds of colour blindness. */
export const INKS: Record<Theme, { curves: string[]; text: string; grid: string; paper: string }> = {
  light: {
    curves: ['#2765a8', '#d1600f', '#0f8a6a', '#a8468f', '#7a6a00'],
    text: '#5c636e',
    grid: '#e6e8ec',
    paper: '#ffffff',
  },
  dark: {
    curves: ['#6ea3dc', '#f0954f', '#45c4a0', '#d98bc4', '#d4c55a'],
    text: '#99a0ab',
    grid: '#30343b',
    paper: '#181a1e',
  },
};

export const colourOf = ({ colour }: ChartCurve, theme: Theme): string =>
  colour === undefined ? INKS[theme].text : INKS[theme].curves[colour];

export const superscript = (text: string): string =>
  text.replace(/[-\d]/g, (sign) => (sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)]));

/** The width of the range of the values that are given. */
function spanOf(values: readonly (number | null)[]): number {
  const known = values.filter((value) => value !== null);
  return Math.max(
    0,
    known.reduce((a, b) => Math.max(a, b), -Infinity) - known.reduce((a, b) => Math.min(a, b), Infinity),
  );
}

/** The ticks of a linear axis, with the digits that tell them apart. */
export function tickTexts(ticks: readonly number[]): string[] {
  const span = spanOf(ticks);
  return ticks.map((tick) => within(tick, span, span > 0 ? 4 : 12));
}

/** What a graph holds at one of its points. */
export function entriesAt({ x, xLabel, logX, logY, curves }: Chart, index: number): string[] {
  const text = (values: readonly (number | null)[], log: boolean, digits: number): string =>
    within(values[index] ?? 0, log ? 0 : spanOf(values), digits);
  const known = curves.filter(({ colour, values }) => colour !== undefined && values[index] !== null);
  return [
    `${xLabel} = ${text(x, logX, logX || x.length === 1 ? 9 : 6)}`,
    ...known.map(({ label, values }) => `${label} = ${text(values, logY, logY ? 4 : 6)}`),
  ];
}

/** The indices of each stretch of a curve that has no gap. A guide line has none. */
export function stretchesOf({ values, colour }: ChartCurve): number[][] {
  const stretches: number[][] = [];
  for (const [i, value] of values.entries()) {
    if (value === null) continue;
    if (stretches.length === 0 || (colour !== undefined && values[i - 1] === null)) stretches.push([]);
    stretches[stretches.length - 1].push(i);
  }
  return stretches;
}

/** The points of a curve that have a gap on both sides, and that no line would show. */
export const lonePoints = (curve: ChartCurve): number[] =>
  stretchesOf(curve)
    .filter(({ length }) => length === 1)
    .flat();

/** The exponents of about `wanted` powers of ten between two positive numbers. */
export function decades(low: number, high: number, wanted: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
  const stride = Math.max(1, Math.ceil((last - first + 1) / wanted));
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i).filter((k) => k % stride === 0);
}

/** The ends of a logarithmic axis: close round the data, but with two powers of ten to read it by. */
export function logRange(least: number, most: number): [number, number] {
  const margin = (most / least) ** 0.04;
  const [low, high] = [least / margin, most * margin];
  if (decades(low, high, 100).length >= 2) return [low, high];
  const first = Math.floor(Math.log10(least));
  return [10 ** first, 10 ** Math.max(first + 1, Math.ceil(Math.log10(most)))];
}
