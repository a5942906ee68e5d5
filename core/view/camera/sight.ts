// What the eye sees of a Scene along a stroke of the pointer, and of a probe's line.

import type { Rectangle } from '../geometry/projection.js';
import { clamp, perAxis } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';
import type { Trace } from '../probe/probe.js';
import type { Pick, Scene } from '../scene/scene.js';
import { type Picker, weightsIn } from './pick.js';

export type Pixel = readonly [x: number, y: number];

/** A range of shares of a stroke. It is empty if it ends before it begins. */
type Shares = [first: number, last: number];

/** Keeps the shares at which a function is positive that runs from `start` to `end` along the stroke. */
function narrow(shares: Shares, start: number, end: number): void {
  if (start < 0 && end < 0) shares[1] = -1;
  else if (start < 0) shares[0] = Math.max(shares[0], start / (start - end));
  else if (end < 0) shares[1] = Math.min(shares[1], start / (start - end));
}

/** From the first to the last share of a stroke that lies over a surface. */
function covered(picker: Picker, from: Pixel, to: Pixel): Shares {
  const all: Shares = [1, -1];
  const [left, right] = [Math.min(from[0], to[0]), Math.max(from[0], to[0])];
  picker.forTriangles(left, right, (s, a, b, c) => {
    const side = (p: number, q: number, x: number, y: number): number =>
      (s[p] - x) * (s[q + 1] - y) - (s[p + 1] - y) * (s[q] - x);
    const sign = Math.sign(side(a, b, s[c], s[c + 1]));
    const shares: Shares = [0, sign === 0 ? -1 : 1];
    narrow(shares, sign * side(a, b, from[0], from[1]), sign * side(a, b, to[0], to[1]));
    narrow(shares, sign * side(b, c, from[0], from[1]), sign * side(b, c, to[0], to[1]));
    narrow(shares, sign * side(c, a, from[0], from[1]), sign * side(c, a, to[0], to[1]));
    if (shares[0] >= shares[1]) return;
    all[0] = Math.min(all[0], shares[0]);
    all[1] = Math.max(all[1], shares[1]);
  });
  return all;
}

/** In shares of a stroke: a step in from the rim. And the slope, towards the viewer, of a face that is seen edge on. */
const RIM_STEP = 0.015;
const EDGE_ON = 2.5;

/** The ends of a stroke, drawn in to what it crosses. Undefined if it crosses nothing. */
export function strokeEnds(picker: Picker, clip: Rectangle, start: Pixel, end: Pixel): [Pick, Pick] | undefined {
  const { scene, projection } = picker;
  if (![...scene.surfaces, ...scene.lines].some(({ cells }) => cells !== undefined)) {
    // A cloud or arrows in a solid offer nothing to hold on to but the plane through the middle.
    const [from, to] = [start, end].map(([x, y]) => ({ point: projection.toWorld(x, y), cell: -1 }));
    return scene.kind === 'space' ? [from, to] : undefined;
  }
  if (scene.surfaces.every(({ cells }) => cells === undefined)) {
    const [from, to] = [start, end].map(([x, y]) => picker.nearestOnLine(x, y));
    return from && to ? [from, to] : undefined;
  }
  const at = (share: number): Pixel => [start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])];
  const inside: Shares = [0, 1];
  narrow(inside, start[0] - clip.left, end[0] - clip.left);
  narrow(inside, clip.right - start[0], clip.right - end[0]);
  narrow(inside, start[1] - clip.top, end[1] - clip.top);
  narrow(inside, clip.bottom - start[1], clip.bottom - end[1]);
  if (inside[0] >= inside[1]) return undefined;
  const over = covered(picker, at(inside[0]), at(inside[1]));
  if (over[0] >= over[1]) return undefined;
  const [first, last] = over.map((share) => inside[0] + share * (inside[1] - inside[0]));
  const pixels = Math.hypot(end[0] - start[0], end[1] - start[1]);
  const pickAt = (share: number): Pick | null => picker.onSurface(...at(share));
  // On the outline of a round body, front and back meet, and the line could run over either.
  const facing = (rim: number, step: number): Pick | null => {
    const depthOf = (pick: Pick | null): number => (pick ? projection.toScreen(pick.point)[2] : Number.NaN);
    const outermost = pickAt(rim) ?? pickAt(rim + 1e-4 * step);
    if (scene.kind !== 'space' || rim === 0 || rim === 1) return outermost;
    for (let i = 1, pick = outermost; i < 6; i++) {
      const next = pickAt(rim + i * step);
      if (!(Math.abs(depthOf(next) - depthOf(pick)) > EDGE_ON * Math.abs(step) * pixels)) return pick;
      pick = next;
    }
    return outermost;
  };
  const step = RIM_STEP * (last - first);
  const [from, to] = [facing(first, step), facing(last, -step)];
  return from && to ? [from, to] : undefined;
}

