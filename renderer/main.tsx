import { createRoot } from 'react-dom/client';
import type { Notice } from '../core/protocol/bridge.js';
import { fileName } from '../core/protocol/commands.js';
import { ask, connect, host } from './host/client.js';
import { App } from './shell/app.js';
import { enabledCommands, onKeyDown, perform } from './state/commands.js';
import { applyTheme, complain, messageOf } from './state/feedback.js';
import { closeWindow, launch, recover, unsavedDrafts } from './state/files.js';
import { abandonRuns, followRun } from './state/running.js';
import { currentTab, getState, setState, useStore } from './state/store.js';
import { isUnsaved } from './state/subjects.js';

function heed(notice: Notice): Promise<void> {
  if (notice.type === 'command') return perform(notice.command);
  if (notice.type === 'launch') return launch(notice.launch);
  return notice.type === 'recover' ? recover(notice.drafts) : closeWindow();
}

let reported = '';

function reportState(): void {
  const { recent, theme } = getState().preferences;
  const tab = currentTab();
  const title = tab ? `${isUnsaved(tab) ? '• ' : ''}${fileName(tab.path)} – Residua` : 'Residua';
  const state = { enabled: enabledCommands(), recent, theme, unsaved: unsavedDrafts() };
  const text = JSON.stringify([title, state]);
  if (text === reported) return;
  reported = text;
  document.title = title;
  host.report(state);
}

async function start(root: HTMLElement): Promise<void> {
  const welcomed = ask('welcome', null).then(setState);
  await connect({
    event: followRun,
    notice: (notice) => void welcomed.then(() => heed(notice)).catch(complain),
    connection(connected) {
      setState({ connected });
      if (!connected) abandonRuns();
    },
  });
  await welcomed;
  useStore.subscribe(reportState);
  applyTheme();
  window.addEventListener('keydown', onKeyDown);
  createRoot(root).render(<App />);
}

const root = document.getElementById('root') as HTMLElement;
start(root).catch((error) => {
  root.textContent = `The workbench could not start: ${messageOf(error)}`;
});
