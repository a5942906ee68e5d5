// Compiles the addon with cmake-js. Every flavour has its own folders under build/, so none disturbs another.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { log, messageOf, replaceFile, root, run, toolPath, toStderr } from './project.mjs';
import { lackingPackages } from './system.mjs';

/** The instruction sets that an installer must cover. NEON is part of the portable build on arm64. */
export const allVariants = process.arch === 'x64' ? ['portable', 'avx2', 'avx512'] : ['portable'];

/**
 * CMake settings by flavour. `release` is the one that users run.
 * @type {Record<string, Record<string, string>>}
 */
export const flavours = {
  release: {},
  address: { RESIDUA_SANITIZE: 'address,undefined', CMAKE_CXX_FLAGS_RELEASE: '-O1' },
  thread: { RESIDUA_SANITIZE: 'thread', CMAKE_CXX_FLAGS_RELEASE: '-O1' },
  clang: { CMAKE_CXX_COMPILER: 'clang++', CMAKE_CXX_FLAGS_RELEASE: '-O0' },
};

/** @type {(kind: string, flavour: string) => string} */
const folderOf = (kind, flavour) => join(root, 'build', flavour === 'release' ? kind : `${kind}-${flavour}`);

/** Where the loader finds a flavour's binaries; for all but `release`, through RESIDUA_ADDON. */
export const addonFolder = (flavour = 'release') => folderOf('addon', flavour);

/**
 * Evaluates an expression about a binary in another process: a bad one cannot crash us, nor stay locked on Windows.
 * @param {string} file
 * @param {string} expression
 */
function inspect(file, expression) {
  return run(process.execPath, ['-p', `require(process.argv[1]).${expression}`, file], { stdio: 'pipe' }).trim();
}

/** @param {string} folder */
const runnableVariants = (folder) => inspect(join(folder, 'probe.node'), 'variants.join()').split(',');

/**
 * Whether a flavour has a binary that loads on this machine.
 * @param {string} [flavour]
 */
export function addonLoads(flavour) {
  const folder = addonFolder(flavour);
  try {
    const files = runnableVariants(folder).map((variant) => join(folder, `residua-${variant}.node`));
    const fastest = files.find(existsSync);
    if (fastest === undefined) return false;
    inspect(fastest, 'setThreads(1)');
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} folder
 * @param {Record<string, string>} settings
 */
function configure(folder, settings) {
  const werror = process.env.RESIDUA_WERROR ? 'ON' : 'OFF';
  const definitions = Object.entries({ RESIDUA_WERROR: werror, ...settings }).map(([key, to]) => `--CD${key}=${to}`);
  const args = [toolPath('cmake-js'), 'configure', '--out', folder, '--log-level', 'error', ...definitions];
  const stamp = join(folder, 'configuration.txt');
  const configuration = [...args, ...lackingPackages('eigen')].join('\n');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === configuration) return;
  log('Compiling the addon');
  // CMake's cache notices neither a moved project nor a library that has arrived since.
  rmSync(folder, { recursive: true, force: true });
  run(process.execPath, args, { stdio: 'pipe' });
  replaceFile(stamp, configuration);
}

/**
 * @param {string} folder
 * @param {string[]} targets
 */
function compile(folder, targets) {
  const jobs = Math.max(1, Math.min(availableParallelism(), Math.floor(totalmem() / 2 ** 30)));
  const args = ['--build', folder, '--config', 'Release', '--parallel', String(jobs), '--target', ...targets];
  // With paths relative to the project, ccache also serves other copies of it.
  run('cmake', args, { stdio: toStderr, env: { CCACHE_BASEDIR: root, ...process.env } });
}

/**
 * Brings a flavour up to date: the given variants, or else the fastest one that this processor runs.
 * @param {{ flavour?: string, variants?: string[] }} [options]
 */
export function buildAddon({ flavour = 'release', variants = [] } = {}) {
  const lacking = lackingPackages('compiler');
  if (lacking.length > 0) throw new Error(`compiling the addon needs ${lacking.join(', ')}`);
  const folder = folderOf('cmake', flavour);
  const output = join(folder, 'Release');
  configure(folder, flavours[flavour]);
  if (!existsSync(join(output, 'probe.node'))) compile(folder, ['probe']);
  const wanted = variants.length > 0 ? variants : runnableVariants(output).slice(0, 1);
  const targets = [...wanted.map((variant) => `residua-${variant}`), 'probe'];
  compile(folder, targets);
  /** @param {string} name */
  const installed = (name) => join(addonFolder(flavour), `${name}.node`);
  for (const name of targets) replaceFile(installed(name), readFileSync(join(output, `${name}.node`)), 0o755);
  // The loader takes the fastest variant that it finds, so one left from older sources must go.
  for (const variant of allVariants.filter((variant) => !wanted.includes(variant))) {
    rmSync(installed(`residua-${variant}`), { force: true });
  }
}

/** Builds the addon and tells whether it could. Residua works without, so a failure is only reported. */
export function provideAddon() {
  try {
    buildAddon();
    return true;
  } catch (error) {
    log(`Residua's addon was not built: ${messageOf(error)}`);
    if (!addonLoads()) log('Residua will run on its much slower JavaScript kernels.');
    return false;
  }
}
