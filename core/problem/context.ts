import type { Warn } from '../base/errors.js';
import type { Forest } from '../mesh/forest/forest.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Details } from './details.js';
import type { Equation } from './equation.js';
import type { Settings } from './settings.js';
import type { Stopwatch } from './stopwatch.js';

/** What the parts of one run share. */
export interface Context {
  readonly settings: Settings;
  readonly equation: Equation;
  readonly macro: Mesh;
  readonly forest: Forest;
  readonly details: Details;
  readonly watch: Stopwatch;
  readonly degree: number;
  /** The quadrature order for data and residuals. */
  readonly order: number;
  /** Of the macro mesh, and so of every mesh. */
  readonly pieceCount: number;
  /** Says each message once. */
  readonly warn: Warn;
  /** Takes what the `info` keys ask for. */
  readonly inform: (message: string) => void;
}
