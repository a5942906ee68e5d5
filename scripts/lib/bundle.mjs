// Bundles the command line and the library, split into chunks so that a run loads only the code it uses.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { manifest, replaceFile, root } from './project.mjs';

const common = {
  absWorkingDir: root,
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
};

/**
 * A plugin that keeps `file` and its static imports in one chunk. esbuild starts a new chunk wherever the set of entry
 * points that use a module changes, so this makes every dynamically imported module use them all.
 */
async function oneChunkFor(file, options) {
  const { inputs } = (await build({ ...options, metafile: true, logLevel: 'error' })).metafile;
  const importsOf = (path, kind) => inputs[path].imports.filter((edge) => edge.kind === kind && !edge.external);
  const together = new Set([file]);
  for (const member of together) for (const { path } of importsOf(member, 'import-statement')) together.add(path);
  const lazy = Object.keys(inputs)
    .flatMap((path) => importsOf(path, 'dynamic-import'))
    .filter(({ path }) => !together.has(path))
    .map(({ path }) => join(root, path));
  const preamble = `import ${JSON.stringify(join(root, file))};`;
  const load = ({ path }) =>
    lazy.includes(path) ? { loader: 'ts', contents: preamble + readFileSync(path, 'utf8') } : undefined;
  return { name: 'one-chunk', setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, load) };
}

export async function buildCliAndLibrary() {
  const cli = { ...common, entryPoints: { cli: 'cli/main.ts' } };
  // Shell scripts call `field` in loops, and Node's cost per loaded file would dominate each call.
  const results = await Promise.all([
    oneChunkFor('cli/field.ts', cli).then((plugin) => build({ ...cli, plugins: [plugin] })),
    build({ ...common, entryPoints: { index: 'core/index.ts' } }),
  ]);
  // Chunks are named by content and the entry points come last, so dist/ works at every moment of a rebuild.
  const isEntry = (file) => !file.path.startsWith(join(root, 'dist', 'chunks'));
  const files = results.flatMap(({ outputFiles }) => outputFiles).sort((a, b) => isEntry(a) - isEntry(b));
  for (const file of files) replaceFile(file.path, file.contents, file.text.startsWith('#!') ? 0o755 : 0o644);
}
