// Starts the page: connects to the session and shows the workbench.
import { createRoot } from 'react-dom/client';
import { fileName } from '../core/formats/file-names.js';
import type { Notice } from '../core/protocol/bridge.js';
import { ask, connect, host } from './host/client.js';
import { App } from './shell/app.js';
import { closeWindow, hasWorkAtStake } from './state/closing.js';
import { enabledCommands, onKeyDown, perform } from './state/commands.js';
import { heedLink } from './state/connection.js';
import { announce, applyTheme, complain, messageOf } from './state/feedback.js';
import { launch, refreshProblems } from './state/files.js';
import { followRun } from './state/following.js';
import { currentTab, getState, setState, useStore } from './state/store.js';
import { isUnsaved } from './state/subjects.js';
import { keepNow, restoreWorkspace } from './state/workspace.js';

/** Milliseconds for which the page stays blank, so as not to show the start page on the way to its tabs. */
const RESTORING = 1000;

let reported = '';

function reportState(): void {
  const { tabs, unkept, preferences } = getState();
  const tab = currentTab();
  const title = tab ? `${isUnsaved(tab) ? '• ' : ''}${fileName(tab.path)} – Residua` : 'Residua';
  const state = {
    enabled: enabledCommands(),
    recent: preferences.recent,
    theme: preferences.theme,
    unsaved: tabs.some(isUnsaved),
    unfinished: unkept || tabs.some(hasWorkAtStake),
  };
  const text = JSON.stringify([title, state]);
  if (text === reported) return;
  reported = text;
  document.title = title;
  host.report(state);
}

async function start(root: HTMLElement): Promise<void> {
  let cautious = false;
  const welcomed = ask('welcome', null).then(setState);
  const heed = async (notice: Notice) => {
    if (notice.type === 'command') await perform(notice.command);
    else if (notice.type === 'closing') await closeWindow();
    else if (notice.type === 'launch') await restored.then(() => launch(notice.launch));
    else {
      cautious = notice.again;
      announce('error', 'The window crashed, and has been loaded again with your tabs.');
    }
  };
  const connected = connect({
    event: followRun,
    notice: (notice) => void heed(notice).catch(complain),
    connection: heedLink,
  });
  const restored = Promise.all([connected, welcomed]).then(() => restoreWorkspace({ cautious }).catch(complain));
  const [request] = await Promise.all([connected, welcomed]);
  applyTheme();
  useStore.subscribe(reportState);
  await Promise.race([restored, new Promise((go) => setTimeout(go, RESTORING))]);
  window.addEventListener('keydown', onKeyDown);
  window.addEventListener('pagehide', keepNow);
  window.addEventListener('focus', () => refreshProblems().catch(() => {}));
  createRoot(root).render(<App />);
  // Done again after a reload, the server's command line would undo edits and replace steps.
  if (!(await restored) && request) await launch(request);
}

const root = document.getElementById('root') as HTMLElement;
start(root).catch((error) => {
  root.textContent = `The workbench could not start: ${messageOf(error)}`;
});
