// What a tab remembers about how it is looked at.
import type { Line } from '../../core/protocol/probe-requests.js';
import { type Camera, DEFAULT_CAMERA, type Size, type ViewOptions } from '../../core/view/options.js';
import type { Extremes } from '../../core/view/scene/extremes.js';
import type { Scene } from '../../core/view/scene/scene.js';

/** How the user has chosen to look at a file. It is plain data, and is kept with the tab over a restart. */
export interface View {
  /** The step or record on show; null follows the last. */
  readonly frame: number | null;
  /** The panes, and the one that the controls act on; null leaves the choice to the file. */
  readonly shown: readonly string[] | null;
  readonly focus: string | null;
  readonly camera: Camera;
  /** The user's choices for all panes, and for each quantity. */
  readonly common: Partial<ViewOptions>;
  readonly own: Readonly<Record<string, Partial<ViewOptions>>>;
  /** Whether a series keeps one colour range. */
  readonly fixedRange: boolean;
  readonly loop: boolean;
  readonly table: boolean;
  readonly line: Line | null;
}

export const FIRST_VIEW: View = {
  frame: null,
  shown: null,
  focus: null,
  camera: DEFAULT_CAMERA,
  common: {},
  own: {},
  fixedRange: true,
  loop: true,
  table: false,
  line: null,
};

/** What a pane's picture has turned out to be. */
export interface Drawn extends Pick<Scene, 'kind' | 'plane' | 'isoValue' | 'parts' | 'scale'> {
  readonly size: Size;
}

/** The range over the first `end` frames of a series. */
export interface SeriesRange {
  /** Names the values, and the part of the picture that they were taken from. */
  readonly key: string;
  readonly window: string;
  readonly end: number;
  readonly extremes: Extremes;
  /** The frames that could not be used. */
  readonly skipped: readonly number[];
}

/** What follows from drawing a view. */
export interface Pictures {
  readonly drawn: Readonly<Record<string, Drawn>>;
  /** For each quantity of a series, the range of all its values and that of the values in view. */
  readonly ranges: Readonly<Record<string, { readonly whole?: SeriesRange; readonly seen?: SeriesRange }>>;
  readonly playing: boolean;
}

export const NO_PICTURES: Pictures = { drawn: {}, ranges: {}, playing: false };
