// The system packages that each task needs, and their installation where that is ours to do.
import { spawnSync } from 'node:child_process';
import { log, messageOf, run, which } from './project.mjs';

/**
 * @typedef {object} Package
 * @property {string} name In the syntax of Debian's dependencies, since Debian 13 renamed some libraries.
 * @property {string[]} [programs] Any one of these on the PATH does instead, which is how other systems are checked.
 */

/** @type {(name: string) => Package} */
const library = (name) => ({ name });
/** @type {(name: string, ...programs: string[]) => Package} */
const tool = (name, ...programs) => ({ name, programs: programs.length > 0 ? programs : [name] });
/** @type {(condition: boolean, packages: Package[]) => Package[]} */
const only = (condition, packages) => (condition ? packages : []);

/** What Electron links to. */
export const electronLibraries = [
  'libgtk-3-0t64 | libgtk-3-0',
  'libasound2t64 | libasound2',
  'libnss3',
  'libgbm1',
  'libdrm2',
  'libxss1',
  'libxtst6',
  'xdg-utils',
];

/** Versions of clang-format differ in small ways. Debian 12 and 13 both have 19, which is the one that CI uses. */
export const clangFormats = ['clang-format-19', 'clang-format'];

/** @type {Record<string, Package[]>} */
const groups = {
  // On Windows, cmake-js looks for Visual Studio itself.
  compiler: [
    tool('cmake'),
    ...only(process.platform !== 'win32', [tool('g++', 'g++', 'clang++'), tool('make', 'make', 'ninja')]),
  ],
  eigen: [library('libeigen3-dev')],
  window: [...electronLibraries, 'fonts-dejavu-core'].map(library),
  browser: only(process.platform === 'linux', [
    tool('chromium', 'chromium', 'chromium-browser', 'google-chrome'),
    tool('xvfb', 'Xvfb'),
    tool('xauth'),
    tool('xdotool'),
    tool('xclip'),
  ]),
  peers: [
    library('rheolef'),
    tool('gmsh'),
    library('python3-vtk9'),
    library('python3-meshio'),
    tool('gnuplot-nox', 'gnuplot'),
    tool('ghostscript', 'gs'),
    tool('poppler-utils', 'pdftoppm'),
  ],
  formatter: [tool('clang-format-19', ...clangFormats)],
  cache: [tool('ccache'), tool('ninja-build', 'ninja')],
  checks: [tool('clang', 'clang++'), tool('python3'), tool('git'), tool('desktop-file-utils', 'desktop-file-validate')],
};

const hasApt = which('apt-get') !== undefined && which('dpkg-query') !== undefined;

/** @param {Package} entry */
function isPresent({ name, programs }) {
  if (programs !== undefined) return programs.some(which);
  if (!hasApt) return true; // we cannot tell; what needs it will say so
  const query = spawnSync('dpkg-query', ['--status', ...name.split(' | ')], { encoding: 'utf8' });
  return query.stdout.includes('ok installed');
}

/**
 * The packages of these groups that the machine lacks.
 * @param {string[]} groupNames
 */
export function lackingPackages(...groupNames) {
  return groupNames.flatMap((group) => groups[group].filter((entry) => !isPresent(entry)).map(({ name }) => name));
}

/** @param {string[]} args */
function apt(...args) {
  const options = ['-qq', '-o', 'Acquire::Retries=3', '-o', 'DPkg::Lock::Timeout=300'];
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', [...options, ...args], { stdio: 'pipe', env, maxBuffer: 2 ** 26 });
}

/** @param {string[]} packages */
function install(packages) {
  log(`Installing system packages: ${packages.join(', ')}`);
  // One unreachable source fails the update, though the others may have all that we need.
  for (const command of [['update'], ['satisfy', '--yes', '--no-install-recommends', ...packages]]) {
    try {
      apt(...command);
    } catch (error) {
      log(messageOf(error));
    }
  }
}

/**
 * As root on Debian, installs what the groups lack. Names what is still lacking, and tells whether nothing is.
 * @param {string[]} groupNames
 */
export function providePackages(...groupNames) {
  let lacking = lackingPackages(...groupNames);
  if (lacking.length > 0 && hasApt && process.getuid?.() === 0) {
    install(lacking);
    lacking = lackingPackages(...groupNames);
  }
  if (lacking.length === 0) return true;
  log(`This machine lacks: ${lacking.join(', ')}`);
  if (hasApt) log(`To install: sudo apt-get satisfy --no-install-recommends '${lacking.join(', ')}'`);
  return false;
}
