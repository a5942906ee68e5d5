// Where the workbench keeps its settings, workspaces and scratch files.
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

/** Where open tabs are kept, with the files that came with them. */
export const workspacesFolder = (): string => join(settingsFolder(), 'workspaces');

/** Whether the name is that of a scratch folder whose process has ended. */
export function ownerIsGone(name: string): boolean {
  const owner = /^residua-workbench-(\d+)-\w{6}$/.exec(name)?.[1];
  try {
    if (owner !== undefined) process.kill(Number(owner), 0);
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

/** A private folder for steps and exports. Those of workbenches that were killed can be gigabytes, and are removed. */
export function makeScratchFolder(): string {
  for (const name of readdirSync(tmpdir())) if (ownerIsGone(name)) removeFolder(join(tmpdir(), name));
  return mkdtempSync(join(tmpdir(), `residua-workbench-${process.pid}-`));
}
