// The requests that start and steer a run, and the events that it sends back.
import type { Outcome, StepRecord } from '../study/types.js';
import type { Draft, Fault } from './problem-check.js';
import type { Contents } from './subject.js';

export type RunCommand =
  { readonly action: 'pause' | 'step' | 'resume' } | { readonly action: 'tighten'; readonly tolerance: number };

export interface RunStatus {
  readonly state: 'running' | 'pausing' | 'paused' | 'stopped' | 'cancelled' | 'failed';
  readonly warnings: readonly string[];
  readonly outcome?: Outcome;
  readonly fault?: Fault;
}

/** Steps of a run that follow each other, from the one with the index `first` on, and what the last of them holds. */
export interface Steps {
  readonly first: number;
  readonly records: readonly StepRecord[];
  readonly contents: Contents;
}

/** A step is told again when a new solver repeats it. */
export type RunEvent = { readonly steps: Steps } | { readonly status: RunStatus };

export interface RunRequests {
  /** The run pauses after `steps` steps. */
  start(_: { run: string; draft: Draft; steps: number; memoryBudget: number }): void;
  /** If the run's solver is gone, a new one repeats the finished steps and goes on from there. */
  steer(_: { run: string; command: RunCommand; memoryBudget: number }): void;
  cancel(_: { run: string }): void;
  /** What a window has missed; null if there is no such run. The status is lost with the process that knew it. */
  follow(_: { run: string; first: number }): { steps?: Steps; status?: RunStatus } | null;
}
