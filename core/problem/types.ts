/** What a loaded parameter file shows of itself. */
import type { Mesh } from '../mesh/mesh.js';
import type { ProblemKind } from '../physics/classes.js';
import type { Run } from '../study/types.js';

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
