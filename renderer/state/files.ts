// Opening files.
import { EXTENSIONS, extensionOf, fileName, MESH_EXTENSIONS, stemOf } from '../../core/formats/file-names.js';
import type { Launch } from '../../core/protocol/launch.js';
import type { Opened } from '../../core/protocol/messages.js';
import { ask, host, Refusal } from '../host/client.js';
import { arrange } from './arranging.js';
import { checkProblem, newProblem, replaceText, setKeys } from './editing.js';
import { announce, complain, during, inquire, remember } from './feedback.js';
import { discardRun } from './following.js';
import { changeProblem, changeTab, currentTab, getState, setState, type Tab, tabById } from './store.js';
import { isUnsaved } from './subjects.js';
import { FIRST_VIEW, NO_PICTURES, type View } from './view.js';

const RECENT_FILES = 10;
let lastTab = 0;

const isMesh = (path: string): boolean => MESH_EXTENSIONS.includes(extensionOf(path));

export function noteRecent(path: string): void {
  const others = getState().preferences.recent.filter((other) => other !== path);
  if (!host.isTemporary(path)) remember({ recent: [path, ...others].slice(0, RECENT_FILES) });
}

export function selectTab(current: number | null): void {
  setState({ current, readout: '', probing: false });
}

export function addTab(path: string, content: Pick<Tab, 'problem' | 'result'>, view: Partial<View> = {}): number {
  const tab = {
    ...FIRST_VIEW,
    ...NO_PICTURES,
    frame: content.result ? 0 : null,
    ...view,
    ...content,
    id: ++lastTab,
    path,
  };
  setState(({ tabs }) => ({ tabs: [...tabs, tab] }));
  return tab.id;
}

/** Without any question. The tab's solver ends, and its steps are deleted. */
export async function removeTab(id: number): Promise<void> {
  const { tabs, current } = getState();
  const tab = tabById(id);
  if (tab === undefined) return;
  const rest = tabs.filter((other) => other !== tab);
  setState({ tabs: rest });
  if (current === id) selectTab(rest[Math.min(tabs.indexOf(tab), rest.length - 1)]?.id ?? null);
  const { latestRun, results, mesh } = tab.problem ?? {};
  const source = tab.result?.source ?? mesh?.source;
  await Promise.all([
    latestRun && discardRun(latestRun.run),
    results && discardRun(results.run),
    source && ask('close', source).catch(() => {}),
  ]);
}

/** Shows what a problem's file holds now. Undo brings back the text from before. */
export function takeFileText(id: number, found: string): void {
  const { text, lineEnd } = newProblem(found, 'file');
  replaceText(id, text);
  changeProblem(id, { savedText: text, lineEnd });
}

/** Follows what other programs have done to the files of the problems, where that loses nothing. */
export async function refreshProblems(): Promise<void> {
  for (const { id, path, problem } of getState().tabs) {
    if (problem === undefined) continue;
    const inputs = problem.check?.problem?.inputs;
    const stamp = await ask('stamp', { paths: [path, ...(inputs ?? [])] }).catch(() => '');
    // A problem with a fault may be waiting for a file that it has not found.
    if (inputs !== undefined && stamp === problem.stamp) continue;
    changeProblem(id, { stamp });
    const opened = problem.origin === 'mesh' ? undefined : await ask('open', { path }).catch(() => undefined);
    const tab = tabById(id);
    const untouched = tab?.path === path && tab.problem?.savedText === problem.savedText && !isUnsaved(tab);
    if (opened?.kind === 'problem' && untouched) takeFileText(id, opened.text);
    await checkProblem(id);
  }
}

/** Reads a file. For a mesh that it names in vain, the files that came with it are tried, and then the user asked. */
async function read(path: string, companions: readonly string[], mesh?: string): Promise<Opened | undefined> {
  try {
    return await during(`Reading ${fileName(path)}`, ask('open', { path, mesh }));
  } catch (error) {
    const missing = error instanceof Refusal ? error.fault.missingMesh : undefined;
    if (missing === undefined || mesh !== undefined) throw error;
    const meshes = companions.filter(isMesh);
    const given =
      meshes.find((other) => stemOf(other) === fileName(missing)) ??
      (meshes.length === 1 && companions.length === 2 ? meshes[0] : undefined) ??
      (await inquire<string>((answer) => ({ kind: 'mesh', file: fileName(path), mesh: missing, answer })));
    return given === undefined ? undefined : read(path, [], given);
  }
}

/** A file that is open already is read again, unless it has unsaved changes. */
async function openFile(path: string, companions: readonly string[]): Promise<number | undefined> {
  const opened = await read(path, companions);
  if (opened === undefined) return undefined;
  const old = getState().tabs.find((tab) => tab.path === path);
  const id =
    old?.id ??
    addTab(path, opened.kind === 'result' ? { result: opened } : { problem: newProblem(opened.text, opened.origin) });
  if (opened.kind === 'result') changeTab(id, { result: opened, ranges: {} });
  else if (old === undefined) setState({ panel: 'problem' });
  else if (isUnsaved(old))
    announce('warning', `${fileName(path)} is open already, and is shown with its unsaved changes`);
  else takeFileText(id, opened.text);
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

/** The files to open in an archive, or else the file itself. */
async function unpacked(path: string): Promise<string[]> {
  if (extensionOf(path) !== 'zip') return [path];
  return during(`Unpacking ${fileName(path)}`, ask('unpack', { path })).catch((error) => {
    complain(error);
    return [];
  });
}

/** Opens files. A mesh that came with a field or problem which uses it gets no tab of its own. */
export async function launch(request: Launch): Promise<void> {
  const files = (await Promise.all(request.files.map(unpacked))).flat();
  const others = files.filter((path) => !isMesh(path));
  // Each record of a branch may have a mesh of its own.
  const hasBranch = others.some((path) => extensionOf(path) === 'branch');
  for (const path of [...others, ...files.filter(isMesh)]) {
    const named = () => meshesInUse().some((mesh) => namesSameMesh(mesh, path));
    const used = isMesh(path) && others.length > 0 && ((hasBranch && extensionOf(path) === 'geo') || named());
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
