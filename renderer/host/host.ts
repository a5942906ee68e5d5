// What the page needs of its surroundings, whether they are Electron or a browser.
import type { Bridge, Notice, WindowState } from '../../core/protocol/bridge.js';
import type { Launch } from '../../core/protocol/launch.js';
import type { ToSession, ToWindow } from '../../core/protocol/messages.js';

/** A lost connection is `interrupted` for a few seconds, then `unreachable`; once `ended` it will not come back. */
export type Link = 'connected' | 'interrupted' | 'unreachable' | 'ended';

export interface Listener {
  /** There is a session to talk to, for the first time or again. */
  connected(send: (message: ToSession) => void): void;
  /** The session is gone, with the answers that it still owed. */
  lost(link: Exclude<Link, 'connected'>): void;
  message(message: ToWindow): void;
  notice(notice: Notice): void;
}

/** What differs between Electron and a browser. Paths are always those of the machine that computes. */
export interface Host {
  /** Native dialogs and menus; a browser has none. */
  readonly desktop?: Bridge;
  /** The name under which the page's tabs are kept. It stays the same over a reload. */
  readonly page: string;
  /** Gives what the command line of a server asks each new page to show. */
  start(listener: Listener): Promise<Launch | undefined>;
  /** Makes dropped files readable for the session. Files of one call can find each other. */
  pathsOf(files: readonly File[]): Promise<string[]>;
  /** In a browser: where to write a file of this name, so that `deliver` can hand it over. */
  downloadPath?(name: string): string;
  /** Hands written files to the user, if they are not in place already. */
  deliver(paths: readonly string[]): void;
  /** In a browser: hands a text to the user without the session's help. */
  download?(name: string, text: string): void;
  /** Whether a file is only a copy in a folder of the workbench's. */
  isTemporary(path: string): boolean;
  copy(text: string): Promise<void>;
  report(state: WindowState): void;
}

export const liesIn = (path: string, folders: readonly string[]): boolean =>
  folders.some((folder) => path.startsWith(`${folder}/`) || path.startsWith(`${folder}\\`));

/** Admits the style sheets that libraries write into the page. */
export const styleNonce = (): string => document.querySelector('meta[name=style-nonce]')?.getAttribute('content') ?? '';
