import { describe, expect, it } from 'vitest';
import { type Chart, entriesAt, tickTexts } from './graph.js';
import { graphToSvg } from './graph-svg.js';

const graphOf = (x: number[], values: (number | null)[], logY = false): Chart => ({
  xLabel: 'time',
  x,
  logX: false,
  logY,
  points: false,
  curves: [{ label: 'p', values, colour: 0 }],
});

const svgOf = (graph: Chart): string => graphToSvg(graph, { width: 640, height: 400 }, 'light');
const ticksIn = (svg: string, anchor: string): number[] =>
  Array.from(svg.matchAll(new RegExp(`text-anchor="${anchor}">([-\\d.e]+)<`, 'g')), ([, text]) => Number(text));

describe('plots of data with an offset', () => {
  const pressure = graphOf([1000, 1000.015, 1000.04], [101325, 101331.257, 101345]);

  it('tell their ticks apart, and show no rounding errors', () => {
    expect(tickTexts([101325, 101330, 101335])).toEqual(['101325', '101330', '101335']);
    expect(tickTexts([0.1, 0.2, 0.1 + 0.2])).toEqual(['0.1', '0.2', '0.3']);
    expect(ticksIn(svgOf(pressure), 'end')).toEqual([101325, 101330, 101335, 101340, 101345]);
    expect(ticksIn(svgOf(pressure), 'middle')).toEqual(expect.arrayContaining([1000, 1000.01, 1000.02, 1000.04]));
  });

  it('give the digits of the range under the cursor', () => {
    expect(entriesAt(pressure, 1)).toEqual(['time = 1000.015', 'p = 101331.257']);
    expect(entriesAt(graphOf([1e9, 1e9 + 0.25], [1e-3 / 3, 1], true), 0)[1]).toBe('p = 3.333e-4');
    expect(entriesAt(graphOf([1e9, 1e9 + 0.25], [1, 2]), 1)[0]).toBe('time = 1.00000000025e9');
  });
});

describe('a figure of a curve with gaps', () => {
  it('bridges none, and marks a point that stands alone', () => {
    const svg = svgOf(graphOf([0, 1, 2, 3, 4, 5, 6], [1, 2, null, 3, null, 2, 1]));
    const lines = Array.from(svg.matchAll(/<polyline.* points="(.*?)"/g), ([, points]) => points.split(' ').length);
    expect(lines).toEqual([2, 1, 2]);
    expect(svg.match(/<circle/g)).toHaveLength(1);
  });
});
