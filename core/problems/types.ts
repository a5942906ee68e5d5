import type { Outcome } from '../adapt/stationary.js';
import type { Field } from '../fem/field.js';
import type { Mesh } from '../mesh/mesh.js';

export type { Outcome, StopReason } from '../adapt/stationary.js';

export type ProblemKind = 'elliptic' | 'heat' | 'stokes' | 'elasticity';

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

/** The display keys of a parameter file. */
export interface Graphics {
  readonly online: boolean;
  /** Which windows `graphic windows` asks for; undefined when the key is absent. */
  readonly windows?: readonly ('solution' | 'estimate' | 'mesh' | 'error')[];
  /** `gltools range`, when it is a proper interval. */
  readonly range?: readonly [number, number];
}

/** What holds on one part of the mesh: an entry of `conditions` in the JSON output. */
export interface ConditionRow {
  /** Null for the sides without a name. A part whose sides have several conditions has a row for each. */
  readonly part: string | null;
  readonly unknown: string;
  readonly kind: 'dirichlet' | 'natural' | 'periodic' | 'interface';
  /** The formula as it was written, or where it comes from; null where nothing is imposed. */
  readonly value: string | null;
  readonly robinFactor?: string;
  /** No line asked for this kind of condition here. */
  readonly byDefault: boolean;
}

/** The conditions, with what an editor must know to change one and keep the others. */
export interface ConditionTable {
  readonly rows: readonly ConditionRow[];
  /** The parts that `dirichlet boundary` or its default stands for; null for all outer sides. */
  readonly listed: readonly (string | null)[];
  /** The parts that have only outer sides, and those that have only inner ones. */
  readonly outer: readonly string[];
  readonly interfaces: readonly string[];
  /** The word for all outer sides on this mesh. */
  readonly whole: string;
}

/** A parameter file that has been read and checked, with its macro mesh. */
export interface Problem {
  readonly kind: ProblemKind;
  readonly macroMesh: Mesh;
  /** The parameter files and the macro file: what no output may overwrite. */
  readonly inputs: readonly string[];
  readonly conditions: ConditionTable;
  /** What the connected pieces of the mesh are called. */
  readonly pieces: readonly string[];
  readonly degree: number;
  readonly norm: 'H1' | 'L2';
  readonly tolerance: number;
  readonly graphics: Graphics;
  /** What the file itself asks to have written, and where. */
  readonly output: { readonly folder: string; readonly fields: boolean; readonly history: boolean };
  start(): Run;
}
