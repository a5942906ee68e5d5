// How a window names what it wants drawn, probed or exported.
import type { Valued } from '../fem/space.js';
import type { Vec3 } from '../view/options.js';

/** Where a series of frames comes from. `mesh` is the file that the user gave for a mesh that was not found. */
export type Source =
  | { readonly kind: 'mesh'; readonly path: string }
  | { readonly kind: 'field' | 'branch'; readonly path: string; readonly mesh?: string }
  | { readonly kind: 'run'; readonly run: string };

/** The quantities that are not fields by name. */
export const MESH = 'mesh';
export const ESTIMATE = 'estimate';
export const ERROR = 'error';

/** One thing to draw: a field by name or the bare `MESH`, in a record of a branch or a step of a run. */
export interface Subject {
  readonly source: Source;
  readonly frame: number;
  readonly quantity: string;
}

export interface PartInfo {
  readonly name: string;
  readonly tag?: number;
  readonly dimension: number;
}

export interface FieldInfo {
  readonly name: string;
  readonly approximation: string;
  readonly valued: Valued;
  /** Its file calls it a flow. */
  readonly velocity?: boolean;
  /** What `ViewOptions.component` may be. */
  readonly components: readonly string[];
}

/** What one frame holds. */
export interface Contents {
  readonly meshName: string;
  readonly dimension: number;
  readonly worldDimension: number;
  /** The names of the coordinates, as a picture's axes have them. */
  readonly axes: readonly string[];
  /** It has no boundary. Only a macro mesh is searched for that. */
  readonly closed?: boolean;
  readonly cells: number;
  readonly vertices: number;
  readonly min: Vec3;
  readonly max: Vec3;
  readonly parts: readonly PartInfo[];
  readonly fields: readonly FieldInfo[];
}
