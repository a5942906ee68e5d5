// Opening, saving and closing.
import { EXTENSIONS, extensionOf, fileName, MESH_EXTENSIONS, stemOf } from '../../core/protocol/commands.js';
import type { Launch } from '../../core/protocol/launch.js';
import type { Opened } from '../../core/protocol/messages.js';
import type { Draft } from '../../core/protocol/problem-check.js';
import type { Source } from '../../core/protocol/subject.js';
import { ask, host, Refusal } from '../host/client.js';
import { arrange } from './arranging.js';
import { checkProblem, draftOf, newProblem, replaceText, setKeys } from './editing.js';
import { announce, complain, during, inquire, remember } from './feedback.js';
import { changeProblem, changeTab, currentTab, getState, setState, type Tab, tabById } from './store.js';
import { isUnsaved } from './subjects.js';
import { FIRST_VIEW, NO_PICTURES } from './view.js';

const RECENT_FILES = 10;
let lastTab = 0;

const isMesh = (path: string): boolean => MESH_EXTENSIONS.includes(extensionOf(path));

function noteRecent(path: string): void {
  const others = getState().preferences.recent.filter((other) => other !== path);
  if (!host.isTemporary(path)) remember({ recent: [path, ...others].slice(0, RECENT_FILES) });
}

export function selectTab(current: number | null): void {
  setState({ current, readout: '', probing: false });
}

function addTab(path: string, opened: Opened): number {
  const tab: Tab = {
    id: ++lastTab,
    path,
    ...(opened.kind === 'result' ? { result: opened } : { problem: newProblem(opened.text, opened.origin) }),
    ...FIRST_VIEW,
    ...NO_PICTURES,
    frame: opened.kind === 'result' ? 0 : null,
  };
  setState(({ tabs }) => ({ tabs: [...tabs, tab], panel: tab.problem ? 'problem' : getState().panel }));
  return tab.id;
}

/** Reads a file. For a mesh that it names in vain, the files that came with it are tried, and then the user asked. */
async function read(path: string, companions: readonly string[], mesh?: string): Promise<Opened | undefined> {
  try {
    return await during(`Reading ${fileName(path)}`, ask('open', { path, mesh }));
  } catch (error) {
    const missing = error instanceof Refusal ? error.fault.missingMesh : undefined;
    if (missing === undefined || mesh !== undefined) throw error;
    const given =
      companions.find((other) => isMesh(other) && stemOf(other) === fileName(missing)) ??
      (await inquire<string>((answer) => ({ kind: 'mesh', file: fileName(path), mesh: missing, answer })));
    return given === undefined ? undefined : read(path, [], given);
  }
}

/** A file that is open already is read again, unless it has unsaved changes. */
async function openFile(path: string, companions: readonly string[]): Promise<number | undefined> {
  const opened = await read(path, companions);
  if (opened === undefined) return undefined;
  const old = getState().tabs.find((tab) => tab.path === path);
  const id = old?.id ?? addTab(path, opened);
  if (opened.kind === 'result') changeTab(id, { result: opened, ranges: {} });
  else if (old !== undefined && !isUnsaved(old)) {
    const { text } = newProblem(opened.text, opened.origin);
    replaceText(id, text);
    changeProblem(id, { savedText: text });
  }
  if (opened.kind === 'result') for (const warning of opened.warnings) announce('warning', warning);
  if (opened.kind === 'result' || opened.origin !== 'example') noteRecent(path);
  await during(`Reading ${fileName(path)}`, checkProblem(id));
  selectTab(id);
  return id;
}

function meshesInUse(): string[] {
  const sources = getState().tabs.flatMap(({ problem, result }) => problem?.mesh?.source ?? result?.source ?? []);
  const named = getState().tabs.flatMap(({ result }) => result?.contents.meshName ?? []);
  return [...named, ...sources.flatMap((source) => (source.kind === 'run' ? [] : source.path))];
}

/** Opens files. A mesh that came with a field or problem which uses it gets no tab of its own. */
export async function launch(request: Launch): Promise<void> {
  const { files } = request;
  const others = files.filter((path) => !isMesh(path));
  for (const path of [...others, ...files.filter(isMesh)]) {
    const used = isMesh(path) && others.length > 0 && meshesInUse().some((mesh) => namesSameMesh(mesh, path));
    try {
      const id = used ? undefined : await openFile(path, files);
      if (id !== undefined) await arrange(id, request);
    } catch (error) {
      complain(error);
    }
  }
}

const namesSameMesh = (nameOrPath: string, path: string): boolean =>
  nameOrPath === path || fileName(nameOrPath) === stemOf(path);

