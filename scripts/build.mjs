// Builds dist/. Usage: build.mjs [cli] [types] [app] [notices] [--clean]; with no part named, all of them.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildCliAndLibrary } from './lib/bundle.mjs';
import { thirdPartyNotices } from './lib/notices.mjs';
import { main, replaceFile, root, run, toolPath } from './lib/project.mjs';

const parts = {
  cli: buildCliAndLibrary,
  types: () => run(process.execPath, [toolPath('typescript', 'tsc'), '-p', 'tsconfig.library.json']),
  app: async () => (await import('./build-app.mjs')).buildApp(),
  notices: () => replaceFile(join(root, 'dist', 'NOTICES.txt'), thirdPartyNotices()),
};

await main(async (args) => {
  const named = args.filter((arg) => arg !== '--clean');
  const unknown = named.find((name) => !Object.hasOwn(parts, name));
  if (unknown !== undefined) throw new Error(`expected ${Object.keys(parts).join(', ')} or --clean, found ${unknown}`);
  if (args.includes('--clean')) rmSync(join(root, 'dist'), { recursive: true, force: true });
  for (const name of named.length > 0 ? named : Object.keys(parts)) await parts[name]();
});
