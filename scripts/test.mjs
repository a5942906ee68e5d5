// `npm test [-- VITEST ARGS]`: sets up whatever is lacking, then runs the suites.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon } from './lib/addon.mjs';
import { handOver, inCi, log, main, messageOf, root, run, toolPath } from './lib/project.mjs';
import { installPackages, provideElectron, updateDist } from './lib/setup.mjs';
import { providePackages } from './lib/system.mjs';

/** Where Electron cannot be downloaded, the reference folder beside the project may supply one for tests. */
function borrowElectron() {
  const supplier = join(root, '..', 'shared', 'tools', 'electron-runtime');
  if (process.platform !== 'linux' || !existsSync(supplier)) return;
  try {
    process.env.ELECTRON_OVERRIDE_DIST_PATH = run('bash', [supplier], { stdio: 'pipe' }).trim();
  } catch (error) {
    log(messageOf(error));
  }
}

await main(async (args) => {
  installPackages();
  // The peers are large, and only CI may not skip the comparisons with them.
  providePackages('compiler', 'eigen', 'window', 'browser', ...(inCi ? ['peers'] : []));
  buildAddon();
  updateDist();
  if (!provideElectron()) borrowElectron();
  await handOver([toolPath('vitest'), 'run', ...args], { cwd: root });
});
