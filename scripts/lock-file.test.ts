import { expect, it } from 'vitest';
import { lockedPackages, manifest } from './lib/project.mjs';

const packages = lockedPackages();

it('names no registry, so that it installs from any', () => {
  expect(Object.keys(packages).filter((path) => 'resolved' in packages[path])).toEqual([]);
});

it('agrees with package.json', () => {
  expect(packages[''].dependencies).toEqual(manifest.dependencies);
  expect(packages[''].devDependencies).toEqual(manifest.devDependencies);
});

it('has no install script that could download Electron', () => {
  expect(packages['node_modules/electron']).not.toHaveProperty('hasInstallScript');
});
