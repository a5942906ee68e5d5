// What the window does when its link to the session is lost or comes back.
import { host } from '../host/client.js';
import type { Link } from '../host/host.js';
import { checkProblem } from './editing.js';
import { abandonRun, catchUp } from './following.js';
import { getState, setState } from './store.js';
import { keepAgain } from './workspace.js';

/** Runs go on while the connection is lost, so the window asks for what it has missed. */
export function heedLink(link: Link): void {
  const { link: before, tabs, reconnections } = getState();
  setState({ link });
  if (link === 'ended') for (const { id } of tabs) abandonRun(id);
  if (link !== 'connected' || before === 'connected') return;
  // On the desktop the session has died, perhaps of a picture, which is therefore not asked for again.
  if (!host.desktop) setState({ reconnections: reconnections + 1 });
  void keepAgain();
  for (const { id, problem } of tabs) {
    // If the connection is lost again, so is this asked again.
    catchUp(id).catch(() => {});
    if (problem && problem.checkedText !== problem.text) checkProblem(id).catch(() => {});
  }
}
