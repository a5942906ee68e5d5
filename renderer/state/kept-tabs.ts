// A tab as plain data, and back. This is a stored format, whose version is that of the workspace.
import { history, historyField } from '@codemirror/commands';
import { EditorState } from '@codemirror/state';
import { fileName } from '../../core/formats/file-names.js';
import { ask, host } from '../host/client.js';
import { checkProblem, newProblem } from './editing.js';
import { during } from './feedback.js';
import { addTab, takeFileText } from './files.js';
import { catchUp, recallResults } from './following.js';
import {
  changeProblem,
  changeTab,
  getState,
  type LatestRun,
  type ProblemState,
  type Results,
  type Tab,
  tabById,
} from './store.js';
import { isUnsaved } from './subjects.js';
import { FIRST_VIEW, type View } from './view.js';

interface KeptProblem extends Pick<ProblemState, 'origin' | 'text' | 'savedText' | 'lineEnd' | 'part'> {
  /** An example is found by its name, since Residua may be installed elsewhere by then. */
  readonly example?: string;
  /** The selection and the undo history, as CodeMirror writes them. */
  readonly editor: object;
  /** These two count only while the workbench that made them runs, so they are no part of the format. */
  readonly latestRun?: LatestRun;
  readonly results?: Omit<Results, 'records' | 'contents'>;
}

export interface KeptTab {
  readonly path: string;
  readonly current: boolean;
  readonly view: Partial<View>;
  readonly problem?: KeptProblem;
  /** The mesh that the user gave for a result. */
  readonly mesh?: string;
}

const FIELDS = { history: historyField };
const VIEW_KEYS = Object.keys(FIRST_VIEW) as (keyof View)[];

function keptProblem(
  path: string,
  { origin, text, savedText, lineEnd, part, editor, latestRun, results }: ProblemState,
): KeptProblem {
  const example = origin === 'example' ? getState().examples.find((other) => other.path === path)?.name : undefined;
  const { doc: _, ...rest } = editor.toJSON(FIELDS);
  const made = results && { run: results.run, text: results.text, check: results.check, allowance: results.allowance };
  return {
    origin,
    text,
    savedText,
    lineEnd,
    part,
    example,
    editor: rest,
    latestRun: latestRun && { ...latestRun, repeated: undefined },
    results: made,
  };
}

export function keptTab(tab: Tab): KeptTab {
  const { path, problem, result } = tab;
  return {
    path,
    current: tab.id === getState().current,
    view: Object.fromEntries(VIEW_KEYS.map((key) => [key, tab[key]])),
    problem: problem && keptProblem(path, problem),
    mesh: result && 'mesh' in result.source ? result.source.mesh : undefined,
  };
}

/** The text matters more than its history. */
function editorOf({ text, editor }: KeptProblem): Partial<ProblemState> {
  try {
    return { editor: EditorState.fromJSON({ ...editor, doc: text }, { extensions: history() }, FIELDS) };
  } catch {
    return {};
  }
}

async function restoreRuns(id: number, { latestRun, results }: KeptProblem): Promise<void> {
  if (results && results.run !== latestRun?.run) await recallResults(id, results);
  changeProblem(id, { latestRun });
  if (await catchUp(id)) return;
  changeProblem(id, { latestRun: undefined });
  changeTab(id, { frame: null });
}

async function restoreProblem(keptPath: string, kept: KeptProblem, view: Partial<View>): Promise<number | undefined> {
  const { origin, text, savedText, lineEnd, part } = kept;
  const path = getState().examples.find(({ name }) => name === kept.example)?.path ?? keptPath;
  // Two windows may have had the file open. Each unsaved text gets a tab, and saving one warns of the other.
  const twin = getState().tabs.find((tab) => tab.path === path && (text === savedText || text === tab.problem?.text));
  if (twin) return twin.id;
  const { exists } = await ask('inspect', { path, others: [] });
  const problem = { ...newProblem(text, origin), ...editorOf(kept), savedText, lineEnd, part };
  if (!exists && text === savedText && !host.isTemporary(path)) throw new Error('the file is gone');
  const id = addTab(path, { problem }, view);
  // From here on the tab stands, whatever else fails.
  const opened =
    text === savedText && origin !== 'mesh' ? await ask('open', { path }).catch(() => undefined) : undefined;
  if (opened?.kind === 'problem' && !getState().tabs.some((tab) => tab.id === id && isUnsaved(tab)))
    takeFileText(id, opened.text);
  await during(`Reading ${fileName(path)}`, checkProblem(id)).catch(() => {});
  await restoreRuns(id, kept).catch(() => {});
  // Results are hidden from a problem that has moved to another mesh, but a text with a fault names none.
  const { mesh, results } = tabById(id)?.problem ?? {};
  if (mesh === undefined && results) changeProblem(id, { mesh: results.check.mesh });
  return id;
}

/** Gives the id of the tab that shows the file now. */
export async function restoreTab({ path, view: keptView, problem, mesh }: KeptTab): Promise<number | undefined> {
  const view = Object.fromEntries(VIEW_KEYS.flatMap((key) => (keptView?.[key] == null ? [] : [[key, keptView[key]]])));
  if (problem) return restoreProblem(path, problem, view);
  const twin = getState().tabs.find((tab) => tab.path === path);
  if (twin) return twin.id;
  const result = await during(`Reading ${fileName(path)}`, ask('open', { path, mesh }));
  return result.kind === 'result' ? addTab(path, { result }, view) : undefined;
}
