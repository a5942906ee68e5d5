// Fills in stored/ and expected.json of a release's folder. Usage: freeze.ts BUILT-CHECKOUT FOLDER
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { main } from '../../scripts/lib/project.mjs';
import { PARTS, Project } from './observe.js';

const PREFERENCES = { theme: 'dark', recent: ['/home/ada/beam.dat'], sidebarWidth: 412, memoryBudget: 3e9 };

await main(async ([checkout, release]) => {
  if (release === undefined) throw new Error('expected a built checkout and a folder to freeze it in');
  if (existsSync(join(release, 'expected.json'))) throw new Error(`${release} is frozen already`);
  const scratch = mkdtempSync(join(tmpdir(), 'residua-freeze-'));
  const project = (name: string) => new Project(join(scratch, name), release, resolve(checkout));
  try {
    const expected: Record<string, unknown> = {};
    for (const part of PARTS) {
      const user = project(part);
      expected[part] = await user.observe(part);
      if (part.startsWith('write')) cpSync(join(user.folder, 'out'), join(release, 'stored'), { recursive: true });
    }
    const user = project('serve');
    const errors = await user.typeErrors();
    if (errors !== '') throw new Error(`the programs do not fit the release's types: ${errors}`);
    expected.serve = await user.serve(PREFERENCES);
    cpSync(join(user.folder, 'stored', 'preferences.json'), join(release, 'stored', 'preferences.json'));
    writeFileSync(join(release, 'expected.json'), `${JSON.stringify(expected, null, 1)}\n`);
    writeFileSync(join(release, 'corrections.json'), '{}\n');
  } finally {
    rmSync(scratch, { recursive: true });
  }
});
