import { loadProblem } from '../../core/problem/load.js';
import type { Outcome, Step, StepRecord } from '../../core/study/types.js';
import { projectPath } from './paths.js';

export type Keys = Record<string, string | number>;

export interface Solved {
  readonly records: StepRecord[];
  readonly last: Step;
  readonly outcome: Outcome;
  readonly warnings: string[];
  readonly messages: string[];
}

/** Runs a file of examples/ with some keys replaced. With `mesh`, the keys are the whole problem, on examples/meshes. */
export async function solveProblem(subject: { example: string } | { mesh: string }, keys: Keys = {}): Promise<Solved> {
  const lines = Object.entries(keys).map(([key, value]) => `${key}: ${value}`);
  const [warnings, messages, records]: [string[], string[], StepRecord[]] = [[], [], []];
  const listeners = { warn: (text: string) => warnings.push(text), inform: (text: string) => messages.push(text) };
  const problem = await ('example' in subject
    ? loadProblem(projectPath('examples', `${subject.example}.dat`), { overrides: lines, ...listeners })
    : loadProblem(projectPath('examples', 'meshes', 'test.dat'), {
        text: [`macro file name: ${subject.mesh.includes('.') ? subject.mesh : `${subject.mesh}.amc`}`, ...lines].join(
          '\n',
        ),
        ...listeners,
      }));
  const run = problem.start();
  let last: Step | undefined;
  for (let step = run.next(); step !== undefined; step = run.next()) {
    records.push(step.record);
    last = step;
    await new Promise(setImmediate);
  }
  return { records, last: last as Step, outcome: run.outcome as Outcome, warnings, messages };
}

/** The keys for solving on a mesh and on that many uniform refinements of it. */
export const uniformly = (first: number, more = 1): Keys => ({
  'global refinements': first,
  'adapt->strategy': 'global',
  'adapt->tolerance': 0,
  'adapt->max_iteration': more,
});

export type Quantity = 'estimate' | 'errorH1' | 'errorL2' | 'errorPressure';

/** The order in h between the last two of a sequence of uniform refinements. */
export function lastOrder(records: readonly StepRecord[], quantity: Quantity): number {
  const [coarse, fine] = records.slice(-2).map((record) => record[quantity] as number);
  return Math.log2(coarse / fine);
}
