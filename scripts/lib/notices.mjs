// The licences of the packages that are bundled into dist/, which ask to travel with their code.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, readManifest, root } from './project.mjs';

function productSources() {
  return ['core', 'cli', 'electron', 'renderer']
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((file) => join(root, folder, file)),
    )
    .filter((file) => /\.(tsx?|css)$/.test(file) && !file.includes('.test.'))
    .map((file) => readFileSync(file, 'utf8'))
    .join('\n');
}

/** The development packages that the product imports, with all that they depend on. Electron brings its own. */
function bundledFolders() {
  const sources = productSources();
  /** @param {string} name */
  const isImported = (name) => name !== 'electron' && (sources.includes(`'${name}'`) || sources.includes(`'${name}/`));
  /** @param {string} name */
  const installed = (name) => join(root, 'node_modules', name);
  const folders = new Set(
    Object.keys(manifest.devDependencies ?? {})
      .filter(isImported)
      .map(installed),
  );
  for (const folder of folders) {
    for (const name of Object.keys(readManifest(folder).dependencies ?? {})) {
      folders.add([join(folder, 'node_modules', name), installed(name)].find(existsSync) ?? folder);
    }
  }
  return [...folders].sort();
}

/** @param {string} folder */
function notice(folder) {
  const { name, version, license } = readManifest(folder);
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`${name} ${version} (${license ?? 'see below'})`, ...texts].join('\n\n');
}

export function thirdPartyNotices() {
  const heading = 'Residua may contain code from the following packages.';
  const eigen = `Eigen 3 (MPL-2.0), in the addon

Its source is at https://eigen.tuxfamily.org, and the Mozilla Public License at https://mozilla.org/MPL/2.0/.`;
  return `${[heading, eigen, ...bundledFolders().map(notice)].join(`\n\n${'-'.repeat(80)}\n`)}\n`;
}
