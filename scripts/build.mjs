// Builds dist/. Usage: build.mjs [cli] [types] [app] [notices] [--clean]; with no part named, all of them.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildCliAndLibrary, defaultDist } from './lib/bundle.mjs';
import { thirdPartyNotices } from './lib/notices.mjs';
import { main, oneOf, replaceFile, run, toolPath } from './lib/project.mjs';

/** @type {Record<string, () => unknown>} */
const parts = {
  cli: buildCliAndLibrary,
  types: () => run(process.execPath, [toolPath('typescript', 'tsc'), '-p', 'tsconfig.library.json']),
  app: async () => (await import('./build-app.mjs')).buildApp(),
  notices: () => replaceFile(join(defaultDist, 'NOTICES.txt'), thirdPartyNotices()),
};

await main(async (args) => {
  for (const arg of args) oneOf([...Object.keys(parts), '--clean'], arg);
  const named = args.filter((arg) => arg !== '--clean');
  if (args.includes('--clean')) rmSync(defaultDist, { recursive: true, force: true });
  for (const name of named.length > 0 ? named : Object.keys(parts)) await parts[name]();
});
