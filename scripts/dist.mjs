// `npm run dist [-- TARGET...]` makes installers in release/. A named target must succeed; with none named, it makes
// those that this machine can.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { allVariants, buildAddon } from './lib/addon.mjs';
import { buildDeb } from './lib/deb.mjs';
import { log, main, messageOf, oneOf, root, run, toolPath, which } from './lib/project.mjs';
import { installPackages } from './lib/setup.mjs';
import { providePackages } from './lib/system.mjs';

/** @type {Partial<Record<NodeJS.Platform, { flag: string, targets: string[] }>>} */
const systems = {
  linux: { flag: '--linux', targets: ['deb', 'AppImage'] },
  win32: { flag: '--win', targets: ['nsis'] },
  darwin: { flag: '--mac', targets: ['dmg'] },
};

/** Electron's own variable for a binary at hand, which electron-builder does not read. */
function electronOptions() {
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (!folder) return [];
  const version = readFileSync(join(folder, 'version'), 'utf8').trim().replace(/^v/, '');
  log(`Packaging Electron ${version} from ELECTRON_OVERRIDE_DIST_PATH, in place of the one in package.json`);
  return [`-c.electronDist=${folder}`, `-c.electronVersion=${version}`];
}

await main((named) => {
  const system = systems[process.platform];
  if (system === undefined) throw new Error(`there is no installer for ${process.platform}`);
  for (const target of named) oneOf(['dir', ...system.targets], target);

  installPackages();
  providePackages('compiler', 'eigen');
  buildAddon({ variants: allVariants });
  run(process.execPath, ['scripts/build.mjs', '--clean']);
  const builder = [toolPath('electron-builder'), '--publish', 'never', ...electronOptions(), system.flag];
  /** @type {(target: string, options?: { stdio: 'pipe' }) => void} */
  const pack = (target, options) => run(process.execPath, [...builder, target], options);
  pack('dir');

  const unpacked = join(root, 'release', process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`);
  for (const target of named.length > 0 ? named : system.targets) {
    if (target === 'dir') continue;
    if (target === 'deb' && which('dpkg-deb')) log(`Made ${relative(root, buildDeb(unpacked))}`);
    else if (named.length > 0) pack(target);
    else {
      try {
        pack(target, { stdio: 'pipe' });
        log(`Made the ${target} installer in release/`);
      } catch (error) {
        const cause = /⨯ (.*)/.exec(messageOf(error))?.[1] ?? messageOf(error);
        log(`Could not make the ${target} installer: ${cause}`);
      }
    }
  }
});
