// The runs and workspaces of a workbench, which all its sessions share.
import { join } from 'node:path';
import { workspacesFolder } from './folders.js';
import { appFile } from './page.js';
import { Runs } from './runs.js';
import { Workspaces } from './workspaces.js';

/** What the sessions of one workbench share, and what outlives each of them. */
export interface SessionBackend {
  readonly scratch: string;
  readonly runs: Runs;
  readonly workspaces: Workspaces;
}

/** The tabs of a `fleeting` workbench, such as the viewer of `residua field`, end with it, and it takes over none. */
export const makeBackend = (scratch: string, { fleeting = false } = {}): SessionBackend => ({
  scratch,
  runs: new Runs(appFile('electron', 'solver.cjs'), scratch),
  workspaces: new Workspaces(fleeting ? join(scratch, 'workspaces') : workspacesFolder(), scratch),
});
