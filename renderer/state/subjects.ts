// What a tab shows, worked out from its state.
import { physicsNamed } from '../../core/physics/classes.js';
import { type Contents, ERROR, ESTIMATE, MESH, type Source, type Subject } from '../../core/protocol/subject.js';
import type { LatestRun, Results, Tab } from './store.js';

/** The pane that holds the convergence plot instead of a picture. */
export const CONVERGENCE = 'convergence';

/** Larger steps are drawn only once the solver rests, so that drawing does not compete with it for memory. */
const LIVE_CELLS = 2_000_000;

export const isWorking = (latestRun?: LatestRun): boolean =>
  latestRun?.state === 'running' || latestRun?.state === 'pausing';
export const isAlive = (latestRun?: LatestRun): boolean => isWorking(latestRun) || latestRun?.state === 'paused';
export const isUnsaved = ({ problem }: Tab): boolean => problem !== undefined && problem.text !== problem.savedText;

/** The latest attempt to solve, as far as it still matters: a fault in the text ends with that text. */
export function attemptOf({
  problem,
}: Tab): Pick<LatestRun, 'run' | 'text' | 'state' | 'fault' | 'outcome' | 'dismissed'> | undefined {
  const { latestRun, refusal, text, check } = problem ?? {};
  if (refusal && refusal.text === text && check?.fault) return { ...refusal, state: 'failed', fault: check.fault };
  return latestRun?.fault?.place?.line !== undefined && latestRun.text !== text ? undefined : latestRun;
}

/** The results, unless the problem has moved to another mesh since. */
export function resultsOf({ problem }: Tab): Results | undefined {
  const same = JSON.stringify(problem?.results?.check.mesh?.contents) === JSON.stringify(problem?.mesh?.contents);
  return same ? problem?.results : undefined;
}

export interface Series {
  readonly source: Source;
  readonly contents: Contents;
  /** The parameter that varies from frame to frame, and its value in each. */
  readonly key: string;
  readonly values: readonly number[];
  /** The frames are states of one thing in time, and not ever better approximations. */
  readonly evolving: boolean;
}

export function seriesOf(tab: Tab): Series | undefined {
  const results = resultsOf(tab);
  if (results !== undefined) {
    const evolving = physicsNamed(results.check.problem?.kind).inTime ?? false;
    const values = results.records.map((record, i) => record.time ?? i);
    const source = { kind: 'run', run: results.run } as const;
    return { source, contents: results.contents, key: evolving ? 't' : 'step', values, evolving };
  }
  const still = tab.result ?? tab.problem?.mesh;
  const series = tab.result?.series;
  const { key, values } = series ?? { key: 'step', values: [0] };
  return still && { source: still.source, contents: still.contents, key, values, evolving: series !== undefined };
}

/** The frame on show; -1 while a run has made nothing that is drawn as it goes. */
export function frameOf(tab: Tab): number {
  const last = (seriesOf(tab)?.values.length ?? 1) - 1;
  const results = resultsOf(tab);
  if (tab.frame !== null) return Math.min(tab.frame, last);
  if (results === undefined || !isWorking(tab.problem?.latestRun) || tab.problem?.latestRun?.run !== results.run)
    return last;
  if (results.check.problem?.graphics.online === false) return -1;
  return results.records.findLastIndex((record) => record.elements <= LIVE_CELLS);
}

export function subjectOf(tab: Tab, quantity: string): Subject | undefined {
  const source = seriesOf(tab)?.source;
  const frame = frameOf(tab);
  return source && frame >= 0 ? { source, frame, quantity } : undefined;
}

/** Everything that a pane could show. */
export function quantitiesOf(tab: Tab): string[] {
  const names = seriesOf(tab)?.contents.fields.map(({ name }) => name) ?? [];
  const indicators: string[] = tab.problem ? names.filter((name) => name === ESTIMATE || name === ERROR) : [];
  const fields = names.filter((name) => !indicators.includes(name));
  return [...new Set([...fields, MESH, ...indicators, ...(resultsOf(tab) ? [CONVERGENCE] : [])])];
}

export function shownOf(tab: Tab): string[] {
  const all = quantitiesOf(tab);
  const windows = resultsOf(tab)?.check.problem?.graphics.windows?.map((name) => (name === 'solution' ? 'u' : name));
  const wanted = tab.shown ?? windows ?? (tab.problem ? ['u', MESH] : []);
  const shown = all.filter((name) => wanted.includes(name));
  return shown.length > 0 ? shown : all.slice(0, 1);
}

/** The picture that the view's controls, the probe and exports act on. */
export function focusOf(tab: Tab): string {
  const pictures = shownOf(tab).filter((name) => name !== CONVERGENCE);
  return pictures.find((name) => name === tab.focus) ?? pictures[0] ?? quantitiesOf(tab)[0];
}

const TITLES = new Map([
  [MESH, 'Mesh'],
  [ESTIMATE, 'Estimator'],
  [ERROR, 'Error'],
  [CONVERGENCE, 'Convergence'],
]);

export function titleOf(tab: Tab, quantity: string): string {
  const { unknowns, inTime } = physicsNamed(resultsOf(tab)?.check.problem?.kind);
  if (quantity === CONVERGENCE && inTime) return 'History';
  const title = unknowns.find(({ name }) => name === quantity)?.label ?? TITLES.get(quantity);
  return ((tab.problem || quantity === MESH) && title) || quantity;
}
