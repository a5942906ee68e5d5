// Builds the workbench: Electron's processes into dist/electron, the page into dist/renderer.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { commonJs, defaultDist } from './lib/bundle.mjs';
import { replaceFile, root } from './lib/project.mjs';

/** @import { BuildOptions, Plugin } from 'esbuild' */
/** @import { Variant } from './lib/bundle.mjs' */

/**
 * CommonJS, because older Electrons load nothing else and a sandboxed preload script never does.
 * @type {BuildOptions}
 */
const node = {
  outExtension: { '.js': '.cjs' },
  format: 'cjs',
  platform: 'node',
  target: 'node18',
  // These two read files of their own at run time.
  external: ['electron', 'pdfkit', 'fontkit'],
};

/** @type {BuildOptions} */
const processes = {
  ...node,
  entryPoints: { main: 'electron/main.ts', session: 'electron/session.ts', solver: 'core/session/solver.ts' },
  ...commonJs,
};

/**
 * Every browser that runs the page reads WOFF2, so KaTeX's other copies of its fonts are left out.
 * @type {Plugin}
 */
const onlyWoff2 = {
  name: 'only-woff2',
  setup(bundler) {
    bundler.onLoad({ filter: /katex\.min\.css$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/,url\([^)]+\.(woff|ttf)\) format\("\w+"\)/g, ''),
      loader: 'css',
    }));
  },
};

/** @type {BuildOptions} */
const page = {
  entryPoints: [
    { in: 'renderer/main.tsx', out: 'main' },
    { in: 'renderer/styles/index.css', out: 'main' },
  ],
  format: 'esm',
  splitting: true,
  target: ['chrome114', 'firefox115', 'safari16.4'],
  minify: true,
  loader: { '.woff2': 'file', '.ttf': 'file' },
  assetNames: 'fonts/[name]',
  define: { 'process.env.NODE_ENV': '"production"' },
};

/** @param {Variant} [variant] */
export async function buildApp({ dist = defaultDist, plugins = [] } = {}) {
  /** @type {BuildOptions[]} */
  const parts = [
    { ...processes, plugins, outdir: join(dist, 'electron') },
    { ...node, plugins, outdir: join(dist, 'electron'), entryPoints: ['electron/preload.ts'] },
    { ...page, plugins: [...plugins, onlyWoff2], outdir: join(dist, 'renderer') },
  ];
  const results = await Promise.all(
    parts.map((part) => build({ ...part, absWorkingDir: root, bundle: true, logLevel: 'warning', write: false })),
  );
  for (const file of results.flatMap(({ outputFiles }) => outputFiles)) replaceFile(file.path, file.contents);

  /** @type {(from: string, to: string) => void} */
  const copy = (from, to) => replaceFile(join(dist, 'renderer', to), readFileSync(join(root, from)));
  copy('renderer/index.html', 'index.html');
  copy('packaging/icon.png', 'icon.png');
  for (const name of readdirSync(join(root, 'renderer', 'thumbnails'))) {
    copy(join('renderer', 'thumbnails', name), join('thumbnails', name));
  }
}
