// The state of the window, in one store.
import type { EditorState } from '@codemirror/state';
import { create } from 'zustand';
import type { Answer, Opened, Preferences } from '../../core/protocol/messages.js';
import type { Check } from '../../core/protocol/problem-check.js';
import type { RunStatus } from '../../core/protocol/run-requests.js';
import type { Contents } from '../../core/protocol/subject.js';
import type { StepRecord } from '../../core/study/types.js';
import type { Theme } from '../../core/view/options.js';
import type { Link } from '../host/host.js';
import type { Pictures, View } from './view.js';

/** The latest attempt to solve a problem. */
export interface LatestRun extends RunStatus {
  readonly run: string;
  /** What it solves, which the user may have edited since. */
  readonly text: string;
  readonly check: Check;
  /** How often it may adapt the mesh, from its start or from where it is told to go on; 0 for no limit. */
  readonly allowance: number;
  /** When it last began to work, by `Date.now`. */
  readonly since: number;
  /** How many of the finished steps a new solver has repeated, while it is catching up. */
  readonly repeated?: number;
  /** The user has read its fault. */
  readonly dismissed?: boolean;
}

/** The steps of the latest run that has made any. */
export interface Results extends Pick<LatestRun, 'run' | 'text' | 'check' | 'allowance'> {
  readonly records: readonly StepRecord[];
  readonly contents: Contents;
}

export interface ProblemState {
  readonly origin: Extract<Opened, { kind: 'problem' }>['origin'];
  /** The text with its history. The form and the text tab both edit it, and so share one undo. */
  readonly editor: EditorState;
  readonly text: string;
  readonly savedText: string;
  readonly lineEnd: string;
  readonly check?: Check;
  readonly checkedText?: string;
  /** The state of its files when they were last read again. Checking a large mesh takes seconds. */
  readonly stamp?: string;
  /** The last macro mesh that could be read. */
  readonly mesh?: Check['mesh'];
  /** The last conditions that could be resolved. */
  readonly conditions?: Check['conditions'];
  /** The boundary or region that the user has picked. */
  readonly part: string | null;
  readonly latestRun?: LatestRun;
  /** The latest attempt, if it got no further than the check of this text. It leaves the run before it alone. */
  readonly refusal?: Pick<LatestRun, 'run' | 'text' | 'dismissed'>;
  readonly results?: Results;
}

/** One open file: a problem or a result. */
export interface Tab extends View, Pictures {
  readonly id: number;
  readonly path: string;
  readonly problem?: ProblemState;
  readonly result?: Extract<Opened, { kind: 'result' }>;
}

/** Each choice is a button; Cancel is always among them. */
export interface Prompt<Choice extends string> {
  readonly title: string;
  /** The file that the text is about. */
  readonly name: string;
  readonly text: string;
  readonly choices: readonly Choice[];
  /** The one that Enter takes, and so none that loses anything. */
  readonly usual?: Choice;
}

export type Dialog =
  | { readonly kind: 'export' | 'settings' | 'help' }
  | { readonly kind: 'command'; readonly text: string }
  | (Prompt<string> & { readonly kind: 'question'; answer(choice?: string): void })
  | { readonly kind: 'mesh'; readonly file: string; readonly mesh: string; answer(path?: string): void }
  | { readonly kind: 'open'; readonly extensions: readonly string[]; answer(paths?: string[]): void }
  | { readonly kind: 'save'; readonly suggestion: string; answer(path?: string): void };

export interface Toast {
  readonly id: number;
  readonly tone: 'done' | 'warning' | 'error';
  readonly text: string;
}

export interface PageState extends Answer<'welcome'> {
  readonly theme: Theme;
  readonly link: Link;
  /** How often a browser has found its server again. */
  readonly reconnections: number;
  /** The latest changes to the tabs are not yet on disk. */
  readonly unkept: boolean;
  readonly tabs: readonly Tab[];
  /** Null shows the start page. */
  readonly current: number | null;
  readonly panel: 'problem' | 'text' | 'view';
  readonly sidebar: boolean;
  readonly probing: boolean;
  readonly readout: string;
  /** Slow work under way, such as reading a file. */
  readonly tasks: readonly string[];
  /** How many panes wait for a picture. */
  readonly painting: number;
  /** The last is on top. */
  readonly dialogs: readonly Dialog[];
  readonly toasts: readonly Toast[];
}

const preferences: Preferences = { theme: 'auto', recent: [], sidebarWidth: 330, memoryBudget: null };

export const useStore = create<PageState>(() => ({
  version: '',
  folder: '',
  examples: [],
  preferences,
  defaultMemoryBudget: 0,
  theme: 'light',
  link: 'connected',
  reconnections: 0,
  unkept: false,
  tabs: [],
  current: null,
  panel: 'problem',
  sidebar: true,
  probing: false,
  readout: '',
  tasks: [],
  painting: 0,
  dialogs: [],
  toasts: [],
}));

export const { getState, setState } = useStore;

export const tabById = (id: number | null, state = getState()): Tab | undefined =>
  state.tabs.find((tab) => tab.id === id);

export const currentTab = (state = getState()): Tab | undefined => tabById(state.current, state);

/** Does nothing if the tab has been closed meanwhile. */
export function changeTab(id: number, changes: Partial<Tab> | ((tab: Tab) => Partial<Tab>)): void {
  const change = (tab: Tab) => ({ ...tab, ...(typeof changes === 'function' ? changes(tab) : changes) });
  setState(({ tabs }) => ({ tabs: tabs.map((tab) => (tab.id === id ? change(tab) : tab)) }));
}

export function changeProblem(id: number, changes: Partial<ProblemState>): void {
  changeTab(id, ({ problem }) => ({ problem: problem && { ...problem, ...changes } }));
}
