// What all scripts share. It imports no package, because set-up runs before any is installed.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** @import { SpawnOptions, SpawnSyncOptions, StdioOptions } from 'node:child_process' */

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/**
 * The parts of a package.json that the scripts read.
 * @typedef {object} Manifest
 * @property {string} name
 * @property {string} version
 * @property {string} [author]
 * @property {string} [license]
 * @property {string | Record<string, string>} [bin]
 * @property {Record<string, string>} [dependencies]
 * @property {Record<string, string>} [devDependencies]
 */

/** @type {(folder: string) => Manifest} */
export const readManifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
export const manifest = readManifest(root);

/**
 * What package-lock.json says of each package, by the package's folder.
 * @returns {Record<string, Manifest & { optional?: boolean, resolved?: string }>}
 */
export const lockedPackages = () => JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages;

export const inCi = !['', '0', 'false', undefined].includes(process.env.CI);

/**
 * Set-up reports on standard error, because standard output belongs to the command that `npm start` goes on to run.
 * @param {string} message
 */
export const log = (message) => console.error(message);
/** @type {StdioOptions} */
export const toStderr = ['ignore', 2, 2];

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * Runs a program in the project's folder and throws if it fails. Gives its output when that is piped.
 * @param {string} command
 * @param {string[]} args
 * @param {SpawnSyncOptions} [options]
 */
export function run(command, args, options = {}) {
  const result = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options, encoding: 'utf8' });
  if (result.status === 0) return result.stdout;
  const cause = result.error?.message ?? (result.signal ? `signal ${result.signal}` : `status ${result.status}`);
  const output = `${result.stdout ?? ''}${result.stderr ?? ''}`.trim();
  throw new Error(`${[command, ...args].join(' ')} failed with ${cause}${output && `\n${output}`}`);
}

/**
 * Runs the npm that started this script, or else the one on the PATH.
 * @param {string[]} args
 * @param {SpawnSyncOptions} [options]
 */
export function npm(args, options) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return run(process.execPath, [script, ...args], options);
  return run('npm', args, { shell: process.platform === 'win32', ...options });
}

/**
 * Runs a Node script as the rest of this process: it gets our signals, and we take its exit status.
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 */
export async function handOver(args, options) {
  const child = spawn(process.execPath, args, { stdio: 'inherit', ...options });
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, (signal) => child.kill(signal));
  await once(child, 'exit');
  process.exitCode = child.signalCode ? 128 + constants.signals[child.signalCode] : (child.exitCode ?? 1);
}

/**
 * The script behind a package's command. Running it with Node needs neither a shell nor Windows' wrappers.
 * @param {string} packageName
 */
export function toolPath(packageName, command = packageName) {
  const folders = createRequire(import.meta.url).resolve.paths(packageName) ?? [];
  const file = folders.map((folder) => join(folder, packageName, 'package.json')).find(existsSync);
  if (file === undefined) throw new Error(`the package ${packageName} is not installed: run npm install`);
  const { bin = {} } = readManifest(dirname(file));
  return join(dirname(file), typeof bin === 'string' ? bin : bin[command]);
}

/**
 * The full path of a program on the PATH, if it is there.
 * @param {string} program
 */
export function which(program) {
  const name = process.platform === 'win32' ? `${program}.exe` : program;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

/**
 * Replaces a file in one step, so that a program which is running from it never sees half of it.
 * @param {string} file
 * @param {string | Uint8Array} contents
 */
export function replaceFile(file, contents, mode = 0o644) {
  if (existsSync(file) && readFileSync(file).equals(Buffer.from(contents))) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, contents, { mode });
  renameSync(`${file}.${process.pid}`, file);
}

/**
 * Runs a script's body, and reports a failure as a message without a stack.
 * @param {(args: string[]) => void | Promise<void>} body
 */
export async function main(body) {
  try {
    await body(process.argv.slice(2));
  } catch (error) {
    log(messageOf(error));
    process.exitCode = 1;
  }
}

/**
 * A word from the command line, which must be one of those known.
 * @template {string} Word
 * @param {readonly Word[]} known
 * @param {string | undefined} word
 */
export function oneOf(known, word) {
  const found = known.find((candidate) => candidate === word);
  if (found === undefined) throw new Error(`expected one of ${known.join(', ')}, found ${word ?? 'nothing'}`);
  return found;
}
