// Builds the addon into build/addon.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const cmakeJs = createRequire(import.meta.url).resolve('cmake-js/bin/cmake-js');
const run = (...args) => execFileSync(process.execPath, [cmakeJs, ...args], { cwd: root, stdio: 'inherit' });
const where = ['--out', 'build/cmake', '--log-level', 'warn'];
if (!existsSync(`${root}build/cmake/CMakeCache.txt`)) run('configure', ...where, '--CDRESIDUA_VARIANTS=avx2');
run('build', ...where, '--parallel', '2');
mkdirSync(`${root}build/addon`, { recursive: true });
for (const name of ['probe.node', 'residua-avx2.node']) {
  copyFileSync(`${root}build/cmake/Release/${name}`, `${root}build/addon/${name}.new`);
  renameSync(`${root}build/addon/${name}.new`, `${root}build/addon/${name}`);
}
