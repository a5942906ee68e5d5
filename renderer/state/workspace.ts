// Has the session keep the tabs as they change, and brings them back after a reload, a crash or a restart.
import { fileName } from '../../core/formats/file-names.js';
import type { Workspace } from '../../core/protocol/messages.js';
import { ask, host, Refusal } from '../host/client.js';
import { announce, messageOf } from './feedback.js';
import { selectTab } from './files.js';
import { type KeptTab, keptTab, restoreTab } from './kept-tabs.js';
import { getState, type PageState, setState, tabById, useStore } from './store.js';
import { isUnsaved } from './subjects.js';

type Layout = Pick<PageState, 'panel' | 'sidebar' | 'probing'>;

/** Milliseconds for which a change waits for further ones. A turning camera makes sixty a second. */
const DELAYS = { text: 30, view: 400 };

let keeping = false;
let timer: { readonly id: ReturnType<typeof setTimeout>; readonly delay: number } | undefined;
/** Tabs that are yet to be restored. They are kept with the others meanwhile. */
let waiting: KeptTab[] = [];
let lastSent = '';
let lastKept = '';
let warned = false;

function snapshot(): Workspace {
  const { tabs, panel, sidebar, probing } = getState();
  return { tabs: [...tabs.map(keptTab), ...waiting], layout: { panel, sidebar, probing } satisfies Layout };
}

/** Resolves when the tabs are on disk, or cannot be put there. */
export async function keepNow(): Promise<void> {
  clearTimeout(timer?.id);
  timer = undefined;
  if (!keeping) return;
  const workspace = snapshot();
  const text = JSON.stringify(workspace);
  try {
    if (text !== lastKept || text !== lastSent) {
      lastSent = text;
      await ask('keep', { page: host.page, workspace });
      lastKept = text;
    }
  } catch (error) {
    // A lost connection has a notice of its own.
    if (!(error instanceof Refusal) || warned) return;
    warned = true;
    announce('warning', `Your tabs will not come back after a crash or a restart: ${messageOf(error)}`);
  } finally {
    if (timer === undefined && lastSent === text) setState({ unkept: false });
  }
}

/** For a new session, which knows nothing of this page. */
export function keepAgain(): Promise<void> {
  lastSent = '';
  return keepNow();
}

function noteChange(now: PageState, before: PageState): void {
  if ((['tabs', 'current', 'panel', 'sidebar', 'probing'] as const).every((key) => now[key] === before[key])) return;
  const same =
    now.tabs.length === before.tabs.length &&
    now.tabs.every(({ problem }, i) => {
      const old = before.tabs[i].problem;
      return (
        problem?.text === old?.text &&
        problem?.savedText === old?.savedText &&
        problem?.latestRun?.run === old?.latestRun?.run
      );
    });
  const delay = same ? DELAYS.view : DELAYS.text;
  if (timer !== undefined && timer.delay <= delay) return;
  clearTimeout(timer?.id);
  timer = { id: setTimeout(keepNow, delay), delay };
  if (!now.unkept) setState({ unkept: true });
}

function restoreLayout(layout: Partial<Layout> | undefined): void {
  const panel = (['problem', 'text', 'view'] as const).find((name) => name === layout?.panel) ?? 'problem';
  setState({
    panel,
    sidebar: layout?.sidebar !== false,
    probing: layout?.probing === true && getState().current !== null,
  });
}

/**
 * Whether the page goes on from an earlier one of the same workbench. With `cautious` no tab is shown, since its
 * picture may be what ended that page.
 */
export async function restoreWorkspace({ cautious = false } = {}): Promise<boolean> {
  const { workspaces, resumed, warnings } = await ask('claim', { page: host.page });
  for (const warning of warnings) announce('warning', warning);
  waiting = workspaces.flatMap(({ tabs }) => tabs as KeptTab[]).filter((tab) => typeof tab?.path === 'string');
  if (!keeping) useStore.subscribe(noteChange);
  keeping = true;
  let current: number | undefined;
  for (const kept of [...waiting]) {
    try {
      const id = await restoreTab(kept);
      if (kept.current) current = id;
    } catch (error) {
      // Unsaved text waits for the next page, in case only the connection has failed.
      if (kept.problem && kept.problem.text !== kept.problem.savedText) continue;
      announce('warning', `${fileName(kept.path)} was open, and cannot be opened again: ${messageOf(error)}`);
    }
    waiting = waiting.filter((other) => other !== kept);
  }
  if (workspaces.length > 0 && getState().current === null) {
    if (!cautious && tabById(current ?? null)) selectTab(current ?? null);
    restoreLayout(workspaces.at(-1)?.layout as Partial<Layout> | undefined);
  }
  const unsaved = getState()
    .tabs.filter(isUnsaved)
    .map(({ path }) => fileName(path));
  if (!resumed && unsaved.length > 0) announce('done', `Your unsaved changes to ${unsaved.join(', ')} are restored.`);
  void keepAgain();
  return resumed;
}
