import type { ViewOptions } from '../view/options.js';

/** What a command line asks a window to show. */
export interface Launch {
  readonly files: readonly string[];
  readonly view?: Partial<ViewOptions>;
  readonly solve?: boolean;
  /** Lines of the form `key: value`, typed into each problem. */
  readonly settings?: readonly string[];
  /** The quantities to show side by side; `view` is for the first. */
  readonly show?: readonly string[];
  readonly step?: number;
}
