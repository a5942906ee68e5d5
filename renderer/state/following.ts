// Takes in what the session says of its runs.
import type { RunEvent, RunStatus, Steps } from '../../core/protocol/run-requests.js';
import { ask, LOST } from '../host/client.js';
import { changeProblem, getState, type Job, type Results, tabById } from './store.js';
import { isAlive } from './subjects.js';

export function changeJob(id: number, changes: Partial<Job>): void {
  const job = tabById(id)?.problem?.job;
  if (job !== undefined) changeProblem(id, { job: { ...job, ...changes } });
}

/** Deletes a run's steps. If the session cannot be told, they go when it ends. */
export const discardRun = (run: string): Promise<void> => ask('close', { kind: 'run', run }).catch(() => {});

/** The first step of a job replaces the results of the one before. Steps after a gap are left to `catchUp`. */
function addSteps(id: number, { first, records, contents }: Steps): void {
  const { job, results } = tabById(id)?.problem ?? {};
  if (job === undefined) return;
  const { run, text, check, allowance } = job;
  const known = results?.run === run ? results.records : [];
  const end = first + records.length;
  if (first > known.length) return;
  if (end <= known.length) {
    changeJob(id, { repeated: end < known.length ? end : undefined });
    return;
  }
  changeProblem(id, {
    results: { run, text, check, allowance, records: [...known.slice(0, first), ...records], contents },
  });
  if (results !== undefined && results.run !== run) void discardRun(results.run);
}

function setStatus(id: number, status: RunStatus): void {
  const job = tabById(id)?.problem?.job;
  const dismissed = status.state === job?.state && job.dismissed;
  changeJob(id, { outcome: undefined, fault: undefined, ...status, dismissed });
}

/** Milliseconds over which steps are gathered: a small problem makes hundreds a second. */
const GATHERING = 80;
const gathered: [string, RunEvent][] = [];

function applyGathered(): void {
  for (const [run, event] of gathered.splice(0)) {
    const tab = getState().tabs.find(({ problem }) => problem?.job?.run === run);
    if (tab === undefined) continue;
    if ('steps' in event) addSteps(tab.id, event.steps);
    else setStatus(tab.id, event.status);
  }
}

export function followRun(run: string, event: RunEvent): void {
  gathered.push([run, event]);
  if ('status' in event) applyGathered();
  else if (gathered.length === 1) setTimeout(applyGathered, GATHERING);
}

/** For a job whose solver has ended with the process that watched it. */
export function abandonJob(id: number): void {
  applyGathered();
  if (isAlive(tabById(id)?.problem?.job)) changeJob(id, { state: 'failed', fault: { message: LOST, reason: LOST } });
}

/** Asks what a tab's job has done while the window was not listening. False if the session does not know the job. */
export async function catchUp(id: number): Promise<boolean> {
  const { job, results } = tabById(id)?.problem ?? {};
  if (job === undefined) return false;
  const news = await ask('follow', { run: job.run, first: results?.run === job.run ? results.records.length : 0 });
  if (tabById(id)?.problem?.job?.run !== job.run) return true;
  if (news?.steps) addSteps(id, news.steps);
  applyGathered();
  if (news?.status) setStatus(id, news.status);
  else abandonJob(id);
  return news !== null;
}

/** Fetches the steps of an earlier job than the latest. */
export async function recallResults(id: number, earlier: Omit<Results, 'records' | 'contents'>): Promise<void> {
  const steps = (await ask('follow', { run: earlier.run, first: 0 }))?.steps;
  if (steps) changeProblem(id, { results: { ...earlier, records: steps.records, contents: steps.contents } });
}
