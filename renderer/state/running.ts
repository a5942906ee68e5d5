// Starting and steering runs. Only Solve on a resting or edited problem ever gives up finished steps.

import type { Key } from '../../core/physics/key.js';
import { ADAPT } from '../../core/problem/keys/adaptation.js';
import { Values } from '../../core/problem/values.js';
import type { RunCommand } from '../../core/protocol/run-requests.js';
import { ask } from '../host/client.js';
import { choiceOf } from '../problem/catalogue.js';
import { checkProblem, draftOf, setKeys } from './editing.js';
import { messageOf } from './feedback.js';
import { changeLatestRun, discardRun } from './following.js';
import { changeProblem, changeTab, getState, type LatestRun, type ProblemState, tabById } from './store.js';
import { isAlive, isWorking } from './subjects.js';

const numberIn = (values: Values, key: Key): number => Number(values.get(key.name) ?? key.default);

const memoryBudget = (): number => getState().preferences.memoryBudget ?? getState().defaultMemoryBudget;

const problemOf = (id: number): Partial<ProblemState> => tabById(id)?.problem ?? {};

/** Makes a run the tab's own. The one before it ends, and keeps only steps that are on show. */
function adopt(id: number, latestRun: LatestRun): void {
  const { latestRun: old, results } = problemOf(id);
  changeProblem(id, { latestRun, refusal: undefined });
  if (old === undefined || old.run === latestRun.run) return;
  if (old.run === results?.run) ask('cancel', { run: old.run }).catch(() => {});
  else void discardRun(old.run);
}

/** A run that the session has refused has failed. If it was only the connection, the run's true state follows. */
function failWith(id: number, run: string): (error: unknown) => void {
  return (error) => {
    const message = messageOf(error);
    if (problemOf(id).latestRun?.run === run)
      changeLatestRun(id, { state: 'failed', fault: { message, reason: message } });
  };
}

/** Starts from the macro mesh, and pauses after `steps` steps. The old results stay until the first new step has come. */
export async function solve(id: number, steps = Infinity): Promise<void> {
  const before = tabById(id);
  const check = await checkProblem(id);
  if (before === undefined || check === undefined || tabById(id) === undefined) return;
  const [draft, run] = [draftOf(before), crypto.randomUUID()];
  const { text } = draft;
  const { latestRun: old } = problemOf(id);
  // A second click, while the first was being checked.
  if (old?.run !== before.problem?.latestRun?.run && old?.text === text) return;
  if (check.fault) return changeProblem(id, { part: null, refusal: { run, text } });
  const allowance = numberIn(new Values(text, check.included), ADAPT.maxIterations);
  adopt(id, {
    run,
    allowance,
    state: steps === 1 ? 'pausing' : 'running',
    text,
    check,
    since: Date.now(),
    warnings: [],
  });
  changeProblem(id, { part: null });
  changeTab(id, { playing: false });
  await ask('start', { run, draft, steps, memoryBudget: memoryBudget() }).catch(failWith(id, run));
}

function solveAndWatch(id: number, steps?: number): Promise<void> {
  changeTab(id, { frame: null });
  return solve(id, steps);
}

async function steer(id: number, latestRun: LatestRun, command: RunCommand): Promise<void> {
  const state = command.action === 'pause' || command.action === 'step' ? 'pausing' : 'running';
  const since = isWorking(latestRun) ? latestRun.since : Date.now();
  adopt(id, {
    ...latestRun,
    state,
    since,
    outcome: undefined,
    fault: undefined,
    ...(!isAlive(latestRun) && { repeated: undefined }),
  });
  if (command.action !== 'pause') changeTab(id, { frame: null, playing: false });
  await ask('steer', { run: latestRun.run, command, memoryBudget: memoryBudget() }).catch(failWith(id, latestRun.run));
}

/** The run that has made the steps on show, if they are those of the text as it is now. */
function runOfSteps({ latestRun, results, text }: Partial<ProblemState>): LatestRun | undefined {
  if (results === undefined || results.text !== text) return undefined;
  if (latestRun?.run === results.run) return latestRun;
  const { run, check, allowance } = results;
  return { run, text, check, allowance, state: 'cancelled', since: 0, warnings: [] };
}

