// When each command is enabled, what it does, and the keys that perform it.
import { redo, redoDepth, undo, undoDepth } from '@codemirror/commands';
import { COMMANDS, type Command } from '../../core/protocol/commands.js';
import { DEFAULT_CAMERA } from '../../core/view/options.js';
import { host } from '../host/client.js';
import { closeTab } from './closing.js';
import { commandLine } from './command-line.js';
import { runOnText } from './editing.js';
import { announce, complain, remember, showDialog } from './feedback.js';
import { chooseFiles, launch, selectTab } from './files.js';
import {
  cancel,
  canStep,
  isSolving,
  oneStep,
  pauseOrResume,
  resumable,
  solveOrGoOn,
  tighten,
  tighterTolerance,
} from './running.js';
import { save } from './saving.js';
import { changeTab, currentTab, getState, setState, type Tab } from './store.js';
import { frameOf, isAlive, seriesOf } from './subjects.js';

/** What a command does now, or undefined while it does not apply. */
type Offer = (tab: Tab | undefined) => (() => unknown) | undefined;

const always =
  (action: () => unknown): Offer =>
  () =>
    action;

const when = (applies: (tab: Tab) => unknown, action: (tab: Tab) => unknown): Offer => {
  return (tab) => (tab && applies(tab) ? () => action(tab) : undefined);
};

const isProblem = (tab: Tab) => tab.problem;

async function copyCommand(tab: Tab): Promise<void> {
  const text = commandLine(tab);
  // A browser may refuse the clipboard; the line is then shown to be copied by hand.
  await host.copy(text).then(
    () => announce('done', `Copied: ${text}`),
    () => showDialog({ kind: 'command', text }),
  );
}

function playOrStop(tab: Tab): void {
  const atEnd = frameOf(tab) + 1 >= (seriesOf(tab)?.values.length ?? 0);
  changeTab(tab.id, tab.playing ? { playing: false } : { playing: true, frame: atEnd ? 0 : Math.max(0, frameOf(tab)) });
}

const OFFERS: Record<Command, Offer> = {
  open: always(async () => launch({ files: await chooseFiles() })),
  home: always(() => selectTab(null)),
  save: when(isProblem, ({ id }) => save(id)),
  saveAs: when(isProblem, ({ id }) => save(id, true)),
  export: when(seriesOf, () => showDialog({ kind: 'export' })),
  close: (tab) => tab && (() => closeTab(tab.id)),
  undo: when(
    ({ problem }) => problem && undoDepth(problem.editor),
    ({ id }) => runOnText(id, undo),
  ),
  redo: when(
    ({ problem }) => problem && redoDepth(problem.editor),
    ({ id }) => runOnText(id, redo),
  ),
  copyCommand: when(seriesOf, copyCommand),
  settings: always(() => showDialog({ kind: 'settings' })),
  solve: when(
    ({ problem }) => problem && !isSolving(problem),
    ({ id }) => solveOrGoOn(id),
  ),
  pause: when(
    ({ problem }) => problem && (isAlive(problem.latestRun) || resumable(problem)),
    ({ id }) => pauseOrResume(id),
  ),
  step: when(
    ({ problem }) => problem && canStep(problem),
    ({ id }) => oneStep(id),
  ),
  tighten: when(
    ({ id }) => tighterTolerance(id),
    ({ id }) => tighten(id),
  ),
  cancel: when(
    ({ problem }) => isAlive(problem?.latestRun),
    ({ id }) => cancel(id),
  ),
  resetCamera: when(seriesOf, ({ id }) => changeTab(id, { camera: DEFAULT_CAMERA })),
  probe: when(
    (tab) => seriesOf(tab)?.contents.fields.length,
    () => setState(({ probing }) => ({ probing: !probing })),
  ),
  play: when((tab) => (seriesOf(tab)?.values.length ?? 0) > 1, playOrStop),
  sidebar: (tab) => tab && (() => setState(({ sidebar }) => ({ sidebar: !sidebar }))),
  theme: always(() => remember({ theme: getState().theme === 'dark' ? 'light' : 'dark' })),
  help: always(() => showDialog({ kind: 'help' })),
};

const ALL = Object.keys(COMMANDS) as Command[];

export const isEnabled = (command: Command, state = getState()): boolean =>
  OFFERS[command](currentTab(state)) !== undefined;

export const enabledCommands = (): Command[] => ALL.filter((command) => isEnabled(command));

export async function perform(command: Command): Promise<void> {
  if (getState().dialogs.length > 0) return;
  try {
    await OFFERS[command](currentTab())?.();
  } catch (error) {
    complain(error);
  }
}

const MAC = navigator.userAgent.includes('Mac');

/** A browser keeps the key for closing to itself. */
export const shortcutOf = (command: Command): string =>
  command === 'close' && !host.desktop
    ? ''
    : COMMANDS[command].keys.replace('CmdOrCtrl+', MAC ? '⌘' : 'Ctrl+').replace('Shift+', MAC ? '⇧' : 'Shift+');

/** The page sees a key before the native menu does, so shortcuts work alike in Electron and in a browser. */
export function onKeyDown(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.altKey || getState().dialogs.length > 0) return;
  const modifiers = `${(MAC ? event.metaKey : event.ctrlKey) ? 'CmdOrCtrl+' : ''}${event.shiftKey ? 'Shift+' : ''}`;
  const keys = `${modifiers}${event.key}`.toLowerCase();
  const command = keys === 'cmdorctrl+y' ? 'redo' : ALL.find((name) => COMMANDS[name].keys.toLowerCase() === keys);
  // An input that is no part of the problem keeps its own undo.
  const foreign = event.target instanceof HTMLInputElement && !event.target.closest('[data-edits-problem]');
  if (command === undefined || (foreign && (command === 'undo' || command === 'redo'))) return;
  event.preventDefault();
  void perform(command);
}
