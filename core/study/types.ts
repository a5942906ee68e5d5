/** What a Study gives out: its steps, one by one. */
import type { Outcome } from '../adapt/stationary.js';
import type { Field } from '../fem/field.js';
import type { Mesh } from '../mesh/mesh.js';

export type { Outcome, StopReason } from '../adapt/stationary.js';

export interface PhaseSeconds {
  refine: number;
  assemble: number;
  solve: number;
  estimate: number;
}

/** The numbers of one step: an entry of `steps` in the JSON output. */
export interface StepRecord {
  iteration: number;
  elements: number;
  vertices: number;
  dofs: number;
  estimate: number;
  maxIndicator: number;
  errorH1?: number;
  errorL2?: number;
  /** The error in the energy norm, beside a bound on it. */
  errorEnergy?: number;
  errorPressure?: number;
  solverIterations: number;
  newtonIterations?: number;
  time?: number;
  timestep?: number;
  timeEstimate?: number;
  goal?: number;
  /** The estimated size of the goal's error, the goal with that error made good, and the true size. */
  goalEstimate?: number;
  goalCorrected?: number;
  goalError?: number;
  seconds: PhaseSeconds;
}

/**
 * One solve of an adaptive loop, or one accepted time step; a heat run begins with its initial value, whose timestep
 * is 0. A step stays valid while the loop goes on.
 */
export interface Step {
  readonly record: StepRecord;
  readonly mesh: Mesh;
  /** The solution as `u`, and further fields such as the pressure `p`. */
  readonly fields: { readonly u: Field } & Readonly<Record<string, Field>>;
  /** eta_S^2 for each cell. */
  readonly indicators: Float64Array;
  /** The squared true error of each cell, in the estimator's norm, when the exact solution is known. */
  readonly cellErrors?: Float64Array;
}

/** A computation that its caller advances step by step. Nothing happens between calls. */
export interface Run {
  /** The next step, or undefined once the loop has stopped; `outcome` then says why. */
  next(): Step | undefined;
  /** `guaranteed` is there only if the last estimate is an upper bound on the energy error. */
  readonly outcome: (Outcome & { readonly guaranteed?: true }) | undefined;
  /** Lets a stationary loop go on from its last mesh, with this tolerance and a new allowance of iterations. */
  continueTo(tolerance: number): void;
}
