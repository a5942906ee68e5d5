/** How a Study runs a Model. A `place` is where the user set something, for the messages that suggest changing it. */
import type { MarkingOptions } from '../adapt/marking.js';
import type { LoopLimits } from '../adapt/stationary.js';
import type { TimeControl } from '../adapt/transient.js';
import type { Place } from '../base/errors.js';
import type { SolverOptions } from '../linalg/solve.js';
import type { Constants } from '../model/residual-estimator.js';

export interface LinearSettings {
  /** With neither tolerance, the Study chooses the accuracy. */
  readonly options: SolverOptions;
  /** From 1 on, each solve is reported; from 4 on, each iteration. */
  readonly info: number;
  readonly tolerancePlace?: Place;
}

export interface NewtonSettings {
  /** The norm of the residual to reach. With 0, the steps go on until they no longer change the solution. */
  readonly tolerance: number;
  readonly tolerancePlace?: Place;
  readonly maxSteps: number;
  /** How often one step may be halved. */
  readonly halvings: number;
  /** What follows a failure: nothing, or a search that stays within `maxSteps`, or one with twice as many for each start. */
  readonly search: 'none' | 'limited' | 'full';
  readonly verbose: boolean;
}

export interface SolveSettings {
  readonly linear: LinearSettings;
  readonly newton: NewtonSettings;
}

/** One loop of marking and refining. */
export interface Adaptation {
  readonly marking: MarkingOptions;
  /** Somebody asked for this strategy. */
  readonly chosen: boolean;
  readonly limits: LoopLimits;
  readonly verbose: boolean;
}

export interface StudySettings extends SolveSettings {
  /** How often every edge is halved at the start. */
  readonly refinements: number;
  /** Of the rule for data and residuals. */
  readonly order: number;
  readonly constants: Constants;
}

export interface StationarySettings extends StudySettings {
  /** What the estimate is, unless the Model has a goal. */
  readonly estimator: 'residual' | 'guaranteed';
  readonly adaptation: Adaptation;
}

export interface TransientSettings extends StudySettings {
  readonly control: TimeControl;
  readonly theta: number;
  /** The steps after a rough start or a jump are damped, and the initial value keeps its heat. Else the scheme is ALBERTA's. */
  readonly damped: boolean;
  /** For the initial value, and then in each step. */
  readonly initial: Adaptation;
  readonly space: Adaptation;
  readonly places: Readonly<Record<'theta' | 'timestep' | 'maxTimestep' | 'tolerance', Place | undefined>>;
}

export const choosesAccuracy = ({ options }: LinearSettings): boolean =>
  options.tolerance === undefined && options.relativeTolerance === undefined;
