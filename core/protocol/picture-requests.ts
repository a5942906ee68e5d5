import type { Size, ViewOptions } from '../view/options.js';
import type { Scene } from '../view/scene.js';
import type { Subject } from './subject.js';

export interface Drawing {
  readonly subject: Subject;
  readonly options: ViewOptions;
  readonly size: Size;
}

export interface PictureRequests {
  scene(drawing: Drawing): Scene;
  /** The least and greatest drawn value in the frames from `subject.frame` up to `end`. */
  range(_: { subject: Subject; options: ViewOptions; end: number }): [number, number];
}
