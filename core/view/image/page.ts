// A figure as filled and stroked paths, for the vector formats.
import type { Figure } from '../figure/figure.js';
import type { Mark, TextMark } from '../figure/marks.js';
import { type Layer, LEVEL_SLACK, type Lines, type Rgb } from '../layers/layer.js';
import type { Size } from '../options.js';
import type { Scene } from '../scene/scene.js';
import { colourOf, LIGHT, mix, THEMES } from '../scene/theme.js';
import { EdgeSet } from './outlines.js';
import { type Corner, clipTo, LEVEL, SHADE, slice } from './polygons.js';
import { shadeTriangle } from './shading.js';
import { type DepthMap, type Facet, paintingOrder } from './visibility.js';

/** Paths, as x and y in turn, that are filled, stroked (`width` above 0) or both, in one colour. */
export interface PageShape {
  readonly kind: 'shape';
  readonly paths: readonly (readonly number[])[];
  readonly colour: Rgb;
  readonly filled: boolean;
  readonly width: number;
}

/** A picture for the vector formats, painted in order on the background. It has no transparency and no clipping. */
export interface Page {
  readonly size: Size;
  readonly background: Rgb;
  /** A JPEG that covers the page, for what outlines cannot express. */
  readonly backdrop?: { readonly jpeg: Uint8Array; readonly size: Size };
  readonly items: readonly (PageShape | TextMark)[];
}

/** Viewers smooth each fill on its own and let the paper through between them. A stroke this wide closes the gap. */
const SEAM = 0.7;
const SHADES = 28;
const SHADE_STOPS = Array.from({ length: SHADES + 1 }, (_, i) => LIGHT.ambient + (LIGHT.diffuse * i) / SHADES);

export function itemsOf(marks: readonly Mark[]): (PageShape | TextMark)[] {
  return marks.map((mark) => {
    if (mark.kind === 'text') return mark;
    const filled = mark.kind === 'fill';
    return { kind: 'shape', paths: [mark.points], colour: mark.colour, filled, width: filled ? 0 : mark.width };
  });
}

function bandsOf({ scale, theme }: Scene, { paint }: Layer): { stops: number[]; colours: readonly Rgb[] } {
  if (paint !== undefined || scale === undefined) return { stops: [0, 1], colours: [colourOf(paint ?? 'ink', theme)] };
  return { stops: scale.stops.map((stop) => stop - LEVEL_SLACK), colours: scale.colours };
}

/** The Scene's triangles on the page, all turning the same way. */
function* facetsOf(scene: Scene, { projection, clip }: Figure): Generator<Facet> {
  const shades = new Float64Array(3).fill(1);
  for (const [index, surface] of scene.surfaces.entries()) {
    const { triangles, levels } = surface;
    const screen = projection.layerToScreen(scene, surface.positions);
    for (let at = 0; at < triangles.length; at += 3) {
      if (scene.kind === 'space') shadeTriangle(surface, at, screen, projection, shades);
      const [a, b, c] = [0, 1, 2].map((i) => {
        const vertex = triangles[at + i];
        return [screen[3 * vertex], screen[3 * vertex + 1], screen[3 * vertex + 2], levels?.[vertex] || 0, shades[i]];
      });
      const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
      const part = clipTo(area > 0 ? [a, b, c] : [a, c, b], clip);
      for (let i = 2; i < part.length; i++) yield { surface: index, corners: [part[0], part[i - 1], part[i]] };
    }
  }
}

