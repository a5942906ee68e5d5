// What a tab shows, worked out from its state.
import { type Contents, ERROR, ESTIMATE, MESH, type Source, type Subject } from '../../core/protocol/messages.js';
import { DEFAULT_VIEW, type Theme, type ViewOptions } from '../../core/view/options.js';
import { plus, times } from '../../core/view/vectors.js';
import { changeTab, type Job, type Results, type Tab } from './store.js';

/** The pane that holds the convergence plot instead of a picture. */
export const CONVERGENCE = 'convergence';

/** Larger steps are drawn only once the solver rests, so that drawing does not compete with it for memory. */
const LIVE_CELLS = 2_000_000;

const COMMON: readonly string[] = ['cut', 'origin', 'normal', 'domain', 'stereo', 'labels'];

export const isWorking = (job?: Job): boolean => job?.state === 'running' || job?.state === 'pausing';
export const isAlive = (job?: Job): boolean => isWorking(job) || job?.state === 'paused';
export const isUnsaved = ({ problem }: Tab): boolean => problem !== undefined && problem.text !== problem.savedText;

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
    const evolving = results.check.problem?.kind === 'heat';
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
  if (results === undefined || !isWorking(tab.problem?.job) || tab.problem?.job?.run !== results.run) return last;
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
  ['u', 'Solution'],
  ['p', 'Pressure'],
  [MESH, 'Mesh'],
  [ESTIMATE, 'Estimator'],
  [ERROR, 'Error'],
  [CONVERGENCE, 'Convergence'],
]);

export function titleOf(tab: Tab, quantity: string): string {
  const kind = resultsOf(tab)?.check.problem?.kind;
  if (quantity === 'u' && kind === 'stokes') return 'Velocity';
  if (quantity === 'u' && kind === 'elasticity') return 'Displacement';
  if (quantity === CONVERGENCE && kind === 'heat') return 'History';
  return ((tab.problem || quantity === MESH) && TITLES.get(quantity)) || quantity;
}

/** How a quantity is drawn until the user chooses otherwise. */
export function defaultsOf(tab: Tab, quantity: string): ViewOptions {
  const results = resultsOf(tab);
  const problem = results?.check.problem;
  if (results === undefined || problem === undefined) return DEFAULT_VIEW;
  // The surface of a solid mostly shows the boundary data, which the user knows already.
  const opened = results.contents.dimension === 3 && problem.kind !== 'elasticity';
  const { min: low, max: high } = results.contents;
  const origin = times(plus(low, high), 0.5);
  const view: ViewOptions = { ...DEFAULT_VIEW, origin, cut: opened ? 'clip' : 'none' };
  if (quantity === MESH) return { ...view, cut: opened ? 'cells' : 'none' };
  if (quantity === ESTIMATE) return { ...view, colourMap: 'inferno', logScale: true, label: 'η' };
  if (quantity === ERROR) return { ...view, colourMap: 'inferno', logScale: true, label: 'error' };
  if (quantity !== 'u') return { ...view, label: quantity };
  const [min, max] = problem.graphics.range ?? [null, null];
  return { ...view, min, max, label: 'u', vectors: problem.kind === 'stokes' ? 'arrows' : view.vectors };
}

/** The options as the controls show them. */
export function chosenOptions(tab: Tab, quantity: string): ViewOptions {
  return { ...defaultsOf(tab, quantity), ...tab.common, ...tab.own[quantity], camera: tab.camera };
}

/** Names the values whose range a series keeps; undefined if it keeps none. */
export function rangeKey(tab: Tab, quantity: string): string | undefined {
  const series = seriesOf(tab);
  if (!series?.evolving || !tab.fixedRange || quantity === MESH) return undefined;
  const { component, domain, scale, logScale, min, max } = chosenOptions(tab, quantity);
  return min !== null && max !== null ? undefined : JSON.stringify([series.source, component, domain, scale, logScale]);
}

/** The options that a picture is made with. */
export function optionsOf(tab: Tab, quantity: string, theme: Theme): ViewOptions {
  const options = { ...chosenOptions(tab, quantity), theme };
  const known = tab.ranges[quantity];
  if (known === undefined || known.key !== rangeKey(tab, quantity) || options.visibleRange) return options;
  const [min, max] = [options.min ?? known.range[0], options.max ?? known.range[1]];
  return max > min && (min > 0 || !options.logScale) ? { ...options, min, max } : options;
}

export function changeView(id: number, quantity: string, { camera, ...changes }: Partial<ViewOptions>): void {
  const part = (common: boolean) =>
    Object.fromEntries(Object.entries(changes).filter(([key]) => COMMON.includes(key) === common));
  changeTab(id, (tab) => ({
    camera: camera ?? tab.camera,
    common: { ...tab.common, ...part(true) },
    own: { ...tab.own, [quantity]: { ...tab.own[quantity], ...part(false) } },
  }));
}
