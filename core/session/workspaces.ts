// Keeps the tabs of each page on disk, so that they outlive the page and the workbench. A workbench has a folder of its
// own, named like its scratch folder:
//   scratch.txt        the path of that scratch folder, which exists for as long as the workbench runs
//   PAGE.json          the tabs of a page
//   PAGE.N.json        tabs that the page has taken over, until it has kept them as its own
//   uploads/BATCH/     files that a browser has sent
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { basename, join } from 'node:path';
import { takingTurns } from '../base/turns.js';
import { explainFileError, writeAtomically } from '../formats/files.js';
import { decodeText } from '../formats/text.js';
import type { Answer, Workspace } from '../protocol/messages.js';
import { ownerIsGone, removeFolder } from './folders.js';

const VERSION = 1;
const MARK = 'scratch.txt';

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

const filesIn = (folder: string): string[] =>
  namesIn(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => join(folder, name));

const pageOf = (file: string): string => basename(file).split('.')[0];

/** A process's number alone says too little: after a reboot, another program may have it. */
function hasEnded(folder: string): boolean {
  try {
    const mark = join(folder, MARK);
    const booted = Date.now() - 1000 * uptime();
    return ownerIsGone(basename(folder)) || statSync(mark).mtimeMs < booted || !existsSync(readFileSync(mark, 'utf8'));
  } catch {
    return ownerIsGone(basename(folder));
  }
}

function read(file: string): Workspace | 'damaged' | 'newer' {
  try {
    const { version, tabs, layout } = JSON.parse(decodeText(readFileSync(file)));
    if (version > VERSION) return 'newer';
    return version === VERSION && Array.isArray(tabs) ? { tabs, layout } : 'damaged';
  } catch {
    return 'damaged';
  }
}

export class Workspaces {
  private readonly own: string;
  /** The session through which each page speaks; undefined for a page that has left. */
  private readonly holders = new Map<string, object | undefined>();
  private readonly unwritten = new Map<string, Workspace>();
  private readonly inTurn = takingTurns();
  readonly uploads: string;

  constructor(
    readonly root: string,
    private readonly scratch: string,
  ) {
    this.own = join(root, basename(scratch));
    this.uploads = join(this.own, 'uploads');
    try {
      this.prepare();
    } catch {
      // The page is told when it wants something kept. It can still open files.
      this.uploads = join(scratch, 'uploads');
    }
    this.tidy();
  }

  private prepare(): void {
    if (existsSync(join(this.own, MARK))) return;
    try {
      mkdirSync(this.own, { recursive: true, mode: 0o700 });
      writeFileSync(join(this.own, MARK), this.scratch);
    } catch (error) {
      throw explainFileError(error, 'write', this.own);
    }
  }

  private folders(): string[] {
    return namesIn(this.root).map((name) => join(this.root, name));
  }

  /** Removes what ended workbenches have left and no tab needs. */
  tidy(): void {
    const ended = this.folders().filter(hasEnded);
    if (ended.length === 0) return;
    let texts: string[];
    try {
      texts = this.folders().flatMap((folder) => filesIn(folder).map((file) => readFileSync(file, 'utf8')));
    } catch {
      return; // Another workbench is moving them, so there is no telling what is needed.
    }
    for (const folder of ended) {
      const uploads = join(folder, 'uploads');
      for (const batch of namesIn(uploads))
        if (!texts.some((text) => text.includes(batch))) removeFolder(join(uploads, batch));
      if (namesIn(uploads).length === 0 && !namesIn(folder).some((name) => /\.(json|damaged)$/.test(name)))
        removeFolder(folder);
    }
  }

  private hold(page: string, session: object): void {
    if (typeof page !== 'string' || !/^[\w-]{1,40}$/.test(page)) throw new Error(`"${page}" is not the name of a page`);
    this.holders.set(page, session);
  }

  private filesOf(page: string): string[] {
    return filesIn(this.own).filter((file) => pageOf(file) === page);
  }

  /** Moving a file is what claims it, so of two workbenches that start together only one gets it. */
  private takeOver(page: string, files: readonly string[], warnings: string[]): void {
    for (const file of files) {
      const found = read(file);
      try {
        if (found === 'newer') warnings.push(`the tabs in ${file} are from a newer Residua, and are left for it`);
        else if (found !== 'damaged') renameSync(file, join(this.own, `${page}.${randomUUID()}.json`));
        else {
          renameSync(file, `${file}.damaged`);
          warnings.push(`the tabs of an earlier window cannot be read; what is left of them is in ${file}.damaged`);
        }
      } catch {
        // Another workbench was faster.
      }
    }
  }

  claim(page: string, session: object): Promise<Answer<'claim'>> {
    let resumed = this.holders.has(page);
    this.hold(page, session);
    return this.inTurn(() => {
      const warnings: string[] = [];
      if (this.filesOf(page).length === 0) {
        const left = filesIn(this.own).filter((file) => this.holders.get(pageOf(file)) === undefined);
        resumed ||= left.length > 0;
        this.takeOver(page, [...left, ...this.folders().filter(hasEnded).flatMap(filesIn)], warnings);
      }
      const files = this.filesOf(page).sort((a, b) => statSync(a).mtimeMs - statSync(b).mtimeMs);
      return { workspaces: files.map(read).filter((found) => typeof found === 'object'), resumed, warnings };
    });
  }

  /** Of the workspaces that come while one is being written, only the last is written. */
  keep(page: string, session: object, workspace: Workspace): Promise<void> {
    this.hold(page, session);
    this.unwritten.set(page, workspace);
    return this.inTurn(async () => {
      const latest = this.unwritten.get(page);
      if (latest === undefined) return;
      const path = latest.tabs.length > 0 ? join(this.own, `${page}.json`) : undefined;
      if (path !== undefined) {
        this.prepare();
        await writeAtomically(path, JSON.stringify({ version: VERSION, ...latest }));
      }
      if (this.unwritten.get(page) === latest) this.unwritten.delete(page);
      for (const file of this.filesOf(page)) if (file !== path) rmSync(file, { force: true });
    });
  }

  /** The tabs of a session's page go to the next page that has none. */
  release(session: object): void {
    for (const [page, holder] of this.holders) if (holder === session) this.holders.set(page, undefined);
  }

  /** Resolves when all that has come is written. */
  written(): Promise<void> {
    return this.inTurn(() => {});
  }
}
