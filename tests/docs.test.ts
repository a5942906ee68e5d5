import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FUNCTIONS } from '../core/formula/parse.js';
import * as library from '../core/index.js';
import { parametersPage, withTables } from '../scripts/parameter-tables.js';
import { cliPath, residua, runProgram } from './support/cli.js';
import { projectPath, scratchFolder } from './support/paths.js';

const pages = [
  'README.md',
  ...readdirSync(projectPath('docs')).flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : [])),
];
const read = (page) => readFileSync(projectPath(page), 'utf8');
const blocks = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms')), (match) => match[1]);
const having = (language, pattern = /./) =>
  pages.filter((page) => blocks(page, language).some((block) => pattern.test(block)));

/** A folder like a user's: it has the examples, the package, and `residua` to put on the PATH. */
function userFolder() {
  const folder = scratchFolder();
  cpSync(projectPath('examples'), join(folder, 'examples'), { recursive: true });
  for (const name of ['node_modules', 'bin']) mkdirSync(join(folder, name));
  symlinkSync(projectPath(), join(folder, 'node_modules', 'residua'));
  symlinkSync(cliPath, join(folder, 'bin', 'residua'));
  return folder;
}

describe('the manual', () => {
  it.each(having('js'))('%s has a program that runs', async (page) => {
    const cwd = userFolder();
    writeFileSync(join(cwd, 'page.mjs'), blocks(page, 'js').join('\n'));
    const { status, stdout, stderr } = await runProgram(process.execPath, ['page.mjs'], { cwd });
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).not.toMatch(/NaN|undefined/);
  });

  it.each(having('dat'))('%s has parameter files that solve', async (page) => {
    const cwd = join(userFolder(), 'examples');
    for (const block of blocks(page, 'dat')) {
      writeFileSync(join(cwd, 'page.dat'), block);
      expect(await residua(['solve', 'page.dat'], { cwd })).toMatchObject({ status: 0, stderr: '' });
    }
  });

  // Lines that open a window, and npm's own, are run by the window's tests and by the packages'.
  const COMMAND = /^residua (solve|field|branch) (?!.*# opens)/m;

  it.each(having('sh', COMMAND))('%s has commands that succeed', async (page) => {
    const cwd = userFolder();
    const lines = blocks(page, 'sh').join('').replaceAll('\\\n', ' ').split('\n');
    for (const line of lines.filter((text) => COMMAND.test(text))) {
      const env = { PATH: `${join(cwd, 'bin')}:${process.env.PATH}` };
      const { status, stderr } = await runProgram('bash', ['-o', 'pipefail', '-c', line], { cwd, env });
      expect(status, `${line}\n${stderr}`).toBe(0);
    }
  });

  it.each(pages)('%s links to files and headings that exist', (page) => {
    const anchor = (title) =>
      title
        .toLowerCase()
        .replace(/[^\w\- ]/g, '')
        .replaceAll(' ', '-');
    const broken = Array.from(read(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)).filter(
      ([, file, heading]) => {
        const target = file === '' ? page : join(dirname(page), file);
        if (!existsSync(projectPath(target))) return true;
        return (
          heading !== '' &&
          !Array.from(read(target).matchAll(/^#+ (.*)/gm), (match) => anchor(match[1])).includes(heading)
        );
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('has the keys that the reader has', () => {
    const page = readFileSync(parametersPage, 'utf8');
    expect(page).toBe(withTables(page));
  });

  it('names every function of the formulas and every export of the library', () => {
    const missing = (names, text) => names.filter((name) => !new RegExp(`\\b${name}\\b`).test(text));
    expect(missing([...FUNCTIONS.keys()], read('docs/formulas.md'))).toEqual([]);
    expect(missing(Object.keys(library), read('docs/library.md') + read('docs/error-control.md'))).toEqual([]);
  });
});
