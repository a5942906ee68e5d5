// A camera's zoom counts from the fit of the whole subject, so one camera shows other parts at other proportions.
import { type Figure, layOut, printedEm } from '../figure/figure.js';
import type { Rectangle } from '../geometry/projection.js';
import { clamp, cornersOf, perAxis, plus } from '../geometry/vectors.js';
import type { Camera, Size } from '../options.js';
import type { Scene } from '../scene/scene.js';

interface Shown {
  readonly scene: Scene;
  readonly size: Size;
}

/** A window's lettering in CSS pixels: smaller than in print, since a screen is not shrunk to a column. */
export const screenEm = (size: Size): number => clamp(printedEm(size), 10, 13.5);

/** Whether the whole subject is in view, whatever the size. */
export const showsAll = ({ centre, zoom }: Camera): boolean => centre === null && zoom <= 1;

/** A rectangle of a figure in the world's units, to the right of the camera's centre and below it. */
function inWorld({ projection: { x, y, scale } }: Figure, { left, top, right, bottom }: Rectangle): Rectangle {
  return { left: (left - x) / scale, top: (top - y) / scale, right: (right - x) / scale, bottom: (bottom - y) / scale };
}

/** The part of the subject's box that is in view. */
function partInView({ bounds }: Scene, figure: Figure): Rectangle {
  const corners = cornersOf(bounds).map((corner) => figure.projection.toScreen(corner));
  const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  const { left, top, right, bottom } = figure.clip;
  return inWorld(figure, {
    left: Math.max(left, Math.min(...xs)),
    top: Math.max(top, Math.min(...ys)),
    right: Math.min(right, Math.max(...xs)),
    bottom: Math.min(bottom, Math.max(...ys)),
  });
}

/**
 * The camera with which a printed picture shows all of the subject that a window's does. It is the window's own, drawn
 * back and moved no more than need be.
 */
export function cameraShowing(window: Shown, print: Shown): Camera {
  const { camera: given, kind, bounds } = window.scene;
  const seen = partInView(window.scene, layOut(window.scene, given, window.size, screenEm(window.size)));
  if (seen.left > seen.right || seen.top > seen.bottom) return given;
  // A graph is as tall as its picture suggests.
  const stretch = kind === 'curve' ? print.scene.bounds.max[1] / bounds.max[1] : 1;
  const wanted = { ...seen, top: stretch * seen.top, bottom: stretch * seen.bottom };
  const { centre } = given;
  const camera = { ...given, centre: centre && perAxis((c) => centre[c] * (c === 1 ? stretch : 1)) };
  const figure = layOut(print.scene, camera, print.size);
  // The border of a flat picture shrinks to its subject, but may take the whole area.
  const room = inWorld(figure, kind !== 'space' && print.scene.labels ? figure.area : figure.clip);
  const widening = Math.max(
    1,
    (wanted.right - wanted.left) / (room.right - room.left),
    (wanted.bottom - wanted.top) / (room.bottom - room.top),
  );
  const across = clamp(0, wanted.right - widening * room.right, wanted.left - widening * room.left);
  const down = clamp(0, wanted.bottom - widening * room.bottom, wanted.top - widening * room.top);
  const { projection } = figure;
  const moved = plus(plus(projection.centre, projection.right, across), projection.up, -down);
  return { ...camera, zoom: camera.zoom / widening, centre: moved };
}
