/**
 * The addon's twins of this layer's long loops. In JavaScript they are fast once the engine has compiled them, but
 * most runs are over by then.
 */
import type { Carriage } from './forest/carry.js';
import type { Leaves, Tree } from './forest/leaves.js';
import type { EdgeNumbering } from './numbering.js';

/** The arrays that refinement replaces. */
type Refined = Omit<Leaves, 'dimension' | 'worldDimension' | 'macroTypes'>;

export interface MeshLoops {
  /** Returns the number of nodes. */
  numberNodes(task: EdgeNumbering): number;
  /** Fills `nodes` with the numbers from `first` on. */
  countUp(task: { nodes: Int32Array; first: number }): void;
  halveEveryEdge(task: { leaves: Leaves }): Refined;
  /** For leaves with no glued walls. `expected` is a guess at the bisections. Undefined past `limit` leaves. */
  bisect(task: { leaves: Leaves; marks: Int8Array; expected: number; limit: number }): Refined | undefined;
  sidesWithin(task: { tree: Tree; starts: Int32Array; sides: Int32Array }): Int32Array;
  carry(task: Carriage): void;
}

/** The kernels fill this in, since this layer knows nothing of the addon. */
export const addonLoops: {
  /** Undefined until the addon is in use. Reading a file must not load it. */
  loaded: MeshLoops | undefined;
  /** Loads the addon, unless the user chose the twins. */
  load(): MeshLoops | undefined;
} = { loaded: undefined, load: () => undefined };
