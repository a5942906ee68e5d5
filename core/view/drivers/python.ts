// The data files and the start of the script that ParaView and Mayavi share.
import { layOut } from '../figure/figure.js';
import { extentOf, norm, perAxis, plus } from '../geometry/vectors.js';
import type { Lines, Rgb, Surface } from '../layers/layer.js';
import { digitsWithin } from '../numbers.js';
import type { Scene } from '../scene/scene.js';
import { THEMES, valueAt } from '../scene/theme.js';
import {
  formatBetween,
  headingOf,
  inAxisUnits,
  type NamedScene,
  numberWriter,
  type Plotting,
  vertexOf,
} from './driver.js';

const isLines = (layer: Surface | Lines): layer is Lines => 'segments' in layer;

/** Layers as one legacy VTK file, with the point array `value`. */
function* polyData(scene: Scene, layers: readonly (Surface | Lines)[]): Generator<string> {
  const format = numberWriter(scene);
  const counts = layers.map(({ positions }) => positions.length / 3);
  const total = counts.reduce((sum, count) => sum + count, 0);
  yield `# vtk DataFile Version 3.0\nResidua\nASCII\nDATASET POLYDATA\nPOINTS ${total} double\n`;
  for (const [i, layer] of layers.entries()) {
    for (let vertex = 0; vertex < counts[i]; vertex++)
      yield `${inAxisUnits(scene, vertexOf(scene, layer, vertex))
        .map(format)
        .join(' ')}\n`;
  }
  for (const [section, width] of [
    ['LINES', 2],
    ['POLYGONS', 3],
  ] as const) {
    const lists = layers.map((layer) =>
      isLines(layer) !== (width === 2) ? [] : isLines(layer) ? layer.segments : layer.triangles,
    );
    const cells = lists.reduce((sum, list) => sum + list.length / width, 0);
    if (cells > 0) yield `${section} ${cells} ${cells * (width + 1)}\n`;
    for (let i = 0, first = 0; i < lists.length; first += counts[i++]) {
      for (let at = 0; at < lists[i].length; at += width) {
        yield `${width} ${Array.from(lists[i].slice(at, at + width), (vertex) => first + vertex).join(' ')}\n`;
      }
    }
  }
  yield `POINT_DATA ${total}\nSCALARS value double 1\nLOOKUP_TABLE default\n`;
  for (const [i, { levels }] of layers.entries()) {
    for (let vertex = 0; vertex < counts[i]; vertex++)
      yield `${scene.scale ? valueAt(scene.scale, levels?.[vertex] || 0) : 0}\n`;
  }
}

function* volumeData(scene: Scene): Generator<string> {
  const { volume, scale, origin, unit } = scene;
  if (volume === undefined || scale === undefined) return;
  const { counts, box, samples } = volume;
  const spacing = perAxis((c) => (unit * extentOf(box)[c]) / (counts[c] - 1));
  yield '# vtk DataFile Version 3.0\nResidua\nASCII\nDATASET STRUCTURED_POINTS\n';
  yield `DIMENSIONS ${counts.join(' ')}\nORIGIN ${plus(origin, box.min, unit).join(' ')}\nSPACING ${spacing.join(' ')}\n`;
  yield `POINT_DATA ${samples.length}\nSCALARS value double 1\nLOOKUP_TABLE default\n`;
  const texts = Array.from({ length: 256 }, (_, sample) => {
    const value = valueAt(scale, sample / 255);
    return `${value.toPrecision(digitsWithin(value, scale.max - scale.min, 7))}\n`;
  });
  for (const sample of samples) yield texts[sample];
}

/** What takes the colours of the scale, what is drawn in ink, and the volume. */
export function vtkFiles(scene: Scene): Record<string, Iterable<string>> {
  const layers = [...scene.surfaces, ...scene.lines];
  const coloured = layers.filter(({ paint }) => paint === undefined);
  const inked = layers.filter((layer) => layer.paint !== undefined && (isLines(layer) || layer.paint === 'ink'));
  return {
    '.colour.vtk': polyData(scene, coloured),
    '.ink.vtk': polyData(scene, inked),
    ...(scene.volume && { '.volume.vtk': volumeData(scene) }),
  };
}

/** Data as a Python expression. It passes through JSON in a string of plain ASCII, so no text can become code. */
function pythonData(value: unknown): string {
  const ascii = JSON.stringify(value).replace(
    /[^ -~]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `json.loads(${JSON.stringify(ascii)})`;
}

const unit = (colour: Rgb): number[] => colour.map((x) => Math.round(x / 0.255) / 1000);

export function frameEntry({ stem, scene }: NamedScene): string {
  return `    ${pythonData({ stem: `./${stem}`, title: headingOf(scene) })},`;
}

/** The start of a script: `frames`, and `view` with all that the pictures have in common. */
export function preamble(frames: readonly string[], scene: Scene, { size, format }: Plotting, usage: string): string {
  const { scale, axes, bounds, volume, theme } = scene;
  const { projection } = layOut(scene, scene.camera, size);
  // The data have values along a value axis, and are stretched back to the picture's proportions.
  const stretch = perAxis((c) => 1 / (axes[c]?.slope ?? 1));
  const centre = inAxisUnits(scene, projection.toWorld(size.width / 2, size.height / 2));
  const focus = perAxis((c) => centre[c] * stretch[c]);
  const [min, max] = [scale?.min ?? 0, scale?.max ?? 0];
  const pad = min === max ? Math.abs(min) || 1 : 0;
  const ends = { min: min - pad, max: max + pad, log: scale?.log ?? false };
  const [low, high] = [bounds.min, bounds.max].map((corner) => inAxisUnits(scene, corner));
  const view = {
    size: [size.width, size.height],
    format: format ?? null,
    flat: scene.kind !== 'space',
    stretch,
    focus,
    eye: plus(focus, projection.back, 3 * norm(extentOf(bounds))),
    up: projection.up,
    halfHeight: size.height / 2 / projection.scale,
    stereo: scene.stereo,
    paper: unit(THEMES[theme].paper),
    ink: unit(THEMES[theme].ink),
    labels: scene.labels,
    legend: scene.labels && scene.legend,
    label: scene.label,
    axes: [0, 1, 2].map((c) => (axes[c]?.log ? `log10 ${axes[c].label}` : (axes[c]?.label ?? ''))),
    limits: [0, 1, 2].flatMap((c) => [low[c], high[c]]),
    ...ends,
    numberFormat: formatBetween(min, max),
    bands: scale?.colours.map((colour, i) => ({ from: scale.stops[i], to: scale.stops[i + 1], colour: unit(colour) })),
    clear: volume ? valueAt(ends, volume.clear / 255) : null,
  };
  return `# Written by Residua. Run it in this folder: ${usage}
import json

view = ${pythonData(view)}
frames = [
${frames.join('\n')}
]


def value_at(level):
    low, high = view["min"], view["max"]
    return low * (high / low) ** level if view["log"] else low + level * (high - low)


def opacity_at(value):
    return abs(value - view["clear"]) / max(view["max"] - view["clear"], view["clear"] - view["min"])

`;
}
