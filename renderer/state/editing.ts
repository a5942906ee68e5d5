import { history, isolateHistory } from '@codemirror/commands';
import { EditorState, type StateCommand, Transaction } from '@codemirror/state';
import { setParameter } from '../../core/formats/dat.js';
import { fileName, stemOf } from '../../core/protocol/commands.js';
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
  const { mesh = now.mesh, conditions = now.conditions } = check;
  changeProblem(id, { check, checkedText: draft.text, mesh, conditions });
  return check;
}

const checks = latestOnly();
let pause: ReturnType<typeof setTimeout> | undefined;

export function applyTransaction(id: number, { state, docChanged }: Transaction): void {
  changeProblem(id, docChanged ? { editor: state, text: state.doc.toString() } : { editor: state });
  if (!docChanged) return;
  clearTimeout(pause);
  pause = setTimeout(() => checks(() => checkProblem(id).then(() => {}, complain)), 200);
}

/** All that is typed into a field during one visit is one step of the history. */
export type Typing = 'begins' | 'continues';

const ANNOTATIONS = {
  begins: isolateHistory.of('before'),
  // The history joins the parts of a composition however far apart they are.
  continues: Transaction.userEvent.of('input.type.compose'),
};

/** Replaces the text by its smallest change. */
export function replaceText(id: number, text: string, typing?: Typing): void {
  const problem = tabById(id)?.problem;
  if (problem === undefined || problem.text === text) return;
  const old = problem.text;
  let from = 0;
  while (from < old.length && old[from] === text[from]) from++;
  let tail = 0;
  while (tail < Math.min(old.length, text.length) - from && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
  const annotations = typing ? ANNOTATIONS[typing] : isolateHistory.of('full');
  applyTransaction(id, problem.editor.update({ changes, annotations }));
}

/** Gives keys their values, or with undefined removes them, as one step of the history. */
export function setKeys(id: number, values: Readonly<Record<string, string | undefined>>, typing?: Typing): void {
  const text = tabById(id)?.problem?.text;
  if (text === undefined) return;
  const entries = Object.entries(values);
  replaceText(
    id,
    entries.reduce((edited, [key, value]) => setParameter(edited, key, value), text),
    typing,
  );
}

/** Runs an editor command, such as undo, whether or not the text tab is open. */
export function runOnText(id: number, command: StateCommand): void {
  const state = tabById(id)?.problem?.editor;
  if (state !== undefined) command({ state, dispatch: (transaction) => applyTransaction(id, transaction) });
}
