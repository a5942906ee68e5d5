import type { Vec3, ViewOptions } from '../view/options.js';
import type { Pick } from '../view/scene.js';
import type { Subject } from './subject.js';

export interface Line {
  readonly from: Vec3;
  readonly to: Vec3;
}

export interface Profile {
  readonly distances: Float64Array;
  readonly values: Float64Array;
}

export interface ProbeRequests {
  probe(_: { subject: Subject; options: ViewOptions; pick: Pick }): { point: number[]; cell: number; value: number };
  profile(_: { subject: Subject; options: ViewOptions } & Line): Profile;
}
