import type { Bridge, Notice, WindowState } from '../../core/protocol/bridge.js';
import type { ToSession, ToWindow } from '../../core/protocol/messages.js';

export interface Listener {
  /** There is a session to talk to, for the first time or again. */
  connected(send: (message: ToSession) => void): void;
  /** The session is gone, with its solvers and the answers that it still owed. */
  lost(): void;
  message(message: ToWindow): void;
  notice(notice: Notice): void;
}

/** What differs between Electron and a browser. Paths are always those of the machine that computes. */
export interface Host {
  /** Native dialogs and menus; a browser has none. */
  readonly desktop?: Bridge;
  start(listener: Listener): Promise<void>;
  /** Makes dropped files readable for the session. Files of one call can find each other. */
  pathsOf(files: readonly File[]): Promise<string[]>;
  /** Where to write an export, if the user does not decline. */
  exportTarget(suggestion: string): Promise<string | undefined>;
  /** Hands written files to the user, if they are not in place already. */
  deliver(paths: readonly string[]): void;
  /** Whether a file is only a copy that ends with this session. */
  isTemporary(path: string): boolean;
  copy(text: string): Promise<void>;
  report(state: WindowState): void;
}

/** Admits the style sheets that libraries write into the page. */
export const styleNonce = (): string => document.querySelector('meta[name=style-nonce]')?.getAttribute('content') ?? '';
