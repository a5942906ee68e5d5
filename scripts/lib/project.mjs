// What all scripts share. It imports no package, because set-up runs before any is installed.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..');
export const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
export const manifest = readJson(join(root, 'package.json'));
export const inCi = !['', '0', 'false', undefined].includes(process.env.CI);

// Set-up reports on standard error, because standard output belongs to the command that `npm start` goes on to run.
export const log = (message) => console.error(message);
export const toStderr = ['ignore', 2, 2];

/** Runs a program in the project's folder and throws if it fails. Gives its output when that is piped. */
export function run(command, args, options = {}) {
  const result = spawnSync(command, args, { cwd: root, stdio: 'inherit', encoding: 'utf8', ...options });
  if (result.status === 0) return result.stdout;
  const cause = result.error?.message ?? (result.signal ? `signal ${result.signal}` : `status ${result.status}`);
  const output = `${result.stdout ?? ''}${result.stderr ?? ''}`.trim();
  throw new Error(`${[command, ...args].join(' ')} failed with ${cause}${output && `\n${output}`}`);
}

/** Runs the npm that started this script, or else the one on the PATH. */
export function npm(args, options) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return run(process.execPath, [script, ...args], options);
  return run('npm', args, { shell: process.platform === 'win32', ...options });
}

/** Runs a Node script as the rest of this process: it gets our signals, and we take its exit status. */
export async function handOver(args, options) {
  const child = spawn(process.execPath, args, { stdio: 'inherit', ...options });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  const [status, signal] = await once(child, 'exit');
  process.exitCode = status ?? 128 + constants.signals[signal];
}

/** The script behind a package's command. Running it with Node needs neither a shell nor Windows' wrappers. */
export function toolPath(packageName, command = packageName) {
  const folders = createRequire(import.meta.url).resolve.paths(packageName);
  const file = folders.map((folder) => join(folder, packageName, 'package.json')).find(existsSync);
  if (file === undefined) throw new Error(`the package ${packageName} is not installed: run npm install`);
  const { bin } = readJson(file);
  return join(dirname(file), typeof bin === 'string' ? bin : bin[command]);
}

/** The full path of a program on the PATH, if it is there. */
export function which(program) {
  const name = process.platform === 'win32' ? `${program}.exe` : program;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

/** Replaces a file in one step, so that a program which is running from it never sees half of it. */
export function replaceFile(file, contents, mode = 0o644) {
  if (existsSync(file) && readFileSync(file).equals(Buffer.from(contents))) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, contents, { mode });
  renameSync(`${file}.${process.pid}`, file);
}

/** Runs a script's body, and reports a failure as a message without a stack. */
export async function main(body) {
  try {
    await body(process.argv.slice(2));
  } catch (error) {
    log(error.message);
    process.exitCode = 1;
  }
}
