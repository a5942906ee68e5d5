// Builds the workbench: Electron's processes into dist/electron, the page into dist/renderer.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { commonJs } from './lib/bundle.mjs';
import { replaceFile, root } from './lib/project.mjs';

const common = { absWorkingDir: root, bundle: true, logLevel: 'warning', write: false };

/** CommonJS, because older Electrons load nothing else and a sandboxed preload script never does. */
const node = {
  ...common,
  outdir: 'dist/electron',
  outExtension: { '.js': '.cjs' },
  format: 'cjs',
  platform: 'node',
  target: 'node18',
  // These two read files of their own at run time.
  external: ['electron', 'pdfkit', 'fontkit'],
};

const processes = {
  ...node,
  entryPoints: { main: 'electron/main.ts', session: 'electron/session.ts', solver: 'core/session/solver.ts' },
  ...commonJs,
};

/** Every browser that runs the page reads WOFF2, so KaTeX's other copies of its fonts are left out. */
const onlyWoff2 = {
  name: 'only-woff2',
  setup(bundler) {
    bundler.onLoad({ filter: /katex\.min\.css$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/,url\([^)]+\.(woff|ttf)\) format\("\w+"\)/g, ''),
      loader: 'css',
    }));
  },
};

const page = {
  ...common,
  entryPoints: [
    { in: 'renderer/main.tsx', out: 'main' },
    { in: 'renderer/styles/index.css', out: 'main' },
  ],
  outdir: 'dist/renderer',
  format: 'esm',
  splitting: true,
  target: ['chrome114', 'firefox115', 'safari16.4'],
  minify: true,
  loader: { '.woff2': 'file', '.ttf': 'file' },
  assetNames: 'fonts/[name]',
  define: { 'process.env.NODE_ENV': '"production"' },
  plugins: [onlyWoff2],
};

function copy(from, to) {
  replaceFile(join(root, 'dist', 'renderer', to), readFileSync(join(root, from)));
}

export async function buildApp() {
  const results = await Promise.all(
    [processes, { ...node, entryPoints: ['electron/preload.ts'] }, page].map((part) => build(part)),
  );
  for (const file of results.flatMap(({ outputFiles }) => outputFiles)) replaceFile(file.path, file.contents);
  copy('renderer/index.html', 'index.html');
  copy('packaging/icon.png', 'icon.png');
  for (const name of readdirSync(join(root, 'renderer', 'thumbnails'))) {
    copy(join('renderer', 'thumbnails', name), join('thumbnails', name));
  }
}
