// Builds a second Residua from changed sources, for a test of what a contributor can add.
import { copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';
import { buildApp } from '../../scripts/build-app.mjs';
import { buildCliAndLibrary } from '../../scripts/lib/bundle.mjs';
import { projectPath } from './paths.js';

/** Makes an empty folder a package of Residua, with a dist/ that is bundled through further esbuild plugins. */
export async function buildVariant(root: string, plugins: Plugin[]): Promise<void> {
  copyFileSync(projectPath('package.json'), join(root, 'package.json'));
  for (const name of ['node_modules', 'build', 'examples', 'packaging']) {
    symlinkSync(projectPath(name), join(root, name), 'junction');
  }
  const dist = join(root, 'dist');
  await Promise.all([buildCliAndLibrary({ dist, plugins, bytecode: false }), buildApp({ dist, plugins })]);
}
