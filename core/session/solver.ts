// The program of a solver process. It runs one problem, and can be killed at any moment.
import { setImmediate } from 'node:timers/promises';
import { ComputationError } from '../base/errors.js';
import { loadProblem } from '../problem/load.js';
import type { Draft, Fault } from '../protocol/problem-check.js';
import type { RunCommand, Steps } from '../protocol/run-requests.js';
import type { Outcome, Run, Step } from '../study/types.js';
import { toFault } from './fault.js';
import { watchProcess } from './memory.js';
import { SpoolWriter, storedSteps } from './spool.js';

/** All that decides the steps of a run. They are the same to the bit each time, so a lost solver can be rebuilt. */
export interface Recipe {
  readonly draft: Draft;
  /** Those to which the run has been continued, one after another. */
  readonly tolerances: readonly number[];
}

export interface Assignment extends Recipe {
  /** How many new steps to make before pausing. */
  readonly steps: number;
  readonly memoryBudget: number;
  readonly folder: string;
}

export type Report =
  | { readonly type: 'step'; readonly steps: Steps }
  | { readonly type: 'warning'; readonly message: string }
  /** Paused, or with an outcome stopped, after heeding so many commands. */
  | { readonly type: 'resting'; readonly heeded: number; readonly outcome?: Outcome; readonly bytes: number }
  | { readonly type: 'failed'; readonly fault: Fault };

const CHANGED =
  'the run cannot go on, since its mesh or an included file has changed after its steps were made; solve it again';

const tell = (report: Report): Promise<unknown> => new Promise((sent) => process.send?.(report, sent));
const warn = (message: string): void => void tell({ type: 'warning', message });

const commands: RunCommand[] = [];
let wake = (): void => {};

function nextStep(run: Run, tolerances: number[]): Step | undefined {
  for (;;) {
    const step = run.next();
    const tolerance = step === undefined ? tolerances.shift() : undefined;
    if (tolerance === undefined) return step;
    run.continueTo(tolerance);
  }
}

async function follow(run: Run, { folder, steps, ...recipe }: Assignment): Promise<never> {
  const spool = new SpoolWriter(folder);
  const known = storedSteps(folder, 0);
  const tolerances = [...recipe.tolerances];
  let [allowance, index, heeded, announced] = [steps, 0, 0, false];
  for (;;) {
    for (const command of commands.slice(heeded)) {
      if (command.action === 'tighten') tolerances.push(command.tolerance);
      allowance = { pause: 0, step: 1, resume: Infinity, tighten: Infinity }[command.action];
      [heeded, announced] = [heeded + 1, false];
    }
    if (allowance > 0) {
      const step = nextStep(run, tolerances);
      const old = known?.records[index];
      if (known && old) {
        if (step?.record.dofs !== old.dofs || !Object.is(step.record.estimate, old.estimate))
          throw new ComputationError(CHANGED);
        await tell({ type: 'step', steps: { first: index++, records: [old], contents: known.contents } });
      } else if (step !== undefined) {
        const contents = spool.add(index, step);
        allowance--;
        await tell({ type: 'step', steps: { first: index++, records: [step.record], contents } });
      } else allowance = 0;
      // Commands that came during the step are only delivered in a later turn of the event loop.
      await setImmediate();
    } else if (!announced) {
      announced = true;
      const outcome = tolerances.length === 0 ? run.outcome : undefined;
      await tell({ type: 'resting', heeded, outcome, bytes: process.memoryUsage.rss() });
    } else {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  }
}

async function work(assignment: Assignment): Promise<void> {
  const { draft, memoryBudget } = assignment;
  watchProcess(memoryBudget);
  try {
    const problem = await loadProblem(draft.path, { text: draft.text, warn });
    await follow(problem.start(), assignment);
  } catch (error) {
    await tell({ type: 'failed', fault: toFault(error) });
    process.exit(1);
  }
}

process.on('warning', (warning) => warn(warning.message));
process.on('disconnect', () => process.exit());
process.on('message', (message: Assignment | RunCommand) => {
  if ('draft' in message) void work(message);
  else commands.push(message);
  wake();
});
