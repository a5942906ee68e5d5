// Applies a launch to a tab.
import type { Launch } from '../../core/protocol/launch.js';
import { replaceText, setKeys } from './editing.js';
import { solve } from './running.js';
import { editsFrom } from './settings.js';
import { changeTab, setState, tabById } from './store.js';
import { focusOf } from './subjects.js';
import { FIRST_VIEW } from './view.js';
import { changeView } from './view-options.js';

function arrangeView(id: number, { show, step, view, views = [], solve: solving, ...launch }: Launch): void {
  // Whoever names the pictures describes the whole view, which must not depend on how an open file was left.
  if (show !== undefined) {
    changeTab(id, ({ result }) => ({
      ...FIRST_VIEW,
      frame: result ? 0 : null,
      shown: show,
      focus: show[0],
      playing: false,
    }));
  }
  changeTab(id, (tab) => ({
    frame: step ?? (tab.problem && solving ? null : tab.frame),
    fixedRange: launch.fixedRange ?? tab.fixedRange,
    table: launch.table ?? tab.table,
    line: launch.line ?? tab.line,
  }));
  const tab = tabById(id);
  if (tab && view) changeView(id, show?.[0] ?? (tab.problem && solving ? 'u' : focusOf(tab)), view);
  for (const named of views) changeView(id, named.quantity, named.view);
  if (launch.probe) setState({ probing: true });
  if ([view, ...views.map((named) => named.view)].some((options) => options?.theme === 'dark'))
    setState(({ preferences }) => ({ theme: 'dark', preferences: { ...preferences, theme: 'dark' } }));
}

/** Does in a tab what a command line asks for. */
export async function arrange(id: number, launch: Launch): Promise<void> {
  if (launch.text !== undefined) replaceText(id, launch.text.replace(/\r\n?/g, '\n'));
  setKeys(id, editsFrom(launch.settings ?? []));
  arrangeView(id, launch);
  if (tabById(id)?.problem && launch.solve) await solve(id, launch.steps);
}
