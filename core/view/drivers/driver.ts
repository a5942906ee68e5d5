// What the drivers for gnuplot, ParaView and Mayavi have in common.
import { perAxis } from '../geometry/vectors.js';
import type { Layer } from '../layers/layer.js';
import { digitsWithin } from '../numbers.js';
import type { ImageFormat, Size, Vec3, ViewOptions } from '../options.js';
import { NOTE_JOINT, type Scene } from '../scene/scene.js';

/** One picture of a series, or the only one. Its files are named `stem` and a suffix. */
export interface NamedScene {
  readonly stem: string;
  readonly scene: Scene;
}

export interface Plotting {
  readonly view: ViewOptions;
  readonly size: Size;
  /** Each frame is saved in this format; without one, it is shown in a window. */
  readonly format?: ImageFormat;
  readonly series: boolean;
}

/** How another program is made to draw Scenes. A series is written frame by frame, so it takes no more memory than one. */
export interface Driver {
  readonly title: string;
  /** Candidates for the program with its arguments, the best first. */
  commands(script: string, plotting: Plotting): string[][];
  readonly scriptSuffix: string;
  /** Whether it wants the whole field as `stem.vtk`. */
  readonly wantsGrid: boolean;
  /** What is asked for that the program cannot do, if anything. */
  obstacle(plotting: Plotting): string | undefined;
  /** One frame's data files by suffix, and its part of the script. */
  frame(frame: NamedScene, plotting: Plotting): { data: Record<string, Iterable<string>>; script: string };
  script(frames: readonly string[], first: Scene, plotting: Plotting): string;
}

/** A point with values, not lengths, along the axes that show values; on a logarithmic axis, their logarithms. */
export function inAxisUnits({ axes }: Scene, point: Vec3): Vec3 {
  return perAxis((c) => (c < axes.length ? axes[c].offset + axes[c].slope * point[c] : 0));
}

export function vertexOf({ origin, unit }: Scene, { positions }: Layer, vertex: number): Vec3 {
  return perAxis((c) => origin[c] + unit * positions[3 * vertex + c]);
}

/** Single precision is all that a Scene holds, unless its window or its values lie far from zero. */
export function numberWriter({ origin, unit, axes }: Scene): (x: number) => string {
  const offsets = axes.map(({ offset, slope }) => offset / slope);
  const digits = Math.max(...[...origin, ...offsets].map(Math.abs)) > 1e4 * unit ? 17 : 8;
  return (x) => String(Number(x.toPrecision(digits)));
}

/** A format of C's printf for numbers between two ends. */
export function formatBetween(low: number, high: number): string {
  return `%.${Math.max(6, digitsWithin(Math.max(Math.abs(low), Math.abs(high)), Math.abs(high - low)))}g`;
}

/** Other programs have no place for a note, which says such things as that the values were multiplied. */
export function headingOf({ labels, title, note }: Scene): string {
  return labels ? [title, note].filter((text) => text !== '').join(NOTE_JOINT) : '';
}
