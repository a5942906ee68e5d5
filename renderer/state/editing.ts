// Edits a problem's text, with one history for the form and the text tab, and has it checked.
import { history, isolateHistory } from '@codemirror/commands';
import { EditorState, type StateCommand, type Transaction } from '@codemirror/state';
import { splitKey } from '../../core/formats/dat-key.js';
import { fileName, stemOf } from '../../core/formats/file-names.js';
import { type Edits, Values, withEdits } from '../../core/problem/values.js';
import type { Check, Draft } from '../../core/protocol/problem-check.js';
import { ask, latestOnly } from '../host/client.js';
import { complain } from './feedback.js';
import { changeProblem, type ProblemState, type Tab, tabById } from './store.js';

export function newProblem(text: string, origin: ProblemState['origin']): ProblemState {
  const editor = EditorState.create({ doc: text, extensions: history() });
  const lines = editor.doc.toString();
  return { origin, editor, text: lines, savedText: lines, lineEnd: text.includes('\r\n') ? '\r\n' : '\n', part: null };
}

/** The problem of a bare mesh counts as a .dat file beside it. */
export function draftOf({ path, problem }: Tab): Draft {
  const beside = `${path.slice(0, -fileName(path).length)}${stemOf(path)}.dat`;
  return { path: problem?.origin === 'mesh' ? beside : path, text: problem?.text ?? '' };
}

/** Has the session read the problem as `residua solve` would. */
export async function checkProblem(id: number): Promise<Check | undefined> {
  const tab = tabById(id);
  if (tab?.problem === undefined) return undefined;
  const draft = draftOf(tab);
  const check = await ask('check', draft);
  const now = tabById(id)?.problem;
  if (now?.text !== draft.text) return check;
  const { mesh = now.mesh } = check;
  // The old conditions are better than none only on the mesh that they are of.
  const { conditions = JSON.stringify(mesh) === JSON.stringify(now.mesh) ? now.conditions : undefined } = check;
  changeProblem(id, { check, checkedText: draft.text, mesh, conditions });
  return check;
}

/** Milliseconds without an edit after which a text is checked. */
const PAUSE = 200;

/** By tab, so that an edit in one never takes the place of another's check. */
const checks = new Map<
  number,
  { readonly queue: ReturnType<typeof latestOnly>; timer?: ReturnType<typeof setTimeout> }
>();

function checkSoon(id: number): void {
  for (const other of checks.keys()) if (tabById(other) === undefined) checks.delete(other);
  const { queue = latestOnly(), timer } = checks.get(id) ?? {};
  clearTimeout(timer);
  checks.set(id, { queue, timer: setTimeout(() => queue(() => checkProblem(id).then(() => {}, complain)), PAUSE) });
}

export function applyTransaction(id: number, { state }: Transaction): void {
  const docChanged = state.doc !== tabById(id)?.problem?.editor.doc;
  changeProblem(id, docChanged ? { editor: state, text: state.doc.toString() } : { editor: state });
  if (docChanged) checkSoon(id);
}

/** All that is typed into a field during one visit is one step of the history. */
export type Typing = 'begins' | 'continues';

/**
 * The states that typing has made, each with its key and the state before that visit. More typing makes the step again
 * from there, so it can never merge with another. Whatever else happens to the text leads to a state that is not here.
 */
const visits = new WeakMap<EditorState, { readonly key: string; readonly start: EditorState }>();

/** The key whose field has made the last change, and has not been left since. */
export const keyBeingTyped = (editor: EditorState): string | undefined => visits.get(editor)?.key;

/** Replaces a text by its smallest change, as one step of the history or, if there is no change, as none. */
function step(start: EditorState, text: string): Transaction {
  const old = start.doc.toString();
  let from = 0;
  while (from < old.length && old[from] === text[from]) from++;
  let tail = 0;
  while (tail < Math.min(old.length, text.length) - from && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
  return start.update({ changes, annotations: isolateHistory.of('full') });
}

function type(id: number, editor: EditorState, key: string, text: string, typing: Typing): void {
  const visit = visits.get(editor);
  const start = typing === 'continues' && visit?.key === key ? visit.start : editor;
  const transaction = step(start, text);
  visits.set(transaction.state, { key, start });
  applyTransaction(id, transaction);
}

export function replaceText(id: number, text: string, typing?: Typing): void {
  const problem = tabById(id)?.problem;
  if (problem === undefined) return;
  if (typing !== undefined) type(id, problem.editor, '', text, typing);
  else if (problem.text !== text) applyTransaction(id, step(problem.editor, text));
}

/** Makes edits as one step of the history. With `typing`, the first key is that of the field. */
export function setKeys(id: number, edits: Edits, typing?: Typing): void {
  const problem = tabById(id)?.problem;
  if (problem === undefined) return;
  const text = withEdits(problem.text, edits, problem.check?.included);
  if (typing === undefined) replaceText(id, text);
  else type(id, problem.editor, Object.keys(edits)[0], text, typing);
}

/** Ends a visit to a key's field. An emptied line has kept its place until now, and goes within the same step. */
export function endTyping(id: number, key: string): void {
  const problem = tabById(id)?.problem;
  const visit = problem && visits.get(problem.editor);
  if (problem === undefined || visit?.key !== key) return;
  const { text, check } = problem;
  const emptied = splitKey(key).defines === undefined && new Values(text).get(key) === undefined;
  applyTransaction(id, step(visit.start, emptied ? withEdits(text, { [key]: undefined }, check?.included) : text));
}

/** Runs an editor command, such as undo, whether or not the text tab is open. */
export function runOnText(id: number, command: StateCommand): void {
  const state = tabById(id)?.problem?.editor;
  if (state !== undefined) command({ state, dispatch: (transaction) => applyTransaction(id, transaction) });
}
