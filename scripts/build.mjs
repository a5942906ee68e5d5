// Builds dist/. Usage: build.mjs [cli] [types] [app] [notices] [--clean]; with no part named, all of them.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { thirdPartyNotices } from './lib/notices.mjs';
import { main, manifest, replaceFile, root, run, toolPath } from './lib/project.mjs';

/** The command line and the library. They share chunks, and a command loads only those that it uses. */
async function buildCli() {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: { cli: 'cli/main.ts', index: 'core/index.ts' },
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node18',
    external: ['electron', ...Object.keys(manifest.dependencies)],
    logLevel: 'warning',
    write: false,
  });
  // Chunks are named by content and the entry points come last, so dist/ works at every moment of a rebuild.
  const isChunk = (file) => file.path.startsWith(join(root, 'dist', 'chunks'));
  for (const file of outputFiles.filter(isChunk)) replaceFile(file.path, file.contents);
  for (const file of outputFiles.filter((file) => !isChunk(file))) {
    replaceFile(file.path, file.contents, file.text.startsWith('#!') ? 0o755 : 0o644);
  }
}

const parts = {
  cli: buildCli,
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
