// Finds Electron and opens the desktop workbench from the command line.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { ComputationError } from '../core/base/errors.js';
import { packageRoot } from '../core/base/root.js';
import { extensionOf } from '../core/formats/file-names.js';
import type { Launch } from '../core/protocol/launch.js';
import { appFile } from '../core/session/page.js';
import { LAUNCH_HELP, readLaunch } from './launch.js';
import { standardOutput } from './standard-output.js';

const HELP = `Usage: residua [FILE...] [OPTION...]

Opens .dat, .amc, .msh, .geo, .field and .branch files, plain, gzipped or in a .zip, in the desktop workbench.

${LAUNCH_HELP}`;

const BINARIES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Electron.app/Contents/MacOS/Electron',
  win32: 'electron.exe',
};

/** Electron's executable, if it is here. The package is never loaded, because that would start a download. */
export function findElectron(): string | undefined {
  if (process.versions.electron !== undefined) return process.execPath;
  const name = BINARIES[process.platform] ?? 'electron';
  const folders = createRequire(join(packageRoot(), 'package.json')).resolve.paths('electron') ?? [];
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  const places = override ? [override] : folders.map((folder) => join(folder, 'electron', 'dist'));
  return places.map((place) => join(place, name)).find(existsSync);
}

/** Why no desktop window can open here; undefined if one can. */
export function desktopObstacle(): string | undefined {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (BINARIES[process.platform] === undefined && !DISPLAY && !WAYLAND_DISPLAY) return 'there is no display';
  if (findElectron() === undefined) return 'the Electron binary is not installed';
  if (!existsSync(appFile('electron', 'main.cjs'))) return 'the workbench has not been built (npm run build)';
  return undefined;
}

const serveCommand = (): string =>
  process.env.npm_lifecycle_event === 'start' ? 'npm start -- serve' : 'residua serve';
const browserHint = (): string => `For the same workbench in a browser, run: ${serveCommand()}`;

/** An installed application knows its own code; a bare Electron has to be given it. */
function isInstalledApp(binary: string): boolean {
  const manifests = ['resources', '../Resources'].map((folder) => join(dirname(binary), folder, 'app', 'package.json'));
  const own = readFileSync(join(packageRoot(), 'package.json'));
  return manifests.some((manifest) => existsSync(manifest) && readFileSync(manifest).equals(own));
}

/** Resolves when the window has closed, or has handed its files to one that was open already. */
async function showWindow(launch: Launch, ownWindow: boolean): Promise<void> {
  const binary = findElectron();
  const obstacle = desktopObstacle();
  if (binary === undefined || obstacle !== undefined) {
    throw new ComputationError(`no window can open, as ${obstacle}. ${browserHint()}`);
  }
  const { ELECTRON_RUN_AS_NODE: _, ...inherited } = process.env;
  const env = { ...inherited, RESIDUA_LAUNCH: JSON.stringify(launch), RESIDUA_OWN_WINDOW: ownWindow ? '1' : undefined };
  // Chromium refuses to start its sandbox for root.
  const args = [
    ...(isInstalledApp(binary) ? [] : [packageRoot()]),
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const child = spawn(binary, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  // Chromium chatters about D-Bus and graphics drivers, which matters only if it then fails.
  let chatter = '';
  child.stderr.on('data', (chunk) => {
    if (process.env.RESIDUA_DEBUG) process.stderr.write(chunk);
    chatter = (chatter + chunk).slice(-1500);
  });
  const close = () => child.kill();
  process.on('SIGTERM', close);
  const [status, signal] = await once(child, 'exit').finally(() => process.off('SIGTERM', close));
  child.stderr.destroy();
  if (status === 0 || signal === 'SIGINT' || signal === 'SIGTERM') return;
  throw new ComputationError(
    `the window failed (${signal ?? `status ${status}`}):\n${chatter.trim()}\n${browserHint()}`,
  );
}

/** Shows files in a window of their own, and resolves when the user has closed it. */
export function openWorkbench({ files, view = {}, ...rest }: Launch): Promise<void> {
  const topography = view.topography ? resolve(view.topography) : null;
  return showWindow({ ...rest, files: files.map((file) => resolve(file)), view: { ...view, topography } }, true);
}

async function solveInTerminal(file: string, { settings = [] }: Launch, obstacle: string): Promise<number> {
  process.stderr.write(`No window can open, as ${obstacle}. Solving in the terminal instead.\n\n`);
  const status = await (await import('./solve.js')).run([file, ...settings.flatMap((line) => ['--set', line])]);
  process.stderr.write(`\n${browserHint()}\n`);
  return status;
}

export async function run(args: string[]): Promise<number> {
  if (args.includes('--help')) {
    standardOutput().write(HELP);
    return 0;
  }
  const launch = readLaunch(args);
  const obstacle = desktopObstacle();
  // The terminal can neither pause a run nor take another text, and would print the numbers of something else.
  const plain = launch.solve && launch.steps === undefined && launch.text === undefined;
  const problem = plain ? launch.files.find((file) => extensionOf(file) === 'dat') : undefined;
  if (obstacle !== undefined && problem !== undefined) return solveInTerminal(problem, launch, obstacle);
  await showWindow(launch, false);
  return 0;
}
