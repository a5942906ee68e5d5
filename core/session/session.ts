// The other end of a window: it passes each request to its handler.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../base/root.js';
import type { Handlers, Requests, ToSession, ToWindow } from '../protocol/messages.js';
import type { RunEvent } from '../protocol/run-requests.js';
import type { SessionBackend } from './backend.js';
import { listExamples, listFolder } from './browse.js';
import { checkDraft } from './check.js';
import { inspectFile, openDocument, otherText, saveDraft } from './documents.js';
import { exportHandlers } from './exports.js';
import { toFault } from './fault.js';
import { defaultMemoryBudget } from './memory.js';
import { pictureHandlers } from './pictures.js';
import { changePreferences, readPreferences } from './preferences.js';
import { probeHandlers } from './probes.js';
import { fileStamp, Sources } from './sources.js';

/** Answers one window, over whatever transport. */
export class Session {
  private readonly sources: Sources;
  private readonly handlers: Handlers<Requests>;
  private readonly relay = (run: string, event: RunEvent) => this.send({ run, event });

  constructor(
    private readonly backend: SessionBackend,
    private readonly send: (message: ToWindow) => void,
  ) {
    const { scratch, runs, workspaces } = backend;
    runs.listeners.add(this.relay);
    this.sources = new Sources((run) => runs.folderOf(run));
    this.handlers = {
      ...pictureHandlers(this.sources),
      ...probeHandlers(this.sources),
      ...exportHandlers(this.sources),
      welcome: () => ({
        version: (JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')) as { version: string }).version,
        folder: process.cwd(),
        examples: listExamples(),
        preferences: readPreferences(),
        defaultMemoryBudget: defaultMemoryBudget(),
      }),
      remember: changePreferences,
      list: ({ folder }) => listFolder(folder),
      open: ({ path, mesh }) => openDocument(this.sources, path, mesh),
      unpack: async ({ path }) =>
        (await import('./archives.js')).unpackArchive(path, join(workspaces.uploads, randomUUID())),
      close: async (source) => {
        await this.sources.close(source);
        if (source.kind === 'run') await runs.discard(source.run);
      },
      check: (draft) => checkDraft(this.sources, draft),
      inspect: ({ path, others }) => inspectFile(path, others),
      stamp: ({ paths }) => paths.map(fileStamp).join(),
      save: async ({ draft, path, expected }) => {
        const found = expected === undefined ? undefined : await otherText(path, [expected, draft.text]);
        return found === undefined ? saveDraft(draft, path, scratch, workspaces.root) : { found };
      },
      claim: ({ page }) => workspaces.claim(page, this),
      keep: ({ page, workspace }) => workspaces.keep(page, this, workspace),
      start: (question) => runs.start(question),
      steer: (question) => runs.steer(question),
      cancel: ({ run }) => runs.cancel(run),
      follow: (question) => runs.follow(question),
    };
  }

  /** Answers a request, if need be with a fault. */
  async receive({ id, method, question }: ToSession): Promise<void> {
    try {
      if (!Object.hasOwn(this.handlers, method)) throw new Error(`there is no request "${method}"`);
      this.send({ id, answer: await this.handlers[method](question as never) });
    } catch (error) {
      this.send({ id, fault: toFault(error) });
    }
  }

  /** The runs go on, for the page that comes back or for the next one. */
  end(): Promise<void> {
    this.backend.runs.listeners.delete(this.relay);
    this.backend.workspaces.release(this);
    return this.sources.closeAll();
  }
}
