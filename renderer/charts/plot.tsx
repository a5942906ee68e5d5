import { useElementSize } from '@mantine/hooks';
import { useEffect, useRef } from 'react';
import uPlot from 'uplot';
import type { Theme } from '../../core/view/options.js';
import { brief } from '../format.js';
import { setState, useStore } from '../state/store.js';
import { colourOf, decades, type Graph, INKS, logRange, superscript } from './graph.js';

const FONT = '11px Inter, system-ui, sans-serif';

function axis(log: boolean, theme: Theme, length: number): uPlot.Axis {
  const line = { stroke: INKS[theme].grid, width: 1 };
  const common = { stroke: INKS[theme].text, font: FONT, labelFont: FONT, grid: line, ticks: { show: false }, gap: 4 };
  if (!log) return { ...common, values: (_, ticks) => ticks.map((tick) => brief(tick)) };
  return {
    ...common,
    splits: (_, __, low, high) => decades(low, high, length / 28).map((exponent) => 10 ** exponent),
    filter: (_, ticks) => ticks,
    values: (_, ticks) => ticks.map((tick) => `10${superscript(String(Math.round(Math.log10(tick))))}`),
  };
}

const LOG: uPlot.Scale = { distr: 3, range: (_, low, high) => (low > 0 ? logRange(low, high) : [1, 10]) };

function readoutAt({ x, xLabel, curves }: Graph, index: number | null | undefined): string {
  if (typeof index !== 'number' || index >= x.length) return '';
  const known = curves.filter(({ colour, values }) => colour !== undefined && values[index] !== null);
  const entries = known.map(({ label, values }) => `${label} = ${brief(values[index] ?? 0)}`);
  return [`${xLabel} = ${brief(x[index], 8)}`, ...entries].join('\u2003');
}

interface Props {
  readonly label: string;
  readonly graph: Graph;
  /** Where on the x axis a marker stands. */
  readonly marked?: number;
  onPick?(index: number): void;
}

export function Plot({ label, graph, marked, onPick }: Props) {
  const theme = useStore((state) => state.theme);
  const { ref, width, height } = useElementSize<HTMLDivElement>();
  const pick = useRef(onPick);
  pick.current = onPick;
  useEffect(() => {
    if (width < 60 || height < 60 || ref.current === null) return;
    const { x, xLabel, logX, logY, curves, points } = graph;
    const drawMarker = (plot: uPlot) => {
      if (marked === undefined) return;
      plot.ctx.fillStyle = `${INKS[theme].text}66`;
      plot.ctx.fillRect(
        Math.round(plot.valToPos(marked, 'x', true)),
        plot.bbox.top,
        devicePixelRatio,
        plot.bbox.height,
      );
    };
    const series = curves.map((curve): uPlot.Series => {
      const stroke = colourOf(curve, theme);
      if (curve.colour === undefined)
        return { stroke, width: 1, dash: [5, 4], spanGaps: true, points: { show: false } };
      return { stroke, width: 1.6, points: { show: points, size: 4.5, fill: stroke } };
    });
    const options: uPlot.Options = {
      width,
      height,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      scales: { x: { time: false, ...(logX && LOG) }, y: logY ? LOG : {} },
      axes: [
        { ...axis(logX, theme, width / 1.6), size: 20, label: xLabel, labelSize: 16 },
        { ...axis(logY, theme, height), size: logY ? 40 : 62 },
      ],
      series: [{}, ...series],
      hooks: {
        drawAxes: [drawMarker],
        setCursor: [({ cursor }) => setState({ readout: readoutAt(graph, cursor.idx) })],
      },
    };
    const plot = new uPlot(options, [[...x], ...curves.map(({ values }) => [...values])], ref.current);
    plot.over.addEventListener('click', () => typeof plot.cursor.idx === 'number' && pick.current?.(plot.cursor.idx));
    return () => plot.destroy();
  }, [graph, marked, theme, width, height, ref]);
  return (
    <figure className="plot" aria-label={label}>
      <div className="plot-canvas" ref={ref} />
      <figcaption>
        {graph.curves.map((curve) => (
          <span key={curve.label}>
            <i
              style={{
                borderColor: colourOf(curve, theme),
                borderTopStyle: curve.colour === undefined ? 'dashed' : 'solid',
              }}
            />
            {curve.label}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
