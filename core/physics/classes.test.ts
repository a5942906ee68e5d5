import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath } from '../../tests/support/paths.js';
import { documentedKeys } from '../problem/keys/catalogue.js';
import { CLASSES } from './classes.js';

const sourcesIn = (folder) =>
  readdirSync(projectPath(folder), { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => /(?<!\.test)\.tsx?$/.test(path) && !path.startsWith(join('core', 'physics')));

it('no source outside the physics modules names a class, in a string or a pattern, or imports one', () => {
  const names = CLASSES.map(({ name }) => name).join('|');
  const naming = new RegExp(`['"|](${names})['"|]|/(${names})[|/]|\\|(${names})/|physics/(${names}|modules)\\.js`);
  const sources = ['core', 'cli', 'electron', 'renderer', 'scripts'].flatMap(sourcesIn);
  expect(sources.length).toBeGreaterThan(300);
  expect(naming.test("if (kind === 'stokes')") && naming.test('/stokes|elasticity/')).toBe(true);
  expect(sources.filter((path) => naming.test(readFileSync(projectPath(path), 'utf8')))).toEqual([]);
});

it('two classes that share a key agree on its type', () => {
  const types = new Map(documentedKeys().map(({ name, type }) => [name, type]));
  expect(documentedKeys().filter(({ name, type }) => types.get(name) !== type)).toEqual([]);
});
