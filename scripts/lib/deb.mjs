// Makes the Debian package from electron-builder's unpacked application, with dpkg-deb alone.
import { chmodSync, cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, root, run } from './project.mjs';
import { electronLibraries } from './system.mjs';

// dpkg's triggers refresh the desktop's caches, so the package needs no scripts of its own.
const contents = {
  'usr/bin/residua': 'packaging/linux/residua',
  'usr/share/applications/residua-workbench.desktop': 'packaging/linux/residua-workbench.desktop',
  'usr/share/mime/packages/residua.xml': 'packaging/linux/residua.xml',
  'usr/share/icons/hicolor/512x512/apps/residua-workbench.png': 'packaging/icon.png',
  'usr/share/icons/hicolor/scalable/apps/residua-workbench.svg': 'packaging/icon.svg',
  'usr/share/doc/residua/copyright': 'LICENSE',
};

/**
 * @param {string} architecture
 * @param {number} kibibytes
 */
function control(architecture, kibibytes) {
  // The addon needs C and C++ libraries as new as those it was compiled against.
  const { header } = /** @type {{ header: { glibcVersionRuntime: string } }} */ (process.report.getReport());
  const libc = `libc6 (>= ${header.glibcVersionRuntime})`;
  return `Package: residua
Version: ${manifest.version.replace('-', '~')}
Architecture: ${architecture}
Maintainer: ${manifest.author}
Installed-Size: ${kibibytes}
Depends: ${[libc, 'libstdc++6', ...electronLibraries].join(', ')}
Section: science
Priority: optional
Description: workbench for adaptive finite elements
 Residua solves partial differential equations on adaptively refined meshes and
 shows the result. It reads the files of ALBERTA, Rheolef and Gmsh.
`;
}

/**
 * Packs the application in `appFolder`, and gives the package's path.
 * @param {string} appFolder
 */
export function buildDeb(appFolder) {
  const tree = join(root, 'release', 'deb');
  rmSync(tree, { recursive: true, force: true });
  cpSync(appFolder, join(tree, 'opt', 'Residua'), { recursive: true });
  for (const [to, from] of Object.entries(contents)) cpSync(join(root, from), join(tree, to));

  const architecture = run('dpkg', ['--print-architecture'], { stdio: 'pipe' }).trim();
  const kibibytes = Number.parseInt(run('du', ['-sk', tree], { stdio: 'pipe' }), 10);
  mkdirSync(join(tree, 'DEBIAN'));
  writeFileSync(join(tree, 'DEBIAN', 'control'), control(architecture, kibibytes));
  run('chmod', ['-R', 'u=rwX,go=rX', tree]);
  // Chromium's sandbox falls back on this helper where user namespaces are restricted, as on Ubuntu 24.04.
  chmodSync(join(tree, 'opt', 'Residua', 'chrome-sandbox'), 0o4755);

  const file = join(root, 'release', `residua_${manifest.version}_${architecture}.deb`);
  run('dpkg-deb', ['--root-owner-group', '-Zzstd', '-z9', '--build', tree, file], { stdio: 'pipe' });
  rmSync(tree, { recursive: true });
  return file;
}
