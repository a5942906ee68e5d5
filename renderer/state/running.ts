import type { RunCommand, RunEvent } from '../../core/protocol/messages.js';
import { Values } from '../../core/protocol/values.js';
import { ask, LOST } from '../host/client.js';
import { choiceOf, describeKey } from '../problem/catalogue.js';
import { checkProblem, draftOf, setKeys } from './editing.js';
import { changeProblem, changeTab, getState, type Job, tabById } from './store.js';
import { isAlive } from './subjects.js';

const numberIn = (values: Values, key: string): number =>
  Number(values.get(key) ?? describeKey(key, 'elliptic')?.default);

function changeJob(id: number, changes: Partial<Job>): void {
  const job = tabById(id)?.problem?.job;
  if (job !== undefined) changeProblem(id, { job: { ...job, ...changes } });
}

/** Starts from the macro mesh. The old results stay until the first new step has come. */
export async function solve(id: number, paused = false): Promise<void> {
  const before = tabById(id);
  const check = await checkProblem(id);
  const tab = tabById(id);
  if (before === undefined || check === undefined || tab?.problem === undefined) return;
  const { job: old, results } = tab.problem;
  const [draft, run] = [draftOf(before), crypto.randomUUID()];
  const allowance = numberIn(new Values(draft.text, check.included), 'adapt->max_iteration');
  const job: Job = {
    run,
    allowance,
    state: paused ? 'pausing' : 'running',
    text: draft.text,
    check,
    since: Date.now(),
    warnings: [],
  };
  changeProblem(id, { part: null, job: check.fault ? { ...job, state: 'failed', fault: check.fault } : job });
  changeTab(id, { playing: false });
  const { preferences, defaultMemoryBudget } = getState();
  const memoryBudget = preferences.memoryBudget ?? defaultMemoryBudget;
  await Promise.all([
    old && (old.run === results?.run ? ask('cancel', { run: old.run }) : ask('close', { kind: 'run', run: old.run })),
    check.fault ?? ask('start', { run, draft, paused, memoryBudget }),
  ]);
}

function steer(id: number, job: Job, command: RunCommand, state: Job['state']): Promise<boolean> {
  changeJob(id, { state, outcome: undefined, since: job.state === 'running' ? job.since : Date.now() });
  if (command.action !== 'pause') changeTab(id, { frame: null, playing: false });
  return ask('steer', { run: job.run, command });
}

export async function pauseOrResume(id: number): Promise<void> {
  const job = tabById(id)?.problem?.job;
  if (job?.state === 'running') await steer(id, job, { action: 'pause' }, 'pausing');
  else if (job && isAlive(job)) await steer(id, job, { action: 'resume' }, 'running');
}

export async function oneStep(id: number): Promise<void> {
  const job = tabById(id)?.problem?.job;
  if (job?.state === 'paused') await steer(id, job, { action: 'step' }, 'pausing');
  else await solve(id, true);
}

/** A tolerance that asks for clearly more than has been reached, in round figures. */
export function tighterTolerance(id: number): number | undefined {
  const { job, results } = tabById(id)?.problem ?? {};
  const last = results?.records.at(-1);
  const final = /^(end_time|no_adaptation|resolution)$/.test(job?.outcome?.stopReason ?? '');
  if (job?.state !== 'stopped' || last === undefined || final || last.time !== undefined) return undefined;
  const reached = Math.abs(last.goalEstimate ?? last.estimate);
  return reached > 0 ? Number((reached / 4).toPrecision(1)) : undefined;
}

/**
 * Goes on from the last mesh, and edits the text so that solving it afresh takes the same steps. Where that cannot be,
 * because the problem has changed, its marking depends on the tolerance or its solver is gone, it starts again.
 */
export async function tighten(id: number): Promise<void> {
  const { job, text: before, results } = tabById(id)?.problem ?? {};
  const tolerance = tighterTolerance(id);
  if (job === undefined || results === undefined || tolerance === undefined) return;
  const values = new Values(before ?? '', job.check.included);
  const { dofs, iteration } = results.records[results.records.length - 1];
  setKeys(id, {
    'adapt->tolerance': tolerance.toExponential(),
    ...(dofs >= numberIn(values, 'adapt->max_dofs') && { 'adapt->max_dofs': String(4 * dofs) }),
    ...(job.allowance > 0 && { 'adapt->max_iteration': String(iteration + job.allowance) }),
  });
  const text = tabById(id)?.problem?.text ?? '';
  const strategy = choiceOf(values, 'adapt->strategy', 'elliptic');
  if (job.text !== before || strategy === 'equidistribution' || strategy === 'gers') return solve(id);
  changeProblem(id, { job: { ...job, text }, results: { ...results, text } });
  if (!(await steer(id, job, { action: 'tighten', tolerance }, 'running'))) await solve(id);
}

export async function cancel(id: number): Promise<void> {
  applyGathered();
  const job = tabById(id)?.problem?.job;
  if (job === undefined) return;
  changeJob(id, { state: 'cancelled' });
  await ask('cancel', { run: job.run });
}

function applyEvent(run: string, event: RunEvent): void {
  const tab = getState().tabs.find(({ problem }) => problem?.job?.run === run);
  const { job, results } = tab?.problem ?? {};
  if (tab === undefined || job === undefined || !isAlive(job)) return;
  if (event.type === 'step') {
    const first = results?.run !== run;
    const records = [...(first ? [] : (results?.records ?? [])), event.record];
    changeProblem(tab.id, { results: { run, text: job.text, check: job.check, records, contents: event.contents } });
    if (first && results !== undefined) {
      changeTab(tab.id, { frame: null });
      ask('close', { kind: 'run', run: results.run }).catch(() => {});
    }
  } else if (event.type === 'warning') changeJob(tab.id, { warnings: [...new Set([...job.warnings, event.message])] });
  else if (event.type === 'stopped') changeJob(tab.id, { state: 'stopped', outcome: event.outcome });
  else if (event.type === 'failed') changeJob(tab.id, { state: 'failed', fault: event.fault });
  else if (job.state === 'pausing') changeJob(tab.id, { state: 'paused' });
}

/** Milliseconds over which steps are gathered: a small problem makes hundreds a second. */
const GATHERING = 80;
const gathered: [string, RunEvent][] = [];

function applyGathered(): void {
  for (const [run, event] of gathered.splice(0)) applyEvent(run, event);
}

export function followRun(run: string, event: RunEvent): void {
  gathered.push([run, event]);
  if (event.type === 'step' || event.type === 'warning') {
    if (gathered.length === 1) setTimeout(applyGathered, GATHERING);
  } else applyGathered();
}

/** Solvers end with their session. */
export function abandonRuns(): void {
  applyGathered();
  for (const { id, problem } of getState().tabs) {
    if (isAlive(problem?.job)) changeJob(id, { state: 'failed', fault: { message: LOST, reason: LOST } });
  }
}
