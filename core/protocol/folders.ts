import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

/** Where preferences and the window's place are kept. RESIDUA_SETTINGS names another folder. */
export function settingsFolder(): string {
  const { RESIDUA_SETTINGS, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (RESIDUA_SETTINGS) return RESIDUA_SETTINGS;
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Residua');
  return join((process.platform === 'win32' ? APPDATA : XDG_CONFIG_HOME) || join(homedir(), '.config'), 'Residua');
}

function isGone(processId: number): boolean {
  try {
    process.kill(processId, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

export function removeFolder(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Another user's, or still in use: a later start tries again.
  }
}

/** A private folder for steps and uploads. Those of workbenches that were killed can be gigabytes, and are removed. */
export function makeScratchFolder(): string {
  for (const name of readdirSync(tmpdir())) {
    const owner = /^residua-workbench-(\d+)-\w{6}$/.exec(name)?.[1];
    if (owner !== undefined && isGone(Number(owner))) removeFolder(join(tmpdir(), name));
  }
  return mkdtempSync(join(tmpdir(), `residua-workbench-${process.pid}-`));
}
