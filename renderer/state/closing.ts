// Closes tabs and the window, and asks first if work would be lost.
import { fileName } from '../../core/formats/file-names.js';
import { host } from '../host/client.js';
import { newProblem } from './editing.js';
import { question } from './feedback.js';
import { removeTab, selectTab, suggestPath } from './files.js';
import { save } from './saving.js';
import { changeProblem, getState, type Tab, tabById } from './store.js';
import { isAlive, isUnsaved } from './subjects.js';
import { keepNow } from './workspace.js';

/** Milliseconds for which a closing window waits for a busy session to write its tabs. */
const PATIENCE = 3000;

export const hasWorkAtStake = (tab: Tab): boolean => isUnsaved(tab) || isAlive(tab.problem?.latestRun);

/** Whether the user lets a tab go. */
async function mayClose(id: number): Promise<boolean> {
  const tab = tabById(id);
  if (tab === undefined || !hasWorkAtStake(tab)) return true;
  selectTab(id);
  const name = fileName(suggestPath(tab, '.dat'));
  const running = isAlive(tab.problem?.latestRun) ? ' Closing it ends its run, and deletes the steps so far.' : '';
  if (!isUnsaved(tab)) {
    const text = `${name} is still being solved.${running}`;
    return (await question({ title: 'End the run?', name, text, choices: ['Close anyway'] })) !== undefined;
  }
  const choice = await question({
    title: 'Unsaved changes',
    name,
    text: `Save your changes to ${name} before closing it?${running}`,
    choices: ['Discard changes', 'Save'],
    usual: 'Save',
  });
  return choice === 'Discard changes' || (choice === 'Save' && (await save(id)));
}

export async function closeTab(id: number): Promise<void> {
  if (await mayClose(id)) await removeTab(id);
}

let closing = false;

/** The tabs come back at the next start, but not the changes that the user has discarded. */
export async function closeWindow(): Promise<void> {
  if (closing) return;
  closing = true;
  let agreed = false;
  try {
    const { tabs, current } = getState();
    for (const { id } of tabs) if (!(await mayClose(id))) return;
    agreed = true;
    for (const { id, problem } of getState().tabs.filter(isUnsaved)) {
      if (problem) changeProblem(id, { ...newProblem(problem.savedText, problem.origin), lineEnd: problem.lineEnd });
    }
    if (tabById(current)) selectTab(current);
    await Promise.race([keepNow(), new Promise((go) => setTimeout(go, PATIENCE))]);
  } finally {
    closing = false;
    await host.desktop?.close(agreed);
  }
}
