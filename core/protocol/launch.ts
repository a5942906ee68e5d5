// The message from a command line to the window that it opens.
import type { ViewOptions } from '../view/options.js';
import type { Line } from './probe-requests.js';

/** What a command line asks a window to show. */
export interface Launch {
  readonly files: readonly string[];
  /** The options of the first picture, and the camera of all. */
  readonly view?: Partial<ViewOptions>;
  /** The options of pictures by name. */
  readonly views?: readonly { readonly quantity: string; readonly view: Partial<ViewOptions> }[];
  readonly solve?: boolean;
  /** Pause once so many steps are made. */
  readonly steps?: number;
  /** Takes the place of each problem's text. */
  readonly text?: string;
  /** Lines of the form `key: value`, typed into each problem. */
  readonly settings?: readonly string[];
  /** The quantities to show side by side. */
  readonly show?: readonly string[];
  readonly step?: number;
  /** False gives each frame of a series its own colour range. */
  readonly fixedRange?: boolean;
  readonly table?: boolean;
  readonly probe?: boolean;
  readonly line?: Line;
}

/** The options that a problem may preset and that no drawing flag can empty, by their names after `--unset`. */
export const PRESETS = { umin: 'min', umax: 'max', legend: 'label' } as const;
