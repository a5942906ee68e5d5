// Toasts, dialogs and the theme.
import type { Preferences } from '../../core/protocol/messages.js';
import { ask } from '../host/client.js';
import { type Dialog, getState, type Prompt, setState, type Toast } from './store.js';

let lastToast = 0;

export function dismiss(id: number): void {
  setState(({ toasts }) => ({ toasts: toasts.filter((toast) => toast.id !== id) }));
}

/** An error or a warning stays until the user has dismissed it. */
export function announce(tone: Toast['tone'], text: string): void {
  const id = ++lastToast;
  setState(({ toasts }) => ({ toasts: [...toasts.filter((old) => old.text !== text).slice(-3), { id, tone, text }] }));
  if (tone === 'done') setTimeout(() => dismiss(id), 4000);
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const complain = (error: unknown): void => announce('error', messageOf(error));

/** Names slow work in the status bar while it lasts. */
export async function during<T>(task: string, work: Promise<T>): Promise<T> {
  setState(({ tasks }) => ({ tasks: [...tasks, task] }));
  try {
    return await work;
  } finally {
    setState(({ tasks }) => ({ tasks: tasks.toSpliced(tasks.indexOf(task), 1) }));
  }
}

export const showDialog = (dialog: Dialog): void => setState(({ dialogs }) => ({ dialogs: [...dialogs, dialog] }));

export const closeDialog = (): void => setState(({ dialogs }) => ({ dialogs: dialogs.slice(0, -1) }));

/** Shows a dialog and gives its answer; undefined if it is dismissed. */
export function inquire<T>(make: (answer: (value?: T) => void) => Dialog): Promise<T | undefined> {
  return new Promise((resolve) => {
    const dialog = make((value) => {
      setState(({ dialogs }) => ({ dialogs: dialogs.filter((other) => other !== dialog) }));
      resolve(value);
    });
    showDialog(dialog);
  });
}

/** The label of the button that the user has chosen. */
export const question = <Choice extends string>(asked: Prompt<Choice>): Promise<Choice | undefined> =>
  inquire<Choice>((answer) => ({ ...asked, kind: 'question', answer }));

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

export function applyTheme(): void {
  const { theme } = getState().preferences;
  setState({ theme: theme !== 'auto' ? theme : systemIsDark.matches ? 'dark' : 'light' });
}

systemIsDark.addEventListener('change', applyTheme);

export function remember(changes: Partial<Preferences>): void {
  setState(({ preferences }) => ({ preferences: { ...preferences, ...changes } }));
  applyTheme();
  // Where preferences cannot be stored they last until the window closes, which is not worth an interruption.
  ask('remember', changes).catch(() => {});
}
