// Takes a checkout from nothing to runnable. Each step does nothing when its result is up to date.
import { existsSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addonFolder, addonLoads, provideAddon } from './addon.mjs';
import { lockedPackages, log, messageOf, npm, readManifest, root, run, toolPath, toStderr } from './project.mjs';
import { providePackages } from './system.mjs';

/** @param {[path: string, { version: string, optional?: boolean }]} locked */
function isInstalled([path, { version, optional }]) {
  const folder = join(root, path);
  return existsSync(join(folder, 'package.json')) ? readManifest(folder).version === version : optional;
}

export function installPackages() {
  if (Number.parseInt(process.versions.node, 10) < 20) {
    throw new Error(`Residua needs Node.js 20 or later, found ${process.versions.node}`);
  }
  // npm writes this file last, so an interrupted installation has none.
  const finished = existsSync(join(root, 'node_modules', '.package-lock.json'));
  if (finished && Object.entries(lockedPackages()).every(isInstalled)) return;
  log('Installing npm packages');
  // No dependency needs its install script, and ours would build what the next steps build.
  const options = ['--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  npm([...(finished ? ['install', '--no-save'] : ['ci']), ...options], { stdio: toStderr });
}

/** Downloads Electron's binary unless one is at hand, and tells whether there is one now. */
export function provideElectron() {
  const present = () => existsSync(join(root, 'node_modules', 'electron', 'path.txt'));
  if (process.env.ELECTRON_OVERRIDE_DIST_PATH || present()) return true;
  log("Downloading Electron's binary");
  try {
    run(process.execPath, [toolPath('electron', 'install-electron')], {
      stdio: ['ignore', 2, 'pipe'],
      timeout: 600_000,
    });
  } catch (error) {
    log(`The download failed: ${messageOf(error).split('\n')[1] ?? messageOf(error)}`);
  }
  return present();
}

/**
 * @param {string} path
 * @returns {number}
 */
function lastChange(path) {
  const status = statSync(path, { throwIfNoEntry: false });
  const children = status?.isDirectory() ? readdirSync(path) : [];
  return Math.max(status?.mtimeMs ?? 0, ...children.map((name) => lastChange(join(path, name))));
}

/**
 * Calls `build` unless no source has changed since it last succeeded in filling `folder`.
 * @param {string} folder
 * @param {string[]} sources
 * @param {() => boolean} build Tells whether it succeeded.
 */
function ifStale(folder, sources, build) {
  const stamp = join(folder, '.built');
  if (sources.every((source) => lastChange(join(root, source)) < lastChange(stamp))) return;
  const start = new Date();
  if (!build()) return;
  writeFileSync(stamp, '');
  utimesSync(stamp, start, start);
}

export function updateDist() {
  const sources = ['core', 'cli', 'electron', 'renderer', 'examples', 'scripts', 'package-lock.json'];
  ifStale(join(root, 'dist'), sources, () => {
    log('Building');
    run(process.execPath, ['scripts/build.mjs'], { stdio: toStderr });
    return true;
  });
}

/** Builds the addon if it can. It is silent when there is nothing to do, which CMake is not. */
export function updateAddon() {
  // The checkout may be on a disk that machines with different processors share.
  if (!addonLoads()) rmSync(addonFolder(), { recursive: true, force: true });
  ifStale(addonFolder(), ['native', 'CMakeLists.txt'], () => {
    providePackages('compiler', 'eigen');
    return provideAddon();
  });
}
