// Saving a problem. No file is replaced, and no other program's change undone, without the user's word.
import { takingTurns } from '../../core/base/turns.js';
import { extensionOf, fileName, withExtension } from '../../core/formats/file-names.js';
import { ask, host } from '../host/client.js';
import { checkProblem, draftOf, replaceText } from './editing.js';
import { announce, during, inquire, question } from './feedback.js';
import { noteRecent, removeTab, suggestPath, takeFileText } from './files.js';
import { changeProblem, changeTab, getState, type ProblemState, type Tab, tabById } from './store.js';
import { isAlive, isUnsaved } from './subjects.js';

export interface Target {
  readonly path: string;
  /** The tabs that show this file. */
  readonly tabs: readonly Tab[];
}

function objection(name: string, others: readonly Tab[]): string | undefined {
  if (others.some(isUnsaved))
    return `${name} is open in another tab, with unsaved changes. Replacing it discards them.`;
  if (others.some(({ problem }) => isAlive(problem?.latestRun)))
    return `${name} is being solved in another tab. Replacing it ends that run.`;
  return undefined;
}

/** Has the user name a file of the suggestion's kind, and agree to whatever it replaces besides the file of tab `own`. */
export async function chooseTarget(suggestion: string, own?: number): Promise<Target | undefined> {
  const named = await (host.desktop?.chooseTarget(suggestion) ??
    inquire<string>((answer) => ({ kind: 'save', suggestion, answer })));
  if (named === undefined) return undefined;
  const whole = withExtension(named, extensionOf(suggestion));
  const { path, exists, same } = await ask('inspect', { path: whole, others: getState().tabs.map((tab) => tab.path) });
  const tabs = getState().tabs.filter((tab) => same.includes(tab.path));
  const others = tabs.filter(({ id }) => id !== own);
  // The system's dialog has asked already, but only about the name as it was typed.
  const agreed = !exists || (host.desktop && whole === named) || (tabs.length > 0 && others.length === 0);
  const name = fileName(path);
  const text = objection(name, others) ?? (agreed ? undefined : `${name} exists already. Replace it?`);
  const replace =
    text === undefined || (await question({ title: 'Replace the file?', name, text, choices: ['Replace'] }));
  return replace ? { path, tabs } : chooseTarget(path, own);
}

const fileText = ({ text, lineEnd }: ProblemState): string => text.replaceAll('\n', lineEnd);

/** Hands the text to the browser, which needs no server for that. */
export function downloadText(tab: Tab): void {
  if (tab.problem) host.download?.(fileName(suggestPath(tab, '.dat')), fileText(tab.problem));
}

async function offerDownload(tab: Tab): Promise<void> {
  const name = fileName(suggestPath(tab, '.dat'));
  const text = `${name} cannot be saved, since the connection to residua serve is lost. Your browser can still download the text.`;
  if (await question({ title: 'Not saved', name, text, choices: ['Download'], usual: 'Download' })) downloadText(tab);
}

/** Gives the file's text instead of writing, if that is not the one `expected`. */
async function write(id: number, path: string, expected?: string): Promise<string | undefined> {
  const tab = tabById(id);
  if (tab?.problem === undefined) return undefined;
  const { text, lineEnd } = tab.problem;
  const draft = { ...draftOf(tab), text: fileText(tab.problem) };
  const saved = await during(`Saving ${fileName(path)}`, ask('save', { draft, path, expected }));
  if ('found' in saved) return saved.found;
  const savedText = saved.text.replaceAll(lineEnd, '\n');
  if (savedText !== text) {
    // What was typed meanwhile names its files from the old folder too.
    if (tabById(id)?.problem?.text !== text) return write(id, path);
    replaceText(id, savedText);
  }
  changeTab(id, { path: saved.path });
  const carried = <T extends { text: string }>(old?: T) => (old?.text === text ? { ...old, text: savedText } : old);
  const { latestRun, results } = tabById(id)?.problem ?? {};
  changeProblem(id, { origin: 'file', savedText, latestRun: carried(latestRun), results: carried(results) });
  host.deliver([saved.path]);
  noteRecent(saved.path);
  announce('done', `Saved ${fileName(saved.path)}`);
  if (saved.path !== tab.path) checkProblem(id).catch(() => {});
  return undefined;
}

async function saveOver(id: number, path: string, expected: string): Promise<boolean> {
  const found = await write(id, path, expected);
  if (found === undefined) return true;
  const name = fileName(path);
  const choice = await question({
    title: 'The file has changed',
    name,
    text: `Another program has changed ${name} since you opened it. If you load that version, Undo brings yours back.`,
    choices: ['Load it', 'Overwrite', 'Save As…'],
    usual: 'Save As…',
  });
  if (choice === 'Load it') takeFileText(id, found);
  return choice === 'Overwrite' ? saveOver(id, path, found) : choice === 'Save As…' && saveNow(id, true);
}

async function saveNow(id: number, elsewhere: boolean): Promise<boolean> {
  const tab = tabById(id);
  if (tab?.problem === undefined) return false;
  if (getState().link !== 'connected' && host.download) return offerDownload(tab).then(() => false);
  const { origin, savedText } = tab.problem;
  if (!elsewhere && origin === 'file' && !host.isTemporary(tab.path)) return saveOver(id, tab.path, savedText);
  const target = await chooseTarget(suggestPath(tab, '.dat'), id);
  if (target === undefined) return false;
  if (target.tabs.some((other) => other.id === id)) {
    if (!(await saveOver(id, target.path, savedText))) return false;
  } else await write(id, target.path);
  for (const other of target.tabs) if (other.id !== id && tabById(id)?.path === target.path) await removeTab(other.id);
  return true;
}

const inTurn = takingTurns();

/** Whether the problem is saved afterwards. One save waits for another, which it would take for a foreign change. */
export function save(id: number, elsewhere = false): Promise<boolean> {
  return inTurn(() => saveNow(id, elsewhere));
}
