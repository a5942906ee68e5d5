import { join } from 'node:path';
import { expect } from 'vitest';
import type { Warn } from '../../core/base/errors.js';
import { readMesh } from '../../core/formats/index.js';
import type { Mesh } from '../../core/mesh/mesh.js';
import { runProgram } from './cli.js';
import { folderWith } from './formats.js';

/** Gmsh's options for each version and encoding that we read. */
export const FORMATS = ['msh22', 'msh41'].flatMap((format) => [
  ['-format', format],
  ['-format', format, '-bin'],
]);

export async function gmsh(folder: string, ...args: string[]): Promise<string> {
  const { stdout, stderr, status } = await runProgram('gmsh', args, { cwd: folder, env: { HOME: folder } });
  expect(stderr).not.toMatch(/Error/);
  expect(status).toBe(0);
  return stdout;
}

/** A scratch folder with these files, and with the `model.msh` that Gmsh makes of a script. */
export async function meshedFolder(script: string, args: string[], files: Record<string, string> = {}) {
  const folder = folderWith({ ...files, 'model.geo': `${script}\n` });
  await gmsh(folder, 'model.geo', ...args, '-o', 'model.msh');
  return folder;
}

export async function meshed(script: string, args: string[], warn: Warn = () => {}): Promise<Mesh> {
  return readMesh(join(await meshedFolder(script, args), 'model.msh'), { warn });
}

export async function meshedWithWarnings(script: string, args: string[]): Promise<{ mesh: Mesh; said: string }> {
  const warnings: string[] = [];
  const mesh = await meshed(script, args, (message) => warnings.push(message));
  return { mesh, said: warnings.join('\n') };
}
