// The Scene: a picture as plain geometry, which every back end draws.
import type { PictureKind } from '../geometry/projection.js';
import type { Box } from '../geometry/vectors.js';
import type { Lines, Rgb, Surface } from '../layers/layer.js';
import type { Axis } from '../layers/placement.js';
import type { Camera, Theme, Vec3 } from '../options.js';

/** The field on a regular grid, x fastest, as 255 times the level. */
export interface Volume {
  readonly counts: Vec3;
  /** The first and last grid point, in the units of `Layer.positions`. */
  readonly box: Box;
  readonly samples: Uint8Array;
  /** The sample that is fully transparent. Points outside the mesh have it. */
  readonly clear: number;
}

export interface ColourScale {
  readonly min: number;
  readonly max: number;
  readonly log: boolean;
  /** Band i has `colours[i]` and reaches from level `stops[i]` to `stops[i + 1]`. */
  readonly stops: readonly number[];
  readonly colours: readonly Rgb[];
  /** The bands are too many to tell apart. */
  readonly smooth: boolean;
  /** The field passes the lower or upper end, or is not a number somewhere. */
  readonly below: boolean;
  readonly above: boolean;
  readonly missing: boolean;
}

/** A named boundary or region of a bare mesh. */
export interface ScenePart {
  readonly name: string;
  readonly tag?: number;
  readonly boundary: boolean;
  readonly colour: Rgb;
}

/** Stands between the remarks of a note. */
export const NOTE_JOINT = ';  ';

/** A picture as geometry, ready for any back end. It survives structured cloning. */
export interface Scene {
  readonly kind: PictureKind;
  /** A vertex lies at `origin + unit * position`. Rebasing keeps single precision sharp at any zoom. */
  readonly origin: Vec3;
  readonly unit: number;
  /** Of the whole subject, visible or not. */
  readonly bounds: Box;
  /** The camera that it was made for. Beyond a margin round that window, cells are left out. */
  readonly camera: Camera;
  /** A closer look would show no more, and nothing was left out: no finer Scene is ever needed. */
  readonly complete: boolean;
  readonly surfaces: readonly Surface[];
  readonly lines: readonly Lines[];
  readonly volume?: Volume;
  /** Absent on a bare mesh. */
  readonly scale?: ColourScale;
  /** Whether the colour scale deserves a legend. */
  readonly legend: boolean;
  readonly parts: readonly ScenePart[];
  readonly axes: readonly Axis[];
  /** The cut plane in use, with its default origin filled in and a unit normal. */
  readonly plane?: { readonly origin: Vec3; readonly normal: Vec3 };
  /** The isosurface's value, with its default filled in. */
  readonly isoValue?: number;
  readonly title: string;
  readonly label: string;
  /** A remark under the picture, such as the factor of a deformation. */
  readonly note: string;
  readonly labels: boolean;
  readonly stereo: boolean;
  readonly theme: Theme;
}

/** What lies under a point of the picture. */
export interface Pick {
  /** As drawn: displaced in a deformation, and with the height as z in an elevation. */
  readonly point: Vec3;
  /** The element, counted from 0 in the mesh that is drawn. */
  readonly cell: number;
  /** Read from the drawn geometry; `probe` gives the exact value. */
  readonly value?: number;
  readonly part?: ScenePart;
}
