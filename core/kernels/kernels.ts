/** The interface of the kernels, and the choice between the addon and its twin. */
import { availableParallelism } from 'node:os';
import { ComputationError, InputError } from '../base/errors.js';
import { loadAddon } from './addon.js';
import type { Csr } from './csr.js';
import type { Equilibrated, Equilibration, SampleFit } from './equilibrate.js';
import * as equilibrateTwin from './equilibrate-twin.js';
import type { MatrixAssembly, SampleJob, SidePairing, VectorAssembly } from './jobs.js';
import * as jobsTwin from './jobs-twin.js';
import { bisect, halveEveryEdge } from './mesh/bisect-twin.js';
import { carry } from './mesh/carry-twin.js';
import { sidesWithin } from './mesh/sides-twin.js';
import type { EdgeNumbering, MeshKernels } from './mesh-tasks.js';
import * as solveTwin from './solve/twin.js';
import type { SolveKernels } from './solve-task.js';

export type Backend = 'native' | 'js';

/** The loops over cells and unknowns. The addon and its TypeScript twin both implement every call. */
export interface Kernels extends MeshKernels, SolveKernels {
  setThreads(count: number): void;
  /** Each output at each point of each item. */
  sample(job: SampleJob): { values: Float64Array };
  assembleVector(assembly: VectorAssembly): void;
  assembleMatrix(assembly: MatrixAssembly): Csr;
  /** Returns the number of sides. */
  pairSides(pairing: SidePairing): number;
  /** The sum of some values, and the largest of them and 0. */
  summarise(request: { values: Float64Array }): { sum: number; largest: number };
  /** Frees an array's memory now, without waiting for the garbage collector. Every view of it becomes empty. */
  release(request: { array: Float64Array | Int32Array }): void;
  fitSamples(fit: SampleFit): void;
  equilibrate(task: Equilibration): Equilibrated;
}

/** The addon also has faster ways to do what their callers can do without it. */
interface Addon extends Kernels {
  /** For `allocate`. */
  newBytes(request: { size: number }): Uint8Array<ArrayBuffer>;
  /** The commonest case of core/mesh/numbering.ts. */
  numberNodes(task: EdgeNumbering): { nodes: Int32Array; nodeCount: number };
}

const twin: Kernels = {
  setThreads: () => {},
  release: () => {},
  bisect,
  halveEveryEdge,
  sidesWithin,
  carry,
  ...jobsTwin,
  ...equilibrateTwin,
  ...solveTwin,
};

let active: Kernels | undefined;
let threads = availableParallelism();

function addon(): Addon {
  const native = loadAddon() as Addon;
  native.setThreads(threads);
  return native;
}

const firstLine = (error: unknown): string => (error as Error).message.split('\n')[0];

/** The kernels in use: the addon, unless `configure` chose the twin or the addon fails to load. */
export function kernels(): Kernels {
  if (active !== undefined) return active;
  try {
    active = addon();
  } catch (error) {
    const cure =
      'To compile it, install CMake and a C++ compiler and run: npm rebuild residua (in a checkout: npm run build:native)';
    process.emitWarning(
      `Using the much slower JavaScript kernels: the addon did not load, as ${firstLine(error)}. ${cure}`,
    );
    active = twin;
  }
  return active;
}

/** The addon, if it is in use already. This never loads it, which a command that only reads a file need not wait for. */
export function loadedAddon(): Addon | undefined {
  return active === twin ? undefined : (active as Addon | undefined);
}

export function backend(): Backend {
  return kernels() === twin ? 'js' : 'native';
}

/** Chooses the backend and the addon's number of threads, for the calling thread. */
export function configure(options: { backend?: Backend; threads?: number }): void {
  if (options.threads !== undefined) {
    if (!Number.isInteger(options.threads) || options.threads < 1) {
      throw new InputError(`the number of threads must be a positive integer, found ${options.threads}`);
    }
    threads = options.threads;
    active?.setThreads(threads);
  }
  if (options.backend === 'js') {
    active = twin;
  } else if (options.backend === 'native') {
    try {
      active = addon();
    } catch (error) {
      throw new ComputationError(`the addon did not load, as ${firstLine(error)}`);
    }
  } else if (options.backend !== undefined) {
    throw new InputError(`the backend must be native or js, found ${options.backend}`);
  }
}
