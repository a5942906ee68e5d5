// Bundles the command line and the library.
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { manifest, replaceFile, root, run } from './project.mjs';

const dist = join(root, 'dist');

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node18',
  external: ['electron', ...Object.keys(manifest.dependencies)],
  logLevel: 'warning',
  write: false,
};

/** esbuild's options for one CommonJS file. */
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

const solving = (name) => [
  'solve',
  join(root, 'examples', name),
  '--backend',
  'js',
  '--set',
  'adapt->max_iteration: 1',
];

/** Each run adds the bytecode of what it used: see cli/start.ts. */
function cacheBytecode() {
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

async function buildCli() {
  const bundle = async (entry, options) =>
    (await build({ ...common, ...options, entryPoints: [entry] })).outputFiles[0].text;
  const compact = { minifyWhitespace: true, legalComments: 'none' };
  const plain = await bundle('cli/main.ts', { ...commonJs, ...compact });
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
  cacheBytecode();
}

/** In chunks, so that a program loads only the formats that it uses. */
async function buildLibrary() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: { index: 'core/index.ts' },
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    format: 'esm',
  });
  for (const { path, contents } of outputFiles) replaceFile(path, contents);
  const current = new Set(outputFiles.map(({ path }) => basename(path)));
  for (const name of readdirSync(join(dist, 'chunks'))) if (!current.has(name)) rmSync(join(dist, 'chunks', name));
}

export const buildCliAndLibrary = () => Promise.all([buildCli(), buildLibrary()]);
