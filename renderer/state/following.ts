// Takes in what the session says of its runs.
import type { RunEvent, RunStatus, Steps } from '../../core/protocol/run-requests.js';
import { ask, LOST } from '../host/client.js';
import { changeProblem, getState, type LatestRun, type Results, tabById } from './store.js';
import { isAlive } from './subjects.js';

export function changeLatestRun(id: number, changes: Partial<LatestRun>): void {
  const latestRun = tabById(id)?.problem?.latestRun;
  if (latestRun !== undefined) changeProblem(id, { latestRun: { ...latestRun, ...changes } });
}

/** Deletes a run's steps. If the session cannot be told, they go when it ends. */
export const discardRun = (run: string): Promise<void> => ask('close', { kind: 'run', run }).catch(() => {});

/** The first step of a run replaces the results of the one before. Steps after a gap are left to `catchUp`. */
function addSteps(id: number, { first, records, contents }: Steps): void {
  const { latestRun, results } = tabById(id)?.problem ?? {};
  if (latestRun === undefined) return;
  const { run, text, check, allowance } = latestRun;
  const known = results?.run === run ? results.records : [];
  const end = first + records.length;
  if (first > known.length) return;
  if (end <= known.length) {
    changeLatestRun(id, { repeated: end < known.length ? end : undefined });
    return;
  }
  changeProblem(id, {
    results: { run, text, check, allowance, records: [...known.slice(0, first), ...records], contents },
  });
  if (results !== undefined && results.run !== run) void discardRun(results.run);
}

function setStatus(id: number, status: RunStatus): void {
  const latestRun = tabById(id)?.problem?.latestRun;
  const dismissed = status.state === latestRun?.state && latestRun.dismissed;
  changeLatestRun(id, { outcome: undefined, fault: undefined, ...status, dismissed });
}

/** Milliseconds over which steps are gathered: a small problem makes hundreds a second. */
const GATHERING = 80;
const gathered: [string, RunEvent][] = [];

function applyGathered(): void {
  for (const [run, event] of gathered.splice(0)) {
    const tab = getState().tabs.find(({ problem }) => problem?.latestRun?.run === run);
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

/** For a run whose solver has ended with the process that watched it. */
export function abandonRun(id: number): void {
  applyGathered();
  if (isAlive(tabById(id)?.problem?.latestRun))
    changeLatestRun(id, { state: 'failed', fault: { message: LOST, reason: LOST } });
}

/** Asks what a tab's run has done while the window was not listening. False if the session does not know the run. */
export async function catchUp(id: number): Promise<boolean> {
  const { latestRun, results } = tabById(id)?.problem ?? {};
  if (latestRun === undefined) return false;
  const news = await ask('follow', {
    run: latestRun.run,
    first: results?.run === latestRun.run ? results.records.length : 0,
  });
  if (tabById(id)?.problem?.latestRun?.run !== latestRun.run) return true;
  if (news?.steps) addSteps(id, news.steps);
  applyGathered();
  if (news?.status) setStatus(id, news.status);
  else abandonRun(id);
  return news !== null;
}

/** Fetches the steps of an earlier run than the latest. */
export async function recallResults(id: number, earlier: Omit<Results, 'records' | 'contents'>): Promise<void> {
  const steps = (await ask('follow', { run: earlier.run, first: 0 }))?.steps;
  if (steps) changeProblem(id, { results: { ...earlier, records: steps.records, contents: steps.contents } });
}
