// Everything that a window and its session say to each other. A request names its data in full, so a session keeps
// nothing but caches and can be replaced while the window stays open. Runs and workspaces outlive it.
import type { Theme } from '../view/options.js';
import type { ExportRequests } from './export-requests.js';
import type { Launch } from './launch.js';
import type { PictureRequests } from './picture-requests.js';
import type { ProbeRequests } from './probe-requests.js';
import type { Check, Draft, Fault } from './problem-check.js';
import type { RunEvent, RunRequests } from './run-requests.js';
import type { Contents, Source } from './subject.js';

export type Opened =
  /** `origin` says whether the text is a file of the user's, an example, or was made up for a bare mesh. */
  | { readonly kind: 'problem'; readonly text: string; readonly origin: 'file' | 'example' | 'mesh' }
  | {
      readonly kind: 'result';
      readonly source: Source;
      readonly contents: Contents;
      /** The name of a branch's parameter, and its value in each record. */
      readonly series?: { readonly key: string; readonly values: readonly number[] };
      readonly warnings: readonly string[];
    };

export interface Example {
  readonly path: string;
  /** Its path below the examples' folder, without the extension. */
  readonly name: string;
  readonly title: string;
}

export interface Preferences {
  readonly theme: Theme | 'auto';
  readonly recent: readonly string[];
  readonly sidebarWidth: number;
  /** Bytes that a solver may use; null leaves it to the session. */
  readonly memoryBudget: number | null;
}

/** What a page keeps of itself for its successor. Only a page can make sense of a tab. */
export interface Workspace {
  readonly tabs: readonly unknown[];
  readonly layout: unknown;
}

export interface Requests extends PictureRequests, ProbeRequests, ExportRequests, RunRequests {
  welcome(_: null): {
    version: string;
    folder: string;
    examples: Example[];
    preferences: Preferences;
    defaultMemoryBudget: number;
  };
  remember(changes: Partial<Preferences>): void;
  list(_: { folder: string }): { folder: string; entries: { name: string; path: string; folder: boolean }[] };
  open(_: { path: string; mesh?: string }): Opened;
  /** Unpacks a zip archive into a folder of the workbench's, and gives the files to open. */
  unpack(_: { path: string }): string[];
  /** Lets go of everything kept for a source. A run is stopped and its steps are deleted. */
  close(source: Source): void;
  check(draft: Draft): Check;
  /** Whether a file exists, and which of some others are the same file. */
  inspect(_: { path: string; others: readonly string[] }): { path: string; exists: boolean; same: string[] };
  /** A text that changes whenever one of the files does. */
  stamp(_: { paths: readonly string[] }): string;
  /**
   * Gives the text as written: in another folder it names its files by other paths. If the file holds another text than
   * `expected`, nothing is written and that text is given as `found`.
   */
  save(_: { draft: Draft; path: string; expected?: string }): Draft | { found: string };
  /** What the page has kept, or else what other pages have left behind. `resumed` if that was in this workbench. */
  claim(_: { page: string }): { workspaces: Workspace[]; resumed: boolean; warnings: string[] };
  keep(_: { page: string; workspace: Workspace }): void;
}

export type RequestName = keyof Requests;
export type Question<M extends RequestName> = Parameters<Requests[M]>[0];
export type Answer<M extends RequestName> = ReturnType<Requests[M]>;

/** What answers a group of requests. */
export type Handlers<Group> = {
  [M in RequestName & keyof Group]: (question: Question<M>) => Answer<M> | Promise<Answer<M>>;
};

export type ToSession = { [M in RequestName]: { id: number; method: M; question: Question<M> } }[RequestName];

export type ToWindow =
  | { readonly id: number; readonly answer: unknown }
  | { readonly id: number; readonly fault: Fault }
  | { readonly run: string; readonly event: RunEvent };

/** What a browser has to know before it connects. */
export interface ServerStart {
  readonly launch: Launch;
  /** The folder behind the addresses `files/BATCH/NAME`, for exports. It ends with the server. */
  readonly transfers: string;
  /** The folder behind `uploads/BATCH/NAME`, for dropped files. They stay for as long as a tab needs them. */
  readonly uploads: string;
  /** The folder that holds the uploads of this server and of earlier ones. */
  readonly kept: string;
}

/** The code with which a server closes its WebSockets when it ends. */
export const SERVER_ENDED = 4000;
