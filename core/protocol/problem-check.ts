/** What a window is told of the problem that it is editing. */
import type { Place } from '../base/errors.js';
import type { ConditionTable, Problem } from '../problem/types.js';
import type { Contents, Source } from './subject.js';

/** An error, as it crosses between processes. */
export interface Fault {
  /** The cause with its place. */
  readonly message: string;
  /** The cause alone. */
  readonly reason: string;
  readonly place?: Place;
  /** The mesh that a field names, when it was not found. */
  readonly missingMesh?: string;
}

/** A problem as the user has typed it. Files that the text names are sought from `path`, which need not exist. */
export interface Draft {
  readonly path: string;
  readonly text: string;
}

export interface Check {
  readonly fault?: Fault;
  readonly warnings: readonly string[];
  /** What `#include` lines add to the text. */
  readonly included: Readonly<Record<string, string>>;
  /** Present whenever the macro file can be read, whatever else is wrong. */
  readonly mesh?: { readonly source: Source; readonly contents: Contents };
  /** Present whenever the lines on conditions can be read, since changing one may be the cure for the fault. */
  readonly conditions?: ConditionTable;
  readonly problem?: Omit<Problem, 'macroMesh' | 'conditions' | 'start' | 'output'>;
}
