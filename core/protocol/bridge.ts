// What Electron's main process and a window say to each other. Data takes the session's port instead.
import type { Command } from './commands.js';
import type { Launch } from './launch.js';
import type { Preferences } from './messages.js';

/** What the window round the page has to know of it. */
export interface WindowState {
  readonly enabled: readonly Command[];
  readonly recent: readonly string[];
  readonly theme: Preferences['theme'];
  readonly unsaved: boolean;
  /** Before the window closes, the page has something to ask or to write. */
  readonly unfinished: boolean;
}

export type Notice =
  | { readonly type: 'command'; readonly command: Command }
  | { readonly type: 'launch'; readonly launch: Launch }
  /** The page before this one has crashed; `again` if it had itself only just replaced one that had. */
  | { readonly type: 'crashed'; readonly again: boolean }
  /** The user wants to close the window while something is unfinished. */
  | { readonly type: 'closing' };

export interface Calls {
  /**
   * The page listens now. It is sent a port to its session, and the notices that have waited. It is given the
   * folders whose files are only the workbench's copies.
   */
  ready(): string[];
  report(state: WindowState): void;
  chooseFiles(extensions: readonly string[]): string[];
  chooseTarget(suggestion: string): string | undefined;
  copy(text: string): void;
  /** Answers `closing`. */
  close(agreed: boolean): void;
}

export type Bridge = { [C in keyof Calls]: (...args: Parameters<Calls[C]>) => Promise<ReturnType<Calls[C]>> } & {
  onNotice(listener: (notice: Notice) => void): void;
  /** Empty for a dropped file that is not on disk. */
  pathOf(file: object): string;
};

export const NOTICE_CHANNEL = 'notice';
/** Carries a new port to the session. A second one means that the first session has died. */
export const PORT_CHANNEL = 'session-port';
