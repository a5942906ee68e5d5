import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { formatBytes, OVER_BUDGET } from './memory.js';
import type { Question, RunCommand, RunEvent } from './messages.js';
import type { Assignment } from './solver.js';

interface Solver {
  readonly child: ChildProcess;
  /** Its loop has stopped, and it stays only in case the user wants to go on. */
  finished: boolean;
}

function causeOfDeath(errors: string, status: number | null, signal: string | null, budget: number): string {
  if (errors.includes(OVER_BUDGET)) {
    return `the solver was stopped at its memory budget of ${formatBytes(budget)}; raise the budget in the settings, or ask for fewer unknowns`;
  }
  const hint = signal === 'SIGKILL' || /out of memory/i.test(errors) ? ', perhaps for lack of memory' : '';
  return `the solver process ended unexpectedly (${signal ?? `status ${status}`})${hint}`;
}

/** The solver processes of one window. */
export class Runs {
  private readonly solvers = new Map<string, Solver>();

  constructor(
    private readonly solverScript: string,
    private readonly scratch: string,
    private readonly emit: (run: string, event: RunEvent) => void,
  ) {}

  folderOf(run: string): string {
    if (!/^[\w-]+$/.test(run)) throw new Error(`"${run}" is not the name of a run`);
    return join(this.scratch, `run-${run}`);
  }

  start({ run, ...task }: Question<'start'>): void {
    for (const [other, { finished }] of this.solvers) if (finished) void this.cancel(other);
    if (this.solvers.has(run)) throw new Error(`the run "${run}" has started already`);
    const assignment: Assignment = { ...task, folder: this.folderOf(run) };
    const child = fork(this.solverScript, {
      execArgv: [],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    const solver = { child, finished: false };
    this.solvers.set(run, solver);
    const fail = (message: string) => {
      if (this.solvers.delete(run) && !solver.finished) {
        this.emit(run, { type: 'failed', fault: { message, reason: message } });
      }
    };
    let errors = '';
    child.stderr?.on('data', (chunk) => {
      errors = (errors + chunk).slice(-4000);
    });
    child.on('message', (event: RunEvent) => {
      if (!this.solvers.has(run)) return;
      if (event.type === 'stopped') solver.finished = true;
      if (event.type === 'failed') this.solvers.delete(run);
      this.emit(run, event);
    });
    child.on('error', (error) => fail(`the solver process cannot be reached: ${error.message}`));
    child.on('close', (status, signal) => fail(causeOfDeath(errors, status, signal, task.memoryBudget)));
    child.send(assignment);
  }

  steer(run: string, command: RunCommand): boolean {
    const solver = this.solvers.get(run);
    if (solver === undefined) return false;
    if (command.action === 'tighten') solver.finished = false;
    solver.child.send(command);
    return true;
  }

  /** Kills the solver, since a kernel call cannot be interrupted. The steps so far stay. */
  async cancel(run: string): Promise<void> {
    const child = this.solvers.get(run)?.child;
    this.solvers.delete(run);
    if (child?.kill('SIGKILL')) await once(child, 'close');
  }

  async discard(run: string): Promise<void> {
    await this.cancel(run);
    await rm(this.folderOf(run), { recursive: true, force: true });
  }

  async cancelAll(): Promise<void> {
    await Promise.all([...this.solvers.keys()].map((run) => this.cancel(run)));
  }
}
