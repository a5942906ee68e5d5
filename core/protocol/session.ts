import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../base/root.js';
import { formatCsv } from '../formats/csv.js';
import { writeAtomically } from '../formats/files.js';
import type { ViewOptions } from '../view/options.js';
import { lineProfile, probe, valueRange } from '../view/probe.js';
import { listExamples, listFolder } from './browse.js';
import { checkDraft, openDocument, saveDraft } from './documents.js';
import { exportAnimation, exportData, exportImage } from './exports.js';
import { toFault } from './fault.js';
import { defaultMemoryBudget } from './memory.js';
import type { Answer, Method, Question, ToSession, ToWindow } from './messages.js';
import { appFile } from './page.js';
import { sceneForWindow } from './pictures.js';
import { changePreferences, readPreferences } from './preferences.js';
import { Runs } from './runs.js';
import { fieldIn, Sources } from './sources.js';

type Handlers = { [M in Method]: (question: Question<M>) => Answer<M> | Promise<Answer<M>> };

/** Answers one window, over whatever transport. */
export class Session {
  private readonly runs: Runs;
  private readonly sources: Sources;
  /** `probe` keeps its preparations for as long as it is given the same object. */
  private probeOptions: ViewOptions | undefined;

  constructor(
    private readonly scratch: string,
    private readonly send: (message: ToWindow) => void,
  ) {
    this.runs = new Runs(appFile('electron', 'solver.cjs'), scratch, (run, event) => send({ run, event }));
    this.sources = new Sources((run) => this.runs.folderOf(run));
  }

  private readonly handlers: Handlers = {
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
    scene: (drawing) => sceneForWindow(this.sources, drawing),
    probe: async ({ subject, options, pick }) => {
      const known = this.probeOptions;
      const same = known && JSON.stringify(known) === JSON.stringify(options) ? known : options;
      this.probeOptions = same;
      return probe(await this.sources.field(subject), same, pick);
    },
    profile: async ({ subject, options, from, to }) =>
      lineProfile(await this.sources.field(subject), options, from, to),
    range: async ({ subject, options, end }) => {
      let [min, max] = [Infinity, -Infinity];
      for await (const frame of this.sources.frames(subject.source, subject.frame, end)) {
        const [low, high] = valueRange(fieldIn(frame, subject.quantity), options);
        // A frame that is zero everywhere has no place on a logarithmic scale.
        if (!options.logScale || low > 0) [min, max] = [Math.min(min, low), Math.max(max, high)];
      }
      return [min, max];
    },
    exportImage: (question) => exportImage(this.sources, question),
    exportAnimation: (question) => exportAnimation(this.sources, question),
    exportData: (question) => exportData(this.sources, question),
    exportTable: ({ header, rows, ...target }) =>
      this.handlers.exportText({ ...target, text: formatCsv(header, rows) }),
    exportText: ({ path, inputs, text }) => writeAtomically(path, text, { inputs }).then(() => [path]),
  };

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
