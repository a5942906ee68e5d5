// Everything that a window and its session say to each other. A request names its data in full, so a session keeps
// nothing but caches and can be replaced while the window stays open.
import type { Place } from '../base/errors.js';
import type { Valued } from '../fem/space.js';
import type { ConditionTable, Outcome, Problem, StepRecord } from '../problems/types.js';
import type { ImageFormat, Size, Theme, Vec3, ViewOptions } from '../view/options.js';
import type { Pick, Scene } from '../view/scene.js';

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

/** Where a series of frames comes from. `mesh` is the file that the user gave for a mesh that was not found. */
export type Source =
  | { readonly kind: 'mesh'; readonly path: string }
  | { readonly kind: 'field' | 'branch'; readonly path: string; readonly mesh?: string }
  | { readonly kind: 'run'; readonly run: string };

/** The quantities that are not fields by name. */
export const MESH = 'mesh';
export const ESTIMATE = 'estimate';
export const ERROR = 'error';

/** One thing to draw: a field by name or the bare `MESH`, in a record of a branch or a step of a run. */
export interface Subject {
  readonly source: Source;
  readonly frame: number;
  readonly quantity: string;
}

export interface PartInfo {
  readonly name: string;
  readonly tag?: number;
  readonly dimension: number;
}

export interface FieldInfo {
  readonly name: string;
  readonly approximation: string;
  readonly valued: Valued;
  /** What `ViewOptions.component` may be. */
  readonly components: readonly string[];
}

/** What one frame holds. */
export interface Contents {
  readonly meshName: string;
  readonly dimension: number;
  readonly worldDimension: number;
  /** It has no boundary. Only a macro mesh is searched for that. */
  readonly closed?: boolean;
  readonly cells: number;
  readonly vertices: number;
  readonly min: Vec3;
  readonly max: Vec3;
  readonly parts: readonly PartInfo[];
  readonly fields: readonly FieldInfo[];
}

/** A problem as the user has typed it. Files that the text names are sought from `path`, which need not exist. */
export interface Draft {
  readonly path: string;
  readonly text: string;
}

export type Opened =
  /** `origin` says whether the text is a file of the user's, an example, or was made up for a bare mesh. */
  | { readonly kind: 'problem'; readonly text: string; readonly origin: 'file' | 'example' | 'mesh' }
  | {
      readonly kind: 'result';
      readonly source: Source;
      readonly contents: Contents;
      /** The name of a branch's parameter, and its value in each record. */
      readonly series?: { readonly key: string; readonly values: readonly number[] };
      readonly warnings: readonly string[];
    };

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

export interface Example {
  readonly path: string;
  /** Its path below the examples' folder, without the extension. */
  readonly name: string;
  readonly title: string;
}

export interface Preferences {
  readonly theme: Theme | 'auto';
  readonly recent: readonly string[];
  readonly sidebarWidth: number;
  /** Bytes that a solver may use; null leaves it to the session. */
  readonly memoryBudget: number | null;
}

export const DATA_FORMATS = ['field', 'geo', 'branch', 'vtu'] as const;
export type DataFormat = (typeof DATA_FORMATS)[number];

export interface Drawing {
  readonly subject: Subject;
  readonly options: ViewOptions;
  readonly size: Size;
}

export interface Profile {
  readonly distances: Float64Array;
  readonly values: Float64Array;
}

/** Where an export goes, and what it may not overwrite. The answer lists the files that were written. */
interface Target {
  readonly path: string;
  readonly inputs: readonly string[];
}

export type RunCommand =
  { readonly action: 'pause' | 'step' | 'resume' } | { readonly action: 'tighten'; readonly tolerance: number };

export interface Requests {
  welcome(_: null): {
    version: string;
    folder: string;
    examples: Example[];
    preferences: Preferences;
    defaultMemoryBudget: number;
  };
  remember(changes: Partial<Preferences>): void;
  list(_: { folder: string }): { folder: string; entries: { name: string; path: string; folder: boolean }[] };
  open(_: { path: string; mesh?: string }): Opened;
  /** Lets go of everything kept for a source. A run is stopped and its steps are deleted. */
  close(source: Source): void;
  check(draft: Draft): Check;
  /** Gives the text as written: in another folder it names its files by other paths. */
  save(_: { draft: Draft; path: string }): Draft;
  start(_: { run: string; draft: Draft; paused: boolean; memoryBudget: number }): void;
  /** False if the run's solver is gone. */
  steer(_: { run: string; command: RunCommand }): boolean;
  cancel(_: { run: string }): void;
  scene(drawing: Drawing): Scene;
  probe(_: { subject: Subject; options: ViewOptions; pick: Pick }): { point: number[]; cell: number; value: number };
  profile(_: { subject: Subject; options: ViewOptions; from: Vec3; to: Vec3 }): Profile;
  /** The least and greatest drawn value in the frames from `subject.frame` up to `end`. */
  range(_: { subject: Subject; options: ViewOptions; end: number }): [number, number];
  exportImage(_: Drawing & Target & { format: ImageFormat }): string[];
  exportAnimation(_: Drawing & Target & { titles: readonly string[]; framesPerSecond: number }): string[];
  exportData(_: Target & { subject: Subject; format: DataFormat; key: string; values: readonly number[] }): string[];
  exportTable(_: Target & { header: readonly string[]; rows: readonly (number | undefined)[][] }): string[];
  exportText(_: Target & { text: string }): string[];
}

export type Method = keyof Requests;
export type Question<M extends Method> = Parameters<Requests[M]>[0];
export type Answer<M extends Method> = ReturnType<Requests[M]>;

export type RunEvent =
  | { readonly type: 'step'; readonly record: StepRecord; readonly contents: Contents }
  | { readonly type: 'paused' }
  | { readonly type: 'warning'; readonly message: string }
  | { readonly type: 'stopped'; readonly outcome: Outcome }
  | { readonly type: 'failed'; readonly fault: Fault };

export type ToSession = { [M in Method]: { id: number; method: M; question: Question<M> } }[Method];

export type ToWindow =
  | { readonly id: number; readonly answer: unknown }
  | { readonly id: number; readonly fault: Fault }
  | { readonly run: string; readonly event: RunEvent };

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

/** What a browser has to know before it connects. */
export interface ServerStart {
  readonly launch: Launch;
  /** The folder behind the addresses `files/BATCH/NAME`, which take dropped files and give exports. */
  readonly transfers: string;
}