/** A trace's places in the Scene's world. */
function placesIn({ axes, bounds }: Scene, { places, valueAxis }: Trace): (Vec3 | null)[] {
  const axis = valueAxis === undefined ? undefined : axes[valueAxis];
  if (valueAxis === undefined || axis === undefined) return [...places];
  const height = (value: number): number =>
    axis.log && value <= 0
      ? bounds.min[valueAxis]
      : ((axis.log ? Math.log10(value) : value) - axis.offset) / axis.slope;
  return places.map((place) => place && perAxis((c) => (c === valueAxis ? height(place[c]) : place[c])));
}

/** How far before or behind a surface a point may be and count as on it, in pixels. */
const ON_SURFACE = 3;

/** For points of the screen: whether each lies on the surface that is seen there, and not before or behind it. */
function onSeenSurface(picker: Picker, points: readonly (Vec3 | null)[], clip: Rectangle): boolean[] {
  const column = (x: number): number => Math.floor(clamp(x, clip.left, clip.right) - clip.left);
  const columns = Array.from({ length: column(clip.right) + 1 }, (): [number, Vec3][] => []);
  for (const [i, point] of points.entries()) if (point) columns[column(point[0])].push([i, point]);
  const [touched, covered] = [0, 1].map(() => new Uint8Array(points.length));
  picker.forTriangles(clip.left, clip.right, (s, a, b, c) => {
    const [top, bottom] = [Math.min(s[a + 1], s[b + 1], s[c + 1]), Math.max(s[a + 1], s[b + 1], s[c + 1])];
    const last = column(Math.max(s[a], s[b], s[c]) + 0.5);
    for (let at = column(Math.min(s[a], s[b], s[c]) - 0.5); at <= last; at++) {
      for (const [i, [x, y, z]] of columns[at]) {
        if (y < top - 0.5 || y > bottom + 0.5) continue;
        const weights = weightsIn(s, a, b, c, x, y);
        const ahead = weights[0] * s[a + 2] + weights[1] * s[b + 2] + weights[2] * s[c + 2] - z;
        const least = Math.min(...weights);
        if (least > -0.01 && Math.abs(ahead) <= ON_SURFACE) touched[i] = 1;
        if (least > -1e-6 && ahead > ON_SURFACE) covered[i] = 1;
      }
    }
  });
  return points.map((_, i) => touched[i] === 1 && covered[i] === 0);
}

/** A stretch of a probe's line without a gap. */
export interface Stretch {
  readonly pixels: Pixel[];
  /** It is inside the body, behind it, or in a part that is cut away. */
  readonly hidden: boolean;
}

export function stretchesOf(picker: Picker, clip: Rectangle, trace: Trace): Stretch[] {
  const { scene, projection } = picker;
  const points = placesIn(scene, trace).map((place) => place && projection.toScreen(place));
  const open = scene.surfaces.every(({ cells }) => cells === undefined) || (scene.kind === 'plane' && !scene.plane);
  const seen = open ? undefined : onSeenSurface(picker, points, clip);
  const stretches: Stretch[] = [];
  for (const [i, point] of points.entries()) {
    if (point === null) continue;
    const [before, hidden] = [points[i - 1], seen?.[i] === false];
    if (!before) stretches.push({ pixels: [], hidden });
    else if (stretches[stretches.length - 1].hidden !== hidden)
      stretches.push({ pixels: [[before[0], before[1]]], hidden });
    stretches[stretches.length - 1].pixels.push([point[0], point[1]]);
  }
  return stretches;
}
