// Takes a checkout from nothing to runnable. Each step does nothing when its result is up to date.
import { existsSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { log, npm, readJson, root, run, toolPath, toStderr } from './project.mjs';

function isInstalled([path, { version, optional }]) {
  const file = join(root, path, 'package.json');
  return existsSync(file) ? readJson(file).version === version : optional;
}

export function installPackages() {
  if (Number.parseInt(process.versions.node, 10) < 20) {
    throw new Error(`Residua needs Node.js 20 or later, found ${process.versions.node}`);
  }
  // npm writes this file last, so an interrupted installation has none.
  const finished = existsSync(join(root, 'node_modules', '.package-lock.json'));
  if (finished && Object.entries(readJson(join(root, 'package-lock.json')).packages).every(isInstalled)) return;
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
    log(`The download failed: ${error.message.split('\n')[1] ?? error.message}`);
  }
  return present();
}

function lastChange(path) {
  const status = statSync(path, { throwIfNoEntry: false });
  const children = status?.isDirectory() ? readdirSync(path) : [];
  return Math.max(status?.mtimeMs ?? 0, ...children.map((name) => lastChange(join(path, name))));
}

/** Builds dist/ if a source has changed since it was last built here. */
export function buildIfStale() {
  const stamp = join(root, 'dist', '.built');
  const sources = ['core', 'cli', 'electron', 'renderer', 'examples', 'scripts', 'package-lock.json'];
  if (sources.every((source) => lastChange(join(root, source)) < lastChange(stamp))) return;
  log('Building');
  const start = new Date();
  run(process.execPath, ['scripts/build.mjs'], { stdio: toStderr });
  writeFileSync(stamp, '');
  utimesSync(stamp, start, start);
}
