// Where the points of a mesh are drawn: as they lie, moved by a field, or raised to their values.
import type { PictureKind } from '../geometry/projection.js';
import type { Quantity } from '../geometry/quantity.js';
import type { Box } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';

/** An axis. Where it shows values, coordinate c stands for `offset + slope * c`, or for ten to that power. */
export interface Axis {
  readonly label: string;
  readonly offset: number;
  readonly slope: number;
  readonly log: boolean;
}

/** A coordinate that shows the values: `offset + perLevel * level + perValue * (value + ground)`. */
export interface Height {
  readonly axis: 1 | 2;
  readonly offset: number;
  readonly perLevel: number;
  readonly perValue: number;
  readonly ground?: Quantity;
}

/** Where the points of the mesh are drawn. */
export interface ScenePlacement {
  readonly kind: PictureKind;
  readonly bounds: Box;
  readonly axes: readonly Axis[];
  readonly note: string;
  /** Points move by this multiple of the field. */
  readonly displacement: number;
  readonly height?: Height;
  /** On a curve, the direction in the world that becomes x. */
  readonly along?: Vec3;
}
