// `npm run lint` checks style, import layers and types; `npm run format` (--write) first mends what it can.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { log, main, root, run, toolPath } from './lib/project.mjs';

await main((args) => {
  const write = args.includes('--write');
  const sources = readdirSync(join(root, 'native'), { recursive: true })
    .filter((file) => /\.(cpp|h)$/.test(file))
    .map((file) => join('native', file));
  const checks = [
    [toolPath('@biomejs/biome', 'biome'), 'check', ...(write ? ['--write'] : []), '--error-on-warnings'],
    [toolPath('@wasm-fmt/clang-format', 'clang-format'), ...(write ? ['-i'] : ['--dry-run', '--Werror']), ...sources],
    ...['.', 'electron', 'renderer'].map((project) => [toolPath('typescript', 'tsc'), '-p', project]),
  ];
  for (const check of checks) {
    try {
      run(process.execPath, check);
    } catch {
      log(`Failed: ${check.slice(0, 3).join(' ')}`);
      process.exitCode = 1;
    }
  }
});
