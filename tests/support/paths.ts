import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { packageRoot } from '../../core/base/root.js';

export const projectPath = (...parts: string[]): string => join(packageRoot(), ...parts);

/** A path in the optional folder of reference data beside the project. */
export const sharedPath = (...parts: string[]): string => projectPath('..', 'shared', ...parts);

/** An empty folder that is removed when the current test ends. */
export function scratchFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'residua-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
