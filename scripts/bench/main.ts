/** `npm run bench -- [NAME] [ARGUMENT...]` runs one of the benchmarks in this folder; by default, the workloads. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../core/base/root.js';

const args = process.argv.slice(2);
const script = (name: string): string => join(packageRoot(), 'scripts', 'bench', `${name}.ts`);
const name = existsSync(script(args[0])) ? (args.shift() as string) : 'workloads';
const run = (...command: string[]): number => spawnSync(process.execPath, command, { stdio: 'inherit' }).status ?? 1;

process.exitCode =
  run(join(packageRoot(), 'scripts', 'build-native.mjs')) || run(join(packageRoot(), 'scripts', 'build.mjs'), 'cli');
if (process.exitCode === 0) {
  console.log(
    `${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}\n`,
  );
  process.exitCode = run(...process.execArgv, script(name), ...args);
}
