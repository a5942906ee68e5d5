// Shows a graph on the screen.
import { useElementSize } from '@mantine/hooks';
import { useCallback, useEffect, useRef } from 'react';
import uPlot from 'uplot';
import { textWidth } from '../../core/view/figure/marks.js';
import type { Theme } from '../../core/view/options.js';
import { setState, useStore } from '../state/store.js';
import {
  type Chart,
  colourOf,
  decades,
  entriesAt,
  INKS,
  logRange,
  lonePoints,
  superscript,
  tickTexts,
} from './graph.js';

const FONT = '11px Inter, system-ui, sans-serif';

function axis(log: boolean, theme: Theme, length: number): uPlot.Axis {
  const line = { stroke: INKS[theme].grid, width: 1 };
  const common = { stroke: INKS[theme].text, font: FONT, labelFont: FONT, grid: line, ticks: { show: false }, gap: 4 };
  if (!log) return { ...common, values: (_, ticks) => tickTexts(ticks) };
  return {
    ...common,
    splits: (_, __, low, high) => decades(low, high, length / 28).map((exponent) => 10 ** exponent),
    filter: (_, ticks) => ticks,
    values: (_, ticks) => ticks.map((tick) => `10${superscript(String(Math.round(Math.log10(tick))))}`),
  };
}

const LOG: uPlot.Scale = { distr: 3, range: (_, low, high) => (low > 0 ? logRange(low, high) : [1, 10]) };

/** In pixels. The window's typeface runs wider than that of figures. */
const widest = (texts: readonly string[]): number => Math.max(0, ...texts.map((text) => textWidth(text, 13)));

/** The room that a tick of a linear x axis needs for its text. */
const tickRoom: uPlot.Axis.Space = (_, __, low, high) => {
  const step = 10 ** Math.floor(Math.log10((high - low) / 10));
  const first = Math.ceil(low / step) * step;
  return Math.max(50, (widest(tickTexts([first, first + step])) || 0) + 16);
};

interface Props {
  readonly label: string;
  readonly graph: Chart;
  /** Where on the x axis a marker stands. */
  readonly marked?: number;
  onPick?(index: number): void;
  /** More to say of the point under the cursor. */
  placeAt?(index: number): string[];
}

export function Plot({ label, graph, marked, onPick, placeAt }: Props) {
  const theme = useStore((state) => state.theme);
  const { ref, width, height } = useElementSize<HTMLDivElement>();
  const calls = useRef({ onPick, placeAt });
  calls.current = { onPick, placeAt };
  /** Where the pointer rests, so that a plot of new data goes on reading there. */
  const pointer = useRef<{ clientX: number; clientY: number }>(undefined);
  const leave = useCallback(() => {
    if (pointer.current) setState({ readout: '' });
    pointer.current = undefined;
  }, []);
  useEffect(() => leave, [leave]);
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
      const lone = points ? [] : lonePoints(curve);
      const filter = () => (lone.length > 0 ? lone : null);
      return { stroke, width: 1.6, pxAlign: 0, points: { show: points, filter, size: 4.5, fill: stroke } };
    });
    const read = ({ cursor: { idx } }: uPlot) => {
      if (pointer.current === undefined) return;
      const entries =
        typeof idx === 'number' ? [...(calls.current.placeAt?.(idx) ?? []), ...entriesAt(graph, idx)] : [];
      setState({ readout: entries.join('\u2003') });
    };
    const follow = (plot: uPlot) => {
      if (pointer.current === undefined) return;
      const box = plot.over.getBoundingClientRect();
      const [left, top] = [pointer.current.clientX - box.left, pointer.current.clientY - box.top];
      const over = left >= 0 && left <= box.width && top >= 0 && top <= box.height;
      plot.setCursor(over ? { left, top } : { left: -10, top: -10 });
    };
    const options: uPlot.Options = {
      width,
      height,
      padding: [8, logX ? 14 : 26, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      scales: { x: { time: false, ...(logX && LOG) }, y: logY ? LOG : {} },
      axes: [
        {
          ...axis(logX, theme, width / 1.6),
          size: 20,
          label: xLabel,
          labelSize: 16,
          ...(!logX && { space: tickRoom }),
        },
        {
          ...axis(logY, theme, height),
          space: 24,
          size: logY ? 40 : (_, texts) => Math.max(62, widest(texts ?? []) + 8),
        },
      ],
      series: [{}, ...series],
      hooks: {
        drawAxes: [drawMarker],
        setCursor: [read],
        ready: [follow],
      },
    };
    const plot = new uPlot(options, [[...x], ...curves.map(({ values }) => [...values])], ref.current);
    plot.over.addEventListener(
      'click',
      () => typeof plot.cursor.idx === 'number' && calls.current.onPick?.(plot.cursor.idx),
    );
    return () => plot.destroy();
  }, [graph, marked, theme, width, height, ref]);
  return (
    <figure className="plot" aria-label={label}>
      <div
        className="plot-canvas"
        ref={ref}
        onPointerMove={({ clientX, clientY }) => {
          pointer.current = { clientX, clientY };
        }}
        onPointerLeave={leave}
      />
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
