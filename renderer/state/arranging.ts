import type { Launch } from '../../core/protocol/launch.js';
import { setKeys } from './editing.js';
import { solve } from './running.js';
import { changeTab, setState, tabById } from './store.js';
import { focusOf } from './subjects.js';
import { changeView } from './view-options.js';

/** Does in a tab what a command line asks for. */
export async function arrange(id: number, { settings = [], show, step, view, solve: solving }: Launch): Promise<void> {
  const pairs = settings.map((line) => /^([^:]*):(.*)$/.exec(line)?.slice(1) ?? []);
  setKeys(id, Object.fromEntries(pairs.map(([key, value]) => [key.trim(), value.trim() || undefined])));
  if (show !== undefined) changeTab(id, { shown: show, focus: show[0] });
  if (step !== undefined) changeTab(id, { frame: step });
  const tab = tabById(id);
  if (tab && view) changeView(id, show?.[0] ?? (tab.problem && solving ? 'u' : focusOf(tab)), view);
  if (view?.theme === 'dark')
    setState(({ preferences }) => ({ theme: 'dark', preferences: { ...preferences, theme: 'dark' } }));
  if (tab?.problem && solving) await solve(id);
}
