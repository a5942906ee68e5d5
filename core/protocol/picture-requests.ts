// The requests for Scenes and for the ranges of their values.
import type { Size, ViewOptions } from '../view/options.js';
import type { Extremes } from '../view/scene/extremes.js';
import type { Scene } from '../view/scene/scene.js';
import type { Subject } from './subject.js';

export interface Drawing {
  readonly subject: Subject;
  readonly options: ViewOptions;
  readonly size: Size;
}

/** How far a search through frames has come. */
export interface Sweep {
  readonly extremes: Extremes;
  /** The first frame that it has not looked at. */
  readonly end: number;
  /** Why the frame before `end` is left out, if it is. */
  readonly fault?: string;
}

export interface PictureRequests {
  scene(drawing: Drawing): Scene;
  /**
   * The extremes of what is drawn in frames from `subject.frame` up to `end`; with a `size`, of what is in view. It
   * stops early after a frame that cannot be used, and after a while, since the question may have changed.
   */
  range(_: { subject: Subject; options: ViewOptions; end: number; size?: Size }): Sweep;
}