/** The run that Resume goes on with: a paused one, or one that was cancelled or has failed after some steps. */
export function resumable(problem: Partial<ProblemState>): LatestRun | undefined {
  if (isAlive(problem.latestRun)) return problem.latestRun?.state === 'running' ? undefined : problem.latestRun;
  const latestRun = runOfSteps(problem);
  return latestRun?.state === 'stopped' ? undefined : latestRun;
}

/** Whether the run at work is that of the text as it is now. */
export const isSolving = ({ latestRun, text }: ProblemState): boolean =>
  isWorking(latestRun) && latestRun?.text === text;

/** Solve, for a user: a run that is only paused need not start again. */
export function solveOrGoOn(id: number): Promise<void> {
  const { latestRun, text } = problemOf(id);
  return latestRun?.state === 'paused' && latestRun.text === text
    ? steer(id, latestRun, { action: 'resume' })
    : solveAndWatch(id);
}

export async function pauseOrResume(id: number): Promise<void> {
  const problem = problemOf(id);
  const resting = resumable(problem);
  if (resting) await steer(id, resting, { action: 'resume' });
  else if (problem.latestRun?.state === 'running') await steer(id, problem.latestRun, { action: 'pause' });
}

/** A run that is done has no next step. */
export const canStep = (problem: ProblemState): boolean =>
  !isWorking(problem.latestRun) && runOfSteps(problem)?.state !== 'stopped';

export async function oneStep(id: number): Promise<void> {
  const latestRun = resumable(problemOf(id));
  await (latestRun ? steer(id, latestRun, { action: 'step' }) : solveAndWatch(id, 1));
}

/** A tolerance that asks for clearly more than has been reached, in round figures. */
export function tighterTolerance(id: number): number | undefined {
  const problem = problemOf(id);
  const last = problem.results?.records.at(-1);
  const { state, outcome } = runOfSteps(problem) ?? {};
  const final = /^(end_time|no_adaptation|resolution|rounding)$/.test(outcome?.stopReason ?? '');
  if (state !== 'stopped' || last === undefined || final || last.time !== undefined) return undefined;
  const reached = Math.abs(last.goalEstimate ?? last.estimate);
  return reached > 0 ? Number((reached / 4).toPrecision(1)) : undefined;
}

/** Whether the marking depends on the tolerance, so that another one gives other steps from the start. */
export function startsAgain({ text, check }: LatestRun): boolean {
  return ['equidistribution', 'gers'].includes(choiceOf(new Values(text, check.included), ADAPT.strategy));
}

/** Goes on from the last mesh, and edits the text so that solving it afresh takes the same steps. */
export async function tighten(id: number): Promise<void> {
  const { latestRun, results } = problemOf(id);
  const tolerance = tighterTolerance(id);
  if (latestRun === undefined || results === undefined || tolerance === undefined) return;
  const values = new Values(latestRun.text, latestRun.check.included);
  const { dofs, iteration } = results.records[results.records.length - 1];
  setKeys(id, {
    'adapt->tolerance': tolerance.toExponential(),
    ...(dofs >= numberIn(values, ADAPT.maxDofs) && { 'adapt->max_dofs': String(4 * dofs) }),
    ...(latestRun.allowance > 0 && { 'adapt->max_iteration': String(iteration + latestRun.allowance) }),
  });
  if (startsAgain(latestRun)) return solveAndWatch(id);
  const { text = '' } = problemOf(id);
  changeProblem(id, { results: { ...results, text } });
  await steer(id, { ...latestRun, text }, { action: 'tighten', tolerance });
}

export async function cancel(id: number): Promise<void> {
  const { latestRun } = problemOf(id);
  if (latestRun === undefined) return;
  changeLatestRun(id, { state: 'cancelled' });
  await ask('cancel', { run: latestRun.run });
}
