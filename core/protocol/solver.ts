// The program of a solver process. It runs one problem, and can be killed at any moment.
import { setImmediate } from 'node:timers/promises';
import { loadProblem } from '../problems/load.js';
import type { Run } from '../problems/types.js';
import { toFault } from './fault.js';
import { watchProcess } from './memory.js';
import type { RunCommand, RunEvent } from './messages.js';
import type { Draft } from './problem-check.js';
import { SpoolWriter } from './spool.js';

export interface Assignment {
  readonly draft: Draft;
  /** Stop after the first step. */
  readonly paused: boolean;
  readonly memoryBudget: number;
  readonly folder: string;
}

const tell = (event: RunEvent): Promise<unknown> => new Promise((sent) => process.send?.(event, sent));
const warn = (message: string): void => void tell({ type: 'warning', message });

const commands: RunCommand[] = [];
let wake = (): void => {};

async function follow(run: Run, spool: SpoolWriter, paused: boolean): Promise<never> {
  let allowance = paused ? 1 : Infinity;
  let announced = false;
  for (;;) {
    for (const command of commands.splice(0)) {
      if (command.action === 'tighten') run.continueTo(command.tolerance);
      allowance = { pause: 0, step: 1, resume: Infinity, tighten: Infinity }[command.action];
      announced = false;
    }
    if (allowance > 0) {
      const step = run.next();
      allowance = step === undefined ? 0 : allowance - 1;
      if (step !== undefined) await tell({ type: 'step', record: step.record, contents: spool.add(step) });
      // Commands that came during the step are only delivered in a later turn of the event loop.
      await setImmediate();
    } else if (!announced) {
      announced = true;
      await tell(run.outcome === undefined ? { type: 'paused' } : { type: 'stopped', outcome: run.outcome });
    } else {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  }
}

async function work({ draft, paused, memoryBudget, folder }: Assignment): Promise<void> {
  watchProcess(memoryBudget);
  try {
    const problem = await loadProblem(draft.path, { text: draft.text, warn });
    await follow(problem.start(), new SpoolWriter(folder), paused);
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
