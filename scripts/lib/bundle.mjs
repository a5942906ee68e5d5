// Bundles the command line and the library.
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { manifest, replaceFile, root, run } from './project.mjs';

/** @import { BuildOptions, Plugin } from 'esbuild' */

/**
 * How to build a variant of Residua. The result takes the folder above `dist` for its package, and looks there for
 * package.json, node_modules/, build/ and examples/.
 * @typedef {object} Variant
 * @property {string} [dist] The full path of the output folder, which must be named dist.
 * @property {Plugin[]} [plugins] Further plugins for every bundle.
 */

export const defaultDist = join(root, 'dist');

/** @satisfies {BuildOptions} */
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node18',
  external: ['electron', ...Object.keys(manifest.dependencies ?? {})],
  logLevel: 'warning',
  write: false,
};

/**
 * esbuild's options for one CommonJS file.
 * @satisfies {BuildOptions}
 */
export const commonJs = {
  format: 'cjs',
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: `'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;` },
};

const SAMPLES = {
  'square.geo':
    'mesh\n4\nheader\n dimension 2\n nodes 3\n triangles 1\n edges 3\nend header\n0 0\n1 0\n0 1\nt 0 1 2\n' +
    'e 0 1\ne 1 2\ne 2 0\ndomain\nboundary\n2 1 3\n0 1 2\n',
  'u.field': 'field\n1 3\nsquare\nP1\n0\n0.5\n1\n',
};

/** @param {string} name */
const solving = (name) => [
  'solve',
  join(root, 'examples', name),
  '--backend',
  'js',
  '--set',
  'adapt->max_iteration: 1',
];

/**
 * Each run adds the bytecode of what it used: see cli/start.ts.
 * @param {string} dist
 */
function cacheBytecode(dist) {
  for (const name of readdirSync(dist)) if (name.endsWith('.cache')) rmSync(join(dist, name));
  const cwd = mkdtempSync(join(tmpdir(), 'residua-build-'));
  try {
    for (const [name, text] of Object.entries(SAMPLES)) writeFileSync(join(cwd, name), text);
    const env = { ...process.env, RESIDUA_WRITE_CACHE: '1' };
    for (const args of [['field', 'u', '-max'], solving('lshape.dat'), solving('fichera.dat')])
      run(process.execPath, [join(dist, 'cli.cjs'), ...args], { cwd, env, stdio: 'pipe' });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/**
 * @param {string} dist
 * @param {Plugin[]} plugins
 */
async function buildCli(dist, plugins) {
  /** @type {(entry: string, options: BuildOptions) => Promise<string>} */
  const bundle = async (entry, options) =>
    (await build({ ...common, ...options, plugins, entryPoints: [entry], write: false })).outputFiles[0].text;
  const plain = await bundle('cli/main.ts', { ...commonJs, minifyWhitespace: true, legalComments: 'none' });
  // A cached script cannot import, so cli/start.ts does it.
  const code = plain.replaceAll('import("', 'importModule("');
  // ASCII is read several times as fast, and regular expressions are all that esbuild leaves outside it.
  const ascii = code.replace(
    /[\u0080-\uffff]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const commands = `(function (require, __filename, importModule) {${ascii}});\n`;
  const digest = createHash('sha256').update(commands).digest('hex').slice(0, 16);
  replaceFile(join(dist, 'commands.cjs'), `${commands}// ${digest}\n`);
  replaceFile(join(dist, 'cli.cjs'), await bundle('cli/start.ts', { format: 'cjs' }), 0o755);
}

/**
 * In chunks, so that a program loads only the formats that it uses.
 * @param {string} dist
 * @param {Plugin[]} plugins
 */
async function buildLibrary(dist, plugins) {
  const { outputFiles } = await build({
    ...common,
    entryPoints: { index: 'core/index.ts' },
    plugins,
    outdir: dist,
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    format: 'esm',
  });
  for (const { path, contents } of outputFiles) replaceFile(path, contents);
  const current = new Set(outputFiles.map(({ path }) => basename(path)));
  for (const name of readdirSync(join(dist, 'chunks'))) if (!current.has(name)) rmSync(join(dist, 'chunks', name));
}

/** @param {Variant & { bytecode?: boolean }} [options] Without its `bytecode` the command only starts more slowly. */
export async function buildCliAndLibrary({ dist = defaultDist, plugins = [], bytecode = true } = {}) {
  await Promise.all([buildCli(dist, plugins), buildLibrary(dist, plugins)]);
  if (bytecode) cacheBytecode(dist);
}
