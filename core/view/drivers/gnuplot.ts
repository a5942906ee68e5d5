// Writes a Scene as data and a script for gnuplot.
import { layOut } from '../figure/figure.js';
import { legendTicks } from '../figure/legend.js';
import { extentOf, perAxis, plus, vec3 } from '../geometry/vectors.js';
import { LEVEL, slice } from '../image/polygons.js';
import { shadeTriangle } from '../image/shading.js';
import { LEVEL_SLACK, type Lines, type Surface } from '../layers/layer.js';
import { roundValues } from '../numbers.js';
import { DEFAULT_SIZE, type ImageFormat, type Vec3 } from '../options.js';
import type { ColourScale, Scene } from '../scene/scene.js';
import { colourOf, hex, mix, THEMES } from '../scene/theme.js';
import {
  type Driver,
  formatBetween,
  headingOf,
  inAxisUnits,
  type NamedScene,
  numberWriter,
  type Plotting,
  vertexOf,
} from './driver.js';

/** Within single quotes gnuplot runs and expands nothing. Only the end of a line could leave them. */
const quoted = (text: string): string => `'${text.replace(/\p{Cc}/gu, ' ').replaceAll("'", "''")}'`;

/** A name that starts with `<` or `|` would be run as a command. */
const fileName = (name: string): string => quoted(`./${name}`);

const TERMINALS: Partial<Record<ImageFormat, string>> = {
  png: 'pngcairo',
  jpg: 'jpeg',
  gif: 'gif',
  svg: 'svg',
  pdf: 'pdfcairo',
  eps: 'epscairo',
};
const PIXELS_PER_INCH = 128;
const SHADES = 30;

/** The polygons or segments of one layer that have one colour. The last entry of a point is its level. */
interface Block {
  readonly layer: Surface | Lines;
  readonly band: number;
  /** Lighting is done here, as gnuplot's own goes wrong on small polygons. */
  readonly light: number;
  readonly pieces: (readonly (readonly number[])[])[];
}

function blocksOf(scene: Scene): Block[] {
  const { projection } = layOut(scene, scene.camera, DEFAULT_SIZE);
  // Paper only hides what is behind it, and gnuplot would paint it over the isolines.
  const layers = [...scene.surfaces.filter(({ paint }) => paint !== 'paper'), ...scene.lines];
  return layers.flatMap((layer) => {
    const [indices, width] = 'segments' in layer ? [layer.segments, 2] : [layer.triangles, 3];
    const stops = (layer.paint === undefined && scene.scale?.stops.map((stop) => stop - LEVEL_SLACK)) || [0, 1];
    const bands = new Map<number, Block>();
    const screen = projection.layerToScreen(scene, layer.positions);
    const shades = new Float64Array(3).fill(1);
    for (let at = 0; at < indices.length; at += width) {
      const corners = Array.from(indices.subarray(at, at + width), (i) => [
        ...vertexOf(scene, layer, i),
        layer.levels?.[i] || 0,
      ]);
      if (scene.kind === 'space' && 'triangles' in layer) shadeTriangle(layer, at, screen, projection, shades);
      const light = Math.min(SHADES, Math.round((SHADES * (shades[0] + shades[1] + shades[2])) / 3));
      slice(corners, LEVEL, stops, (piece, band) => {
        const key = band * (SHADES + 1) + light;
        if (piece.length < width) return;
        if (bands.get(key)?.pieces.push(piece) === undefined)
          bands.set(key, { layer, band, light: light / SHADES, pieces: [piece] });
      });
    }
    return [...bands.values()];
  });
}

function asValues(scene: Scene, point: Vec3): number[] {
  const values = inAxisUnits(scene, point);
  return scene.axes.map(({ log }, c) => (log ? 10 ** values[c] : values[c]));
}

/** One data set per block. Two blank lines end a set, and one a polygon or a stroke. */
function* data(scene: Scene, blocks: readonly Block[]): Generator<string> {
  const format = numberWriter(scene);
  const row = (point: readonly number[]): string => `${asValues(scene, vec3(point)).map(format).join(' ')}\n`;
  for (const [index, { layer, pieces }] of blocks.entries()) {
    yield `${index > 0 ? '\n\n' : ''}# set ${index}\n`;
    let last: string | undefined;
    for (const piece of pieces) {
      const rows = piece.map(row);

      if (!('segments' in layer)) rows.push(rows[0]);
      if ('segments' in layer && rows[0] === last) yield rows[1];
      else yield `${last === undefined ? '' : '\n'}${rows.join('')}`;
      last = rows.at(-1);
    }
  }
}

function colourBox(scale: ColourScale, label: string): string[] {
  const { levels, labels, remark } = legendTicks(scale, 8);
  const steps = scale.colours.flatMap((colour, band) =>
    [band, band + 1].map((i) => `${scale.stops[i]} '${hex(colour)}'`),
  );
  return [
    `set palette defined (${steps.join(', ')})`,
    'set cbrange [0:1]',
    `set cbtics (${levels.map((level, i) => `${quoted(labels[i])} ${level}`).join(', ')}) scale 0`,
    `set cblabel ${quoted(`${label} ${remark}`.trim())}`,
  ];
}

