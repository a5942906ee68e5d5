// `npm run lint` checks style, import layers and types; `npm run format` (--write) first mends what it can.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { log, main, root, run, toolPath, which } from './lib/project.mjs';
import { clangFormats, providePackages } from './lib/system.mjs';

await main((args) => {
  const write = args.includes('--write');
  const sources = readdirSync(join(root, 'native'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(cpp|h)$/.test(file))
    .map((file) => join('native', file));
  providePackages('formatter');
  const clangFormat = clangFormats.find(which) ?? clangFormats[0];
  /** @type {(name: string, program: string) => string[]} */
  const node = (name, program) => [process.execPath, toolPath(name, program)];
  const checks = [
    [...node('@biomejs/biome', 'biome'), 'check', ...(write ? ['--write'] : []), '--error-on-warnings'],
    [clangFormat, ...(write ? ['-i'] : ['--dry-run', '--Werror']), ...sources],
    ...['.', 'electron', 'renderer', 'scripts'].map((project) => [...node('typescript', 'tsc'), '-p', project]),
  ];
  for (const [program, ...options] of checks) {
    try {
      run(program, options);
    } catch {
      log(`Failed: ${[program, ...options.slice(0, 3)].join(' ')}`);
      process.exitCode = 1;
    }
  }
});
