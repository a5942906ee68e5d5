// Starts the workbench in real Electron, or in Chromium through `residua serve`.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { _electron, chromium, type Download, type JSHandle } from 'playwright-core';
import { findElectron } from '../../cli/desktop.js';
import { packageRoot } from '../../core/base/root.js';
import { which } from '../../scripts/lib/project.mjs';
import { Workbench } from './workbench.js';

type Electron = typeof import('electron');

/** As on a machine without a GPU, so that pictures are the same everywhere. */
const SOFTWARE_GL = ['--no-sandbox', '--disable-gpu', '--enable-unsafe-swiftshader'];

const findChromium = (): string | undefined =>
  process.env.CHROMIUM_PATH ??
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => which(name)).find(Boolean);

export const needsChromium = {
  met: findChromium() !== undefined,
  reason: 'Chromium is not installed (Debian package chromium), and CHROMIUM_PATH is not set',
};

async function firstLine(child: ChildProcess, stream: Readable): Promise<string> {
  const lines = createInterface({ input: stream });
  const ended = once(child, 'exit').then(([status]) =>
    Promise.reject(new Error(`${child.spawnfile} ended with ${status}`)),
  );
  return (await Promise.race([once(lines, 'line'), ended]))[0];
}

async function stop(child: ChildProcess, signal?: NodeJS.Signals): Promise<void> {
  if (child.kill(signal)) await once(child, 'exit');
}

/** A folder with settings of its own and, on Linux, a virtual screen. */
export class Desk {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'residua-window-')));
  readonly env = { ...process.env, RESIDUA_SETTINGS: join(this.folder, 'settings') } as Record<string, string>;
  private screen: ChildProcess | undefined;

  /** `root` is the package whose workbench starts here: the checkout, or a folder that `buildVariant` has filled. */
  constructor(public root = packageRoot()) {}

  async addScreen(): Promise<void> {
    if (process.platform !== 'linux' || this.screen !== undefined) return;
    this.screen = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp'], {
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    this.env.DISPLAY = `:${await firstLine(this.screen, this.screen.stdout as Readable)}`;
    delete this.env.WAYLAND_DISPLAY;
  }

  /** The next workbench starts with no tabs. */
  forgetTabs(): void {
    rmSync(join(this.env.RESIDUA_SETTINGS, 'workspaces'), { recursive: true, force: true });
  }

  async clear(): Promise<void> {
    if (this.screen) await stop(this.screen);
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export interface Launched {
  readonly bench: Workbench;
  /** The process that all the others descend from. */
  readonly pid: number;
  /** Electron's module in the main process. */
  readonly main?: JSHandle<Electron>;
  /** Makes the next open dialog of the system give these files. */
  choose(paths: string[]): Promise<void>;
  /** Does what starts an export, and gives the path of the file that it leaves in `folder`. */
  exported(folder: string, start: () => Promise<unknown>): Promise<string>;
  clipboard(): Promise<string>;
  close(): Promise<void>;
}

/** Starts the checkout, or the program of an installed application. */
export async function launchElectron(
  desk: Desk,
  args: string[] = [],
  { flags = SOFTWARE_GL, installed }: { flags?: string[]; installed?: string } = {},
): Promise<Launched & { main: JSHandle<Electron> }> {
  await desk.addScreen();
  const electron = await _electron.launch({
    executablePath: installed ?? findElectron(),
    args: [...flags, ...(installed ? [] : [desk.root]), ...args],
    env: desk.env,
    cwd: desk.folder,
    colorScheme: null,
  });
  const bench = await Workbench.on(await electron.firstWindow());
  const child = electron.process();
  // Playwright may take hold of Electron's module before an older Electron has filled it.
  const main = await electron.evaluateHandle((held) =>
    held.app ? held : (process.mainModule?.require('electron') as Electron),
  );
  return {
    bench,
    main,
    pid: child.pid as number,
    // The system's own dialogs are out of Playwright's reach, and slow; native-dialogs.test.ts drives the real ones.
    choose: (filePaths) =>
      main.evaluate(({ dialog }, filePaths) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths });
      }, filePaths),
    async exported(folder, start) {
      await main.evaluate(({ dialog }, folder) => {
        const accept = async (_: unknown, { defaultPath = '' }) => ({
          canceled: false,
          filePath: `${folder}/${defaultPath.split(/[\\/]/).pop()}`,
        });
        Object.assign(dialog, { showSaveDialog: accept });
      }, folder);
      await bench.dismissToasts();
      await start();
      return join(folder, await bench.writtenFile());
    },
    clipboard: () => main.evaluate(({ clipboard }) => clipboard.readText()),
    async close() {
      if (child.exitCode !== null || child.signalCode !== null) return;
      const ended = once(child, 'exit');
      const quit = ({ app, BrowserWindow }: Electron) => {
        // Unsaved text would keep the window open.
        for (const window of BrowserWindow.getAllWindows()) window.destroy();
        app.quit();
      };
      await main.evaluate(quit).catch(() => {});
      await electron.close().catch(() => {});
      await ended;
    },
  };
}

export async function startServe(
  desk: Desk,
  args: string[] = [],
): Promise<{ url: string; pid: number; stop(signal?: NodeJS.Signals): Promise<void> }> {
  const command = [join(desk.root, 'dist', 'cli.cjs'), 'serve', ...args];
  const server = spawn(process.execPath, command, {
    cwd: desk.folder,
    env: desk.env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  return {
    url: await firstLine(server, server.stdout),
    pid: server.pid as number,
    stop: (signal) => stop(server, signal),
  };
}

export const startChromium = (flags = SOFTWARE_GL) => chromium.launch({ executablePath: findChromium(), args: flags });

export async function launchBrowser(desk: Desk, args: string[] = [], flags = SOFTWARE_GL): Promise<Launched> {
  const server = await startServe(desk, args);
  const browser = await startChromium(flags);
  const page = await browser.newPage({
    viewport: { width: 1024, height: 700 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const bench = await Workbench.on(page, server.url);
  return {
    bench,
    pid: server.pid,
    async choose(paths) {
      page.once('filechooser', (chooser) => chooser.setFiles(paths));
    },
    async exported(folder, start) {
      const saving: Promise<void>[] = [];
      const keep = (download: Download) =>
        void saving.push(download.saveAs(join(folder, download.suggestedFilename())));
      page.on('download', keep);
      await bench.dismissToasts();
      await start();
      const name = await bench.writtenFile();
      // The browser says nothing when the last of several downloads has begun.
      for (let seen = -1; saving.length === 0 || seen < saving.length; await page.waitForTimeout(400))
        seen = saving.length;
      await Promise.all(saving);
      page.off('download', keep);
      return join(folder, name);
    },
    clipboard: () => page.evaluate('navigator.clipboard.readText()'),
    async close() {
      await browser.close();
      await server.stop();
    },
  };
}
