import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { describe, it } from 'vitest';
import { inCi, which } from '../../scripts/lib/project.mjs';
import { sharedPath } from './paths.js';

/** Something outside the project that a suite cannot run without. */
export interface Need {
  readonly met: boolean;
  /** Why the suite is skipped when the need is not met. */
  readonly reason: string;
  /** Whether even CI may go without it. */
  readonly optional?: boolean;
}

/** A program on the PATH, with the Debian package that has it. */
export const program = (name: string, debianPackage = name): Need => ({
  met: which(name) !== undefined,
  reason: `${name} is not installed (Debian package ${debianPackage})`,
});

/** A module of the system's Python, `/usr/bin/python3`. */
export const pythonModule = (name: string, debianPackage: string): Need => ({
  met:
    spawnSync('/usr/bin/python3', ['-c', `import importlib.util as u, sys; sys.exit(not u.find_spec('${name}'))`])
      .status === 0,
  reason: `Python has no module ${name} (Debian package ${debianPackage})`,
});

/** The reference data beside the project, which is no part of it. */
export const sharedFolder: Need = { met: existsSync(sharedPath()), reason: '../shared is absent', optional: true };

/**
 * `describe` for a suite with needs. If one is not met, `body` is not called: the suite is skipped and the reason
 * printed, or in CI it fails.
 */
export function describeNeeding(title: string, needs: Need[], body: () => void): void {
  const unmet = needs.filter((need) => !need.met);
  const reason = unmet.map((need) => need.reason).join('; ');
  if (unmet.length === 0) describe(title, body);
  else if (inCi && !unmet.some((need) => need.optional)) {
    it(title, () => {
      throw new Error(`CI may not skip this suite: ${reason}`);
    });
  } else {
    console.warn(`Skipped "${title}": ${reason}`);
    it.skip(`${title} (${reason})`, () => {});
  }
}