/** One shape per rank and colour. */
function fills(scene: Scene, facets: Iterable<Facet & { rank?: number }>): PageShape[] {
  const bands = scene.surfaces.map((surface) => bandsOf(scene, surface));
  const regions = new Map<number, { rank: number; colour: Rgb; edges: EdgeSet }>();
  for (const { corners, surface, rank = surface } of facets) {
    const { stops, colours } = bands[surface];
    slice(corners, LEVEL, stops, (banded, band) => {
      const add = (part: readonly Corner[], shade: number): void => {
        const key = ((rank * bands.length + surface) * 1024 + band) * (SHADES + 1) + shade;
        let region = regions.get(key);
        if (region === undefined) {
          const light = shade === SHADES ? 1 : Math.min(1, (SHADE_STOPS[shade] + SHADE_STOPS[shade + 1]) / 2);
          region = { rank, colour: mix([0, 0, 0], colours[band], light), edges: new EdgeSet() };
          regions.set(key, region);
        }
        region.edges.addPolygon(part);
      };
      if (scene.kind === 'space' && scene.surfaces[surface].paint !== 'paper') slice(banded, SHADE, SHADE_STOPS, add);
      else add(banded, SHADES);
    });
  }
  return [...regions]
    .sort(([a], [b]) => a - b)
    .map(([, { colour, edges }]) => ({ kind: 'shape', paths: edges.loops(), colour, filled: true, width: SEAM }));
}

/** The stretches of a segment that no surface hides. */
function visibleParts([from, to]: readonly Corner[], depthMap: DepthMap): Corner[][] {
  const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) * depthMap.fineness);
  const at = (step: number): Corner => from.map((x, c) => x + ((to[c] - x) * step) / steps);
  const parts: Corner[][] = [];
  for (let step = 0, start = 0; step <= steps; step++) {
    if (step < steps && depthMap.shows(at(step + 0.5))) continue;
    // A hidden line that ends on a visible edge would otherwise leave a stub there.
    if (step - start > 3 || (step - start === steps && steps > 0)) parts.push([at(start), at(step)]);
    start = step + 1;
  }
  return parts;
}

function strokes(
  scene: Scene,
  lines: Lines,
  { projection, clip, lineScale }: Figure,
  depthMap?: DepthMap,
): PageShape[] {
  const { segments, levels, width, opacity } = lines;
  const { stops, colours } = bandsOf(scene, lines);
  const screen = projection.layerToScreen(scene, lines.positions);
  const sets = colours.map(() => new EdgeSet());
  for (let at = 0; at < segments.length; at += 2) {
    const ends = [segments[at], segments[at + 1]].map((i) => [
      screen[3 * i],
      screen[3 * i + 1],
      screen[3 * i + 2],
      levels?.[i] || 0,
    ]);
    const inside = clipTo(ends, clip);
    if (inside.length < 2) continue;
    for (const part of depthMap === undefined ? [inside] : visibleParts(inside, depthMap)) {
      slice(part, LEVEL, stops, (piece, band) => sets[band].addSegment(piece));
    }
  }
  // A thinner line stands for a translucent one: PostScript has no transparency, and printers dislike it.
  return sets.map((edges, band) => ({
    kind: 'shape',
    paths: edges.polylines(),
    colour: colours[band],
    filled: false,
    width: width * opacity * lineScale,
  }));
}

/** The Scene as outlines: hidden parts removed, and neighbouring triangles of one colour merged. */
export function vectorPage(scene: Scene, figure: Figure): Page {
  const solid = scene.kind === 'space' ? paintingOrder([...facetsOf(scene, figure)], figure.size) : undefined;
  const shapes = [
    ...fills(scene, solid?.ranked ?? facetsOf(scene, figure)),
    ...scene.lines.flatMap((lines) => strokes(scene, lines, figure, solid?.depthMap)),
  ];
  const items = [
    ...itemsOf(figure.behind),
    ...shapes.filter(({ paths }) => paths.length > 0),
    ...itemsOf(figure.front),
  ];
  return { size: figure.size, background: THEMES[scene.theme].paper, items };
}

export const short = (x: number): string => String(Math.round(x * 100) / 100);

/** Paths in the postfix notation of PDF, which the PostScript prologue also defines. */
export function postfixPaths({ paths, filled }: Pick<PageShape, 'paths' | 'filled'>): string {
  const words: string[] = [];
  for (const path of paths) {
    for (let i = 0; i < path.length; i += 2)
      words.push(`${short(path[i])} ${short(path[i + 1])} ${i === 0 ? 'm' : 'l'}`);
    if (filled) words.push('h');
  }
  return words.join('\n');
}

export const unitRgb = (colour: Rgb): string => colour.map((x) => Math.round(x / 0.255) / 1000).join(' ');
