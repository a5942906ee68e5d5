import type { Camera, Size } from '../options.js';
import { Projection, type Rectangle } from '../projection.js';
import type { Scene } from '../scene.js';
import { THEMES } from '../theme.js';
import { clamp } from '../vectors.js';
import { drawBoxAxes, drawFlatAxes, drawTriad } from './axes.js';
import { colourBarWidth, drawColourBar, drawPartList, partListWidth } from './legend.js';
import { type Mark, Sheet } from './marks.js';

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

function plotArea(scene: Scene, { width, height }: Size, em: number, legend: number): Rectangle {
  const sides = scene.kind === 'space' ? [5, 1.2, 2.5, 3.2] : [5.6, 1.4, legend > 0 ? 0 : 2.2, 4.4];
  const [left, top, right, bottom] = scene.labels
    ? [sides[0], sides[1] + (scene.title === '' ? 0 : 2), sides[2] + legend, sides[3] + (scene.note === '' ? 0 : 1.5)]
    : [0.6, 0.6, 0.6, 0.6];
  return {
    left: Math.min(left * em, 0.3 * width),
    top: Math.min(top * em, 0.3 * height),
    right: Math.max(width - right * em, 0.5 * width),
    bottom: Math.max(height - bottom * em, 0.6 * height),
  };
}

/** The part of the area that a flat subject covers. */
function frameOf({ bounds }: Scene, projection: Projection, area: Rectangle): Rectangle {
  const [low, high] = [projection.toScreen(bounds.min), projection.toScreen(bounds.max)];
  const [left, right] = [low[0], high[0]].map((x) => clamp(x, area.left, area.right));
  const [bottom, top] = [low[1], high[1]].map((y) => clamp(y, area.top, area.bottom));
  return right > left || bottom > top ? { left, top, right, bottom } : area;
}

/** `eye` is the angle of one eye of an anaglyph. */
export function layOut(scene: Scene, camera: Camera, size: Size, em = printedEm(size), eye = 0): Figure {
  const colours = THEMES[scene.theme];
  const scale = scene.legend ? scene.scale : undefined;
  const legend = !scene.labels
    ? 0
    : scale
      ? colourBarWidth(scene.label)
      : scene.parts.length > 0
        ? partListWidth(scene.parts)
        : 0;
  const area = plotArea(scene, size, em, legend);
  const projection = new Projection(scene, camera, area, eye);
  const [behind, front] = [new Sheet(em, colours.ink), new Sheet(em, colours.ink)];
  const page = { left: 0, top: 0, right: size.width, bottom: size.height };
  const figure = { size, area, projection, behind: behind.marks, front: front.marks, lineScale: em / 16 };
  if (!scene.labels) return { ...figure, clip: page };
  const flat = scene.kind !== 'space';
  // Once the subject is larger than the area, the axes stay put and it moves under them.
  const frame = flat && (camera.zoom <= 1 || scene.axes.length < 2) ? frameOf(scene, projection, area) : area;
  const pad = (scene.kind === 'curve' ? 0.1 : scene.axes.length < 2 ? 0.68 : 0.3) * em;
  let clip = { left: frame.left - pad, top: frame.top - pad, right: frame.right + pad, bottom: frame.bottom + pad };
  if (flat) drawFlatAxes(front, behind, scene, projection, frame, colours.grid);
  else {
    const bottom = size.height - (scene.note === '' ? 0 : 2 * em);
    clip = { left: 0, top: scene.title === '' ? 0 : 2.8 * em, right: size.width - legend * em, bottom };
    if (camera.zoom < 1.15) drawBoxAxes(behind, scene, projection, colours.grid, colours.faint);
    else drawTriad(front, scene, projection, 4 * em, bottom - 3.6 * em);
  }
  const middle = (frame.top + frame.bottom) / 2;
  const half = Math.min(
    (area.bottom - area.top) / 2,
    Math.max(7 * em, (flat ? 0.5 : 0.38) * (frame.bottom - frame.top)),
  );
  const [from, left] = [
    clamp(middle - half, area.top, area.bottom - 2 * half),
    (flat ? frame.right : clip.right) + 1.3 * em,
  ];
  if (scale) drawColourBar(front, scale, scene.label, colours.missing, left, from, from + 2 * half);
  else drawPartList(front, scene.parts, scene.axes.length < 3, left, from, from + 2 * half);
  const centre = (frame.left + frame.right) / 2;
  const room = 2 * Math.min(centre, size.width - centre) - em;
  front.text(
    scene.title,
    centre,
    flat ? Math.min(frame.top, legend > 0 ? from : Infinity) - 1.7 * em : 1.6 * em,
    'middle',
    { scale: 1.2, room },
  );
  const noteY = flat
    ? Math.max(frame.bottom + 4.9 * em, legend > 0 ? from + 2 * half + 1.5 * em : 0)
    : size.height - em;
  front.text(scene.note, centre, Math.min(noteY, size.height - 0.8 * em), 'middle', { scale: 0.9, room });
  return { ...figure, clip };
}
