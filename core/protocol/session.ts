import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../base/root.js';
import { listExamples, listFolder } from './browse.js';
import { checkDraft } from './check.js';
import { openDocument, saveDraft } from './documents.js';
import { exportHandlers } from './exports.js';
import { toFault } from './fault.js';
import { defaultMemoryBudget } from './memory.js';
import type { Handlers, Requests, ToSession, ToWindow } from './messages.js';
import { appFile } from './page.js';
import { pictureHandlers } from './pictures.js';
import { changePreferences, readPreferences } from './preferences.js';
import { probeHandlers } from './probes.js';
import { Runs } from './runs.js';
import { Sources } from './sources.js';

/** Answers one window, over whatever transport. */
export class Session {
  private readonly runs: Runs;
  private readonly sources: Sources;
  private readonly handlers: Handlers<Requests>;

  constructor(
    private readonly scratch: string,
    private readonly send: (message: ToWindow) => void,
  ) {
    this.runs = new Runs(appFile('electron', 'solver.cjs'), scratch, (run, event) => send({ run, event }));
    this.sources = new Sources((run) => this.runs.folderOf(run));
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
      close: async (source) => {
        await this.sources.close(source);
        if (source.kind === 'run') await this.runs.discard(source.run);
      },
      check: (draft) => checkDraft(this.sources, draft),
      save: ({ draft, path }) => saveDraft(draft, path, this.scratch),
      start: (question) => this.runs.start(question),
      steer: ({ run, command }) => this.runs.steer(run, command),
      cancel: ({ run }) => this.runs.cancel(run),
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

  /** Stops the solvers. With `discard`, the steps that the window has looked at are deleted too. */
  async end({ discard = false } = {}): Promise<void> {
    await this.runs.cancelAll();
    for (const source of await this.sources.closeAll()) {
      if (discard && source.kind === 'run') await this.runs.discard(source.run).catch(() => {});
    }
  }
}