function window(scene: Scene, { size }: Plotting): string[] {
  const { kind, bounds, camera, axes } = scene;
  const { projection, area } = layOut(scene, camera, size);
  const extent = extentOf(bounds);
  const half = perAxis((c) => extent[c] / camera.zoom / 2);
  const corners =
    camera.zoom === 1 && camera.centre === null
      ? [bounds.min, bounds.max]
      : kind === 'space'
        ? [-1, 1].map((side) => plus(projection.centre, half, side))
        : [projection.toWorld(area.left, area.bottom), projection.toWorld(area.right, area.top)];
  const [low, high] = corners.map((corner) => asValues(scene, corner));
  const lines = axes.flatMap(({ label, log }, c) => [
    `set ${'xyz'[c]}label ${quoted(scene.labels ? label : '')}`,
    log ? `set logscale ${'xyz'[c]}` : `set format ${'xyz'[c]} '${formatBetween(low[c], high[c])}'`,
    low[c] === high[c]
      ? `set ${'xyz'[c]}range [${low[c] - 1}:${high[c] + 1}]`
      : `set ${'xyz'[c]}range [${low[c]}:${high[c]}]`,
  ]);
  if (kind !== 'space') return [...lines, kind === 'plane' ? 'set size ratio -1' : 'set grid'];
  const view = `set view ${90 - Math.max(-90, Math.min(90, camera.tilt))}, ${((camera.azimuth % 360) + 360) % 360}`;
  const tics = axes.flatMap(({ log }, c) => {
    const [first, second] = roundValues(low[c], high[c], (5 * extent[c]) / Math.max(...extent));
    return log || second === undefined || !scene.labels
      ? []
      : [`set ${'xyz'[c]}tics ${(second - first).toPrecision(2)}`];
  });
  const heights = axes[2].slope === 1 && axes[2].offset === 0;
  return [
    ...lines,
    view,
    `set view equal ${heights ? 'xyz' : 'xy'}`,
    'set xyplane 0',
    'set pm3d depthorder',
    'set colorbox user origin 0.82, 0.2 size 0.025, 0.6',
    ...tics,
  ];
}

function plotCommands({ stem, scene }: NamedScene, blocks: readonly Block[], plotting: Plotting): string {
  const { kind, scale, theme, labels } = scene;
  const plots = blocks.map(({ layer, band, light }, index) => {
    const level = scale && (scale.stops[band] + scale.stops[band + 1]) / 2;
    const colour = layer.paint === undefined ? `palette cb ${level}` : `rgb '${hex(colourOf(layer.paint, theme))}'`;
    const solid = layer.paint === undefined && scale ? scale.colours[band] : colourOf(layer.paint ?? 'ink', theme);
    const style =
      'segments' in layer
        ? `lines linewidth ${(layer.width * layer.opacity).toFixed(2)} linecolor ${colour}`
        : kind === 'space'
          ? `polygons fillcolor rgb '${hex(mix([0, 0, 0], solid, light))}'`
          : `filledcurves closed fillcolor ${colour}`;
    return `${fileName(`${stem}.gdat`)} index ${index} with ${style}`;
  });
  // This draws nothing, but makes gnuplot show the palette, and accept a picture that is otherwise empty.
  plots.push(`${kind === 'space' ? 'keyentry' : 'NaN'} with lines linecolor palette cb 0`);
  return [
    ...(plotting.format === undefined ? [] : [`set output ${fileName(`${stem}.${plotting.format}`)}`]),
    `set title ${quoted(headingOf(scene))}`,
    ...window(scene, plotting),
    ...(scale && scene.legend && labels ? colourBox(scale, scene.label) : ['unset colorbox', 'set cbrange [0:1]']),
    `${kind === 'space' ? 'splot' : 'plot'} ${plots.join(', \\\n  ')}`,
    ...(plotting.series && plotting.format === undefined ? ['pause 0.1'] : []),
  ].join('\n');
}

function script(frames: readonly string[], { theme, labels, kind }: Scene, { format, size }: Plotting): string {
  const { paper, ink } = THEMES[theme];
  const inches = format === 'pdf' || format === 'eps';
  const [width, height] = [size.width, size.height].map((side) => (inches ? side / PIXELS_PER_INCH : side));
  const texts = ['title', 'xlabel', 'ylabel', 'zlabel', 'cblabel', 'tics'];
  return [
    '# Written by Residua. Run it in this folder with gnuplot 5.4 or later.',
    'set encoding utf8',
    ...(format === undefined
      ? []
      : [`set terminal ${TERMINALS[format]} size ${width},${height} background '${hex(paper)}'`]),
    // A gnuplot without windows can still draw a graph in characters.
    ...(format === undefined && kind === 'curve' ? ["if (GPVAL_TERM eq 'unknown') { set terminal dumb }"] : []),
    'set termoption noenhanced',
    'unset key',
    'set style fill solid 1 border',
    ...(format === undefined
      ? []
      : [`set border linecolor rgb '${hex(ink)}'`, ...texts.map((text) => `set ${text} textcolor rgb '${hex(ink)}'`)]),
    ...(labels ? ['set tics out nomirror'] : ['unset tics', 'unset border']),
    ...frames,
    format === undefined
      ? "if (strstrt('qt wxt x11 windows aqua', GPVAL_TERM) > 0) { pause mouse close }"
      : 'unset output',
    '',
  ].join('\n');
}

export const GNUPLOT: Driver = {
  title: 'gnuplot',
  commands: (name) => [['gnuplot', `./${name}`]],
  scriptSuffix: '.plot',
  wantsGrid: false,
  obstacle({ view, format }) {
    if (format !== undefined && !(format in TERMINALS)) return `write ${format} files`;
    return view.volume ? 'draw a volume' : view.stereo ? 'draw an anaglyph' : undefined;
  },
  frame(frame, plotting) {
    const blocks = blocksOf(frame.scene);
    return { data: { '.gdat': data(frame.scene, blocks) }, script: plotCommands(frame, blocks, plotting) };
  },
  script,
};
