// Lays a Scene out on a page, with its axes, legend and title.
import { Projection, type Rectangle } from '../geometry/projection.js';
import { clamp } from '../geometry/vectors.js';
import type { Camera, Size } from '../options.js';
import { NOTE_JOINT, type Scene } from '../scene/scene.js';
import { THEMES } from '../scene/theme.js';
import { drawBoxAxes, drawFlatAxes, drawTriad } from './axes.js';
import { colourBarSize, drawColourBar, drawPartList, LEGEND_GAP, partListWidth } from './legend.js';
import { type Mark, MarkList, textWidth } from './marks.js';

/** A Scene laid out on a page. The window and every file format draw this same layout. */
export interface Figure {
  readonly size: Size;
  /** What the whole subject is fitted into. */
  readonly area: Rectangle;
  readonly projection: Projection;
  /** The Scene is drawn only inside this. */
  readonly clip: Rectangle;
  /** Marks under and over the Scene. */
  readonly behind: readonly Mark[];
  readonly front: readonly Mark[];
  /** Multiplies the widths of the Scene's lines. */
  readonly lineScale: number;
}

/** Lettering that stays legible when the picture is shrunk to a column of a page. */
export function printedEm({ width, height }: Size): number {
  const side = Math.min(width / 1.1, Math.sqrt((width * height * 3) / 4), 1.6 * height);
  return Math.min(side / 26, Math.max(11, side / 45));
}

/** The size of a note's lettering and the step between its lines, in ems. */
const NOTE_SIZE = 0.9;
const NOTE_LINE = 1.2;

/** A note in lines of at most `room` ems, broken between its remarks, and within one only if that is too long. */
function noteLines(note: string, room: number): string[] {
  const fits = (text: string): boolean => textWidth(text, NOTE_SIZE) <= room;
  const packed = (pieces: string[], joint: string): string[] => {
    const lines = pieces.slice(0, 1);
    for (const piece of pieces.slice(1)) {
      const joined = `${lines.at(-1)}${joint}${piece}`;
      if (fits(joined)) lines[lines.length - 1] = joined;
      else lines.push(piece);
    }
    return lines;
  };
  if (note === '') return [];
  return packed(note.split(NOTE_JOINT), NOTE_JOINT).flatMap((line) =>
    fits(line) ? line : packed(line.split(' '), ' '),
  );
}

/** `legend` is the width of that and `note` the height of that, in ems. */
function plotArea(scene: Scene, { width, height }: Size, em: number, legend: number, note: number): Rectangle {
  const sides = scene.kind === 'space' ? [6, 1.2, legend > 0 ? 1.5 : 2.5, 3.2] : [5.6, 1.4, legend > 0 ? 0 : 2.2, 4.4];
  const [left, top, right, bottom] = scene.labels
    ? [sides[0], sides[1] + (scene.title === '' ? 0 : 2), sides[2] + legend, sides[3] + note]
    : [0.6, 0.6, 0.6, 0.6];
  return {
    left: Math.min(left * em, 0.3 * width),
    top: Math.min(top * em, 0.3 * height),
    right: Math.max(width - right * em, 0.5 * width),
    bottom: Math.max(height - bottom * em, 0.6 * height),
  };
}

/** The part of the area that a flat subject covers. */
function borderOf({ bounds }: Scene, projection: Projection, area: Rectangle): Rectangle {
  const [low, high] = [projection.toScreen(bounds.min), projection.toScreen(bounds.max)];
  const [left, right] = [low[0], high[0]].map((x) => clamp(x, area.left, area.right));
  const [bottom, top] = [low[1], high[1]].map((y) => clamp(y, area.top, area.bottom));
  return right > left || bottom > top ? { left, top, right, bottom } : area;
}

/** `eye` is the angle of one eye of an anaglyph. */
export function layOut(scene: Scene, camera: Camera, size: Size, lettering = printedEm(size), eye = 0): Figure {
  const colours = THEMES[scene.theme];
  const scale = scene.legend ? scene.scale : undefined;
  const bar = scale && colourBarSize(scale, scene.label);
  const legend = !scene.labels ? 0 : (bar?.width ?? (scene.parts.length > 0 ? partListWidth(scene.parts) : 0));
  const trimmings = bar ? bar.head + bar.foot : 0;
  // In a very small picture the lettering gives way, so that the legend is whole.
  const em = Math.min(lettering, size.width / Math.max(18, 2 * legend), size.height / Math.max(12, trimmings + 10));
  const notes = noteLines(scene.note, size.width / em - 1);
  const note = notes.length === 0 ? 0 : 0.3 + NOTE_LINE * notes.length;
  const area = plotArea(scene, size, em, legend, note);
  const projection = new Projection(scene, camera, area, eye);
  const [behind, front] = [new MarkList(em, colours.ink), new MarkList(em, colours.ink)];
  const page = { left: 0, top: 0, right: size.width, bottom: size.height };
  const figure = { size, area, projection, behind: behind.marks, front: front.marks, lineScale: em / 16 };
  if (!scene.labels) return { ...figure, clip: page };
  const flat = scene.kind !== 'space';
  // Once the subject is larger than the area, the axes stay put and it moves under them.
  const border = flat && (camera.zoom <= 1 || scene.axes.length < 2) ? borderOf(scene, projection, area) : area;
  const pad = (scene.kind === 'curve' ? 0.1 : scene.axes.length < 2 ? 0.68 : 0.3) * em;
  let clip = { left: border.left - pad, top: border.top - pad, right: border.right + pad, bottom: border.bottom + pad };
  if (flat) drawFlatAxes(front, behind, scene, projection, border, colours.grid);
  else {
    const bottom = size.height - (note === 0 ? 0 : (note + 0.5) * em);
    clip = { left: 0, top: scene.title === '' ? 0 : 2.8 * em, right: size.width - legend * em, bottom };
    if (camera.zoom < 1.15) drawBoxAxes(behind, scene, projection, colours.grid, colours.faint);
    else drawTriad(front, scene, projection, 4 * em, bottom - 3.6 * em);
  }
  const middle = (border.top + border.bottom) / 2;
  const usual = Math.min(area.bottom - area.top, Math.max(14 * em, (flat ? 1 : 0.76) * (border.bottom - border.top)));
  const tall = Math.max(usual, (trimmings + 3) * em);
  const from = Math.max(area.top, Math.min(middle - tall / 2, area.bottom - tall));
  const left = (flat ? border.right : clip.right) + LEGEND_GAP * em;
  if (scale) drawColourBar(front, scale, scene.label, colours.missing, left, from, from + tall);
  else drawPartList(front, scene.parts, scene.axes.length < 3, left, from, from + tall);
  const centred = (text: string, y: number, scale: number): void => {
    const half = Math.min(size.width, textWidth(text, scale * em) + em) / 2;
    const x = clamp((border.left + border.right) / 2, half, size.width - half);
    front.text(text, x, y, 'middle', { scale, room: size.width - em });
  };
  centred(scene.title, flat ? Math.min(border.top, legend > 0 ? from : Infinity) - 1.7 * em : 1.6 * em, 1.2);
  const under = flat ? Math.max(border.bottom + 4.9 * em, legend > 0 ? from + tall + 1.5 * em : 0) : Infinity;
  const noteY = Math.min(under, size.height - (note - (flat ? 0.7 : 0.5)) * em);
  for (const [i, line] of notes.entries()) centred(line, noteY + i * NOTE_LINE * em, NOTE_SIZE);
  return { ...figure, clip };
}
