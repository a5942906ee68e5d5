// `npm start [-- ARGS]`: sets up whatever is lacking, then runs `residua ARGS`, or the workbench on an example.
import { join } from 'node:path';
import { handOver, main, root } from './lib/project.mjs';
import { installPackages, provideElectron, updateAddon, updateDist } from './lib/setup.mjs';
import { providePackages } from './lib/system.mjs';

/** @param {string[]} args */
function wantsWindow([command]) {
  const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
  return hasDisplay && !['solve', 'serve', 'help', '--help', '--version'].includes(command);
}

await main(async (args) => {
  installPackages();
  updateAddon();
  updateDist();
  if (wantsWindow(args) && provideElectron()) providePackages('window');
  const command = args.length > 0 ? args : [join(root, 'examples', 'lshape.dat'), '--solve'];
  // npm has moved to the project's folder, but paths are meant from where the user stands.
  await handOver([join(root, 'dist', 'cli.cjs'), ...command], { cwd: process.env.INIT_CWD });
});
