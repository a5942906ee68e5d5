// The requests for values at a point of a picture or along a line.
import type { ViewOptions } from '../view/options.js';
import type { Line, Probe, Profile, Trace } from '../view/probe/probe.js';
import type { Pick } from '../view/scene/scene.js';
import type { Subject } from './subject.js';

export type { Line, Profile, Trace };

/** The picture that is asked about. */
export interface Probed {
  readonly subject: Subject;
  readonly options: ViewOptions;
}

export interface ProbeRequests {
  /** `name` is what the values are called. */
  probe(_: Probed & { pick: Pick }): Probe & { name: string };
  profile(_: Probed & Line): Profile & { name: string };
  /** The line between two points of the picture. */
  pickedLine(_: Probed & { picks: readonly [Pick, Pick] }): Line;
  /** Where to draw the points of a line's profile. */
  trace(_: Probed & Line): Trace;
}