/** Dropped files are opened, unless a dialog is waiting for one, or a problem for its mesh. */
export async function receiveDrop(files: readonly File[]): Promise<void> {
  const paths = await during('Receiving files', host.pathsOf(files));
  const dialog = getState().dialogs.at(-1);
  const tab = currentTab();
  const wanted = tab?.problem?.check && !tab.problem.mesh && paths.length === 1 && isMesh(paths[0]);
  if (dialog?.kind === 'mesh') dialog.answer(paths[0]);
  else if (dialog?.kind === 'open') dialog.answer(paths);
  else if (wanted) setKeys(tab.id, { 'macro file name': paths[0] });
  else await launch({ files: paths });
}

export async function chooseFiles(extensions: readonly string[] = EXTENSIONS): Promise<string[]> {
  if (host.desktop) return host.desktop.chooseFiles(extensions);
  return (await inquire<string[]>((answer) => ({ kind: 'open', extensions, answer }))) ?? [];
}

/** A path for something made from a tab: beside its file, if that is a place of the user's. */
export function suggestPath(tab: Tab, ending: string): string {
  const borrowed = tab.problem?.origin === 'example' || host.isTemporary(tab.path);
  return (borrowed ? '' : tab.path.slice(0, -fileName(tab.path).length)) + stemOf(tab.path) + ending;
}

/** Whether the problem is saved afterwards. */
export async function save(id: number, elsewhere = false): Promise<boolean> {
  const tab = tabById(id);
  if (tab?.problem === undefined) return false;
  const { origin, lineEnd, text } = tab.problem;
  const suggestion = suggestPath(tab, '.dat');
  const choose = () =>
    host.desktop?.chooseTarget(suggestion) ?? inquire<string>((answer) => ({ kind: 'save', suggestion, answer }));
  const path = elsewhere || origin !== 'file' || host.isTemporary(tab.path) ? await choose() : tab.path;
  if (path === undefined) return false;
  const saved = await ask('save', { draft: { ...draftOf(tab), text: text.replaceAll('\n', lineEnd) }, path });
  const savedText = saved.text.replaceAll(lineEnd, '\n');
  changeTab(id, { path: saved.path });
  if (savedText !== text) replaceText(id, savedText);
  const carried = <T extends { text: string }>(old?: T) => (old?.text === text ? { ...old, text: savedText } : old);
  const { job, results } = tabById(id)?.problem ?? {};
  changeProblem(id, { origin: 'file', savedText, job: carried(job), results: carried(results) });
  host.deliver([saved.path]);
  noteRecent(saved.path);
  announce('done', `Saved ${fileName(saved.path)}`);
  return true;
}

/** Whether the user lets a tab go. */
async function mayDiscard(tab: Tab): Promise<boolean> {
  if (!isUnsaved(tab)) return true;
  selectTab(tab.id);
  const name = fileName(suggestPath(tab, '.dat'));
  const choice = await inquire<'save' | 'discard'>((answer) => ({ kind: 'unsaved', name, answer }));
  return choice === 'discard' || (choice === 'save' && (await save(tab.id)));
}

export async function closeTab(id: number): Promise<void> {
  const asked = tabById(id);
  const tab = asked && (await mayDiscard(asked)) ? tabById(id) : undefined;
  if (tab === undefined) return;
  const { tabs, current } = getState();
  const rest = tabs.filter((other) => other !== tab);
  setState({ tabs: rest });
  if (current === id) selectTab(rest[Math.min(tabs.indexOf(tab), rest.length - 1)]?.id ?? null);
  const { job, results, mesh } = tab.problem ?? {};
  const runs = [job, results].flatMap((owner): Source[] => (owner ? [{ kind: 'run', run: owner.run }] : []));
  const sources = [tab.result?.source, mesh?.source, ...runs];
  await Promise.all(sources.map((source) => source && ask('close', source)));
}

export async function closeWindow(): Promise<void> {
  if (getState().dialogs.some(({ kind }) => kind === 'unsaved')) return;
  let agreed = false;
  try {
    for (const tab of getState().tabs) if (!(await mayDiscard(tab))) return;
    agreed = true;
  } finally {
    await host.desktop?.close(agreed);
  }
}

/** Brings back the texts that were unsaved when the page crashed. */
export async function recover(drafts: readonly Draft[]): Promise<void> {
  announce('error', `The window had to be reloaded.${drafts.length > 0 ? ' Your unsaved problems are restored.' : ''}`);
  for (const draft of drafts) {
    const fresh = () => addTab(draft.path, { kind: 'problem', text: '', origin: 'mesh' });
    const id = (await openFile(draft.path, []).catch(() => undefined)) ?? fresh();
    replaceText(id, draft.text);
    selectTab(id);
  }
}

export const unsavedDrafts = (): Draft[] =>
  getState()
    .tabs.filter(isUnsaved)
    .map((tab) => ({ ...draftOf(tab), path: tab.path }));
