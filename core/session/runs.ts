// Starts, steers and ends the processes that solve.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { explainFileError } from '../formats/files.js';
import type { Answer, Question } from '../protocol/messages.js';
import type { RunEvent, RunStatus } from '../protocol/run-requests.js';
import { formatBytes, OVER_BUDGET } from './memory.js';
import type { Assignment, Recipe, Report } from './solver.js';
import { storedSteps } from './spool.js';

interface Solver {
  readonly child: ChildProcess;
  /** The number of commands that it has been sent. */
  sent: number;
  /** Its memory, once its loop has stopped. It then stays only in case the user wants to go on. */
  idleBytes?: number;
}

/** How many solvers may stay idle beside a working one, and in what share of its memory budget. */
const IDLE = { solvers: 4, share: 0.25 };

function causeOfDeath(errors: string, status: number | null, signal: string | null, budget: number): string {
  if (errors.includes(OVER_BUDGET)) {
    return `the solver was stopped at its memory budget of ${formatBytes(budget)}; raise the budget in the settings, or ask for fewer unknowns`;
  }
  const hint = signal === 'SIGKILL' || /out of memory/i.test(errors) ? ', perhaps for lack of memory' : '';
  return `the solver process ended unexpectedly (${signal ?? `status ${status}`})${hint}`;
}

/** The runs of a workbench. They go on whether or not a window listens. */
export class Runs {
  readonly listeners = new Set<(run: string, event: RunEvent) => void>();
  private readonly solvers = new Map<string, Solver>();
  private readonly statuses = new Map<string, RunStatus>();

  constructor(
    private readonly solverScript: string,
    private readonly scratch: string,
  ) {}

  folderOf(run: string): string {
    if (!/^[\w-]+$/.test(run)) throw new Error(`"${run}" is not the name of a run`);
    return join(this.scratch, `run-${run}`);
  }

  private emit(run: string, event: RunEvent): void {
    for (const listener of this.listeners) listener(run, event);
  }

  private enter(run: string, state: RunStatus['state'], details: Partial<RunStatus> = {}): void {
    const status = { state, warnings: this.statuses.get(run)?.warnings ?? [], ...details };
    this.statuses.set(run, status);
    this.emit(run, { status });
  }

  private recipeFile(run: string): string {
    return join(this.folderOf(run), 'recipe.json');
  }

  private writeRecipe(run: string, recipe: Recipe): void {
    const path = this.recipeFile(run);
    try {
      mkdirSync(this.folderOf(run), { recursive: true });
      writeFileSync(`${path}.part`, JSON.stringify(recipe));
      renameSync(`${path}.part`, path);
    } catch (error) {
      throw explainFileError(error, 'write', path);
    }
  }

  /** Ends idle solvers, the oldest first, until the rest leave room for one that works. */
  private makeRoom(budget: number): void {
    let [count, bytes] = [0, 0];
    for (const [run, { idleBytes }] of [...this.solvers].reverse()) {
      if (idleBytes === undefined) continue;
      if (count < IDLE.solvers && bytes + idleBytes <= IDLE.share * budget)
        [count, bytes] = [count + 1, bytes + idleBytes];
      else void this.kill(run);
    }
  }

  private hear(run: string, solver: Solver, report: Report): void {
    if (report.type === 'step') this.emit(run, { steps: report.steps });
    else if (report.type === 'warning') {
      const status = this.statuses.get(run);
      if (status?.warnings.includes(report.message) !== false) return;
      this.enter(run, status.state, { ...status, warnings: [...status.warnings, report.message] });
    } else if (report.type === 'failed') {
      this.solvers.delete(run);
      this.enter(run, 'failed', { fault: report.fault });
    } else if (report.heeded === solver.sent) {
      if (report.outcome) solver.idleBytes = report.bytes;
      this.enter(run, report.outcome ? 'stopped' : 'paused', { outcome: report.outcome });
    }
  }

  private launch(run: string, assignment: Assignment): void {
    const child = fork(this.solverScript, {
      execArgv: [],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    const solver: Solver = { child, sent: 0 };
    this.solvers.set(run, solver);
    const isCurrent = () => this.solvers.get(run) === solver;
    const fail = (message: string) => {
      if (!isCurrent()) return;
      void this.kill(run);
      if (solver.idleBytes === undefined) this.enter(run, 'failed', { fault: { message, reason: message } });
    };
    let errors = '';
    child.stderr?.on('data', (chunk) => {
      errors = (errors + chunk).slice(-4000);
    });
    child.on('message', (report: Report) => isCurrent() && this.hear(run, solver, report));
    child.on('error', (error) => fail(`the solver process cannot be reached: ${error.message}`));
    child.on('close', (status, signal) => fail(causeOfDeath(errors, status, signal, assignment.memoryBudget)));
    child.send(assignment);
  }

  start({ run, draft, steps, memoryBudget }: Question<'start'>): void {
    if (existsSync(this.recipeFile(run))) throw new Error(`the run "${run}" has started already`);
    const recipe = { draft, tolerances: [] };
    this.writeRecipe(run, recipe);
    this.makeRoom(memoryBudget);
    this.launch(run, { ...recipe, steps, memoryBudget, folder: this.folderOf(run) });
    this.enter(run, steps === 1 ? 'pausing' : 'running');
  }

  steer({ run, command, memoryBudget }: Question<'steer'>): void {
    if (!existsSync(this.recipeFile(run))) throw new Error('the steps of this run are gone; solve the problem again');
    const { action } = command;
    if (action === 'pause' && this.statuses.get(run)?.state !== 'running') return;
    let recipe = JSON.parse(readFileSync(this.recipeFile(run), 'utf8')) as Recipe;
    if (command.action === 'tighten') {
      recipe = { ...recipe, tolerances: [...recipe.tolerances, command.tolerance] };
      this.writeRecipe(run, recipe);
    }
    const solver = this.solvers.get(run);
    if (solver !== undefined) {
      [solver.idleBytes, solver.sent] = [undefined, solver.sent + 1];
      solver.child.send(command);
    } else {
      const steps = action === 'step' ? 1 : Infinity;
      this.launch(run, { ...recipe, steps, memoryBudget, folder: this.folderOf(run) });
    }
    this.makeRoom(memoryBudget);
    this.enter(run, action === 'pause' || action === 'step' ? 'pausing' : 'running');
  }

  follow({ run, first }: Question<'follow'>): Answer<'follow'> {
    if (!existsSync(this.recipeFile(run))) return null;
    return { steps: storedSteps(this.folderOf(run), first), status: this.statuses.get(run) };
  }

  /** A kernel call cannot be interrupted, so there is no gentler way. */
  private async kill(run: string): Promise<void> {
    const child = this.solvers.get(run)?.child;
    this.solvers.delete(run);
    if (child?.kill('SIGKILL')) await once(child, 'close').catch(() => {});
  }

  /** The steps so far stay. */
  cancel(run: string): Promise<void> {
    const solver = this.solvers.get(run);
    if (solver !== undefined && solver.idleBytes === undefined) this.enter(run, 'cancelled');
    return this.kill(run);
  }

  async discard(run: string): Promise<void> {
    this.statuses.delete(run);
    await this.kill(run);
    await rm(this.folderOf(run), { recursive: true, force: true });
  }

  async end(): Promise<void> {
    await Promise.all([...this.solvers.keys()].map((run) => this.kill(run)));
  }
}
