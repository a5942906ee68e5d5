import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder } from '../../tests/support/paths.js';
import { gridMesh, withBoundaries } from '../../tests/support/shapes.js';
import { readMesh, writeMesh } from '../formats/index.js';
import { loadProblem } from '../problem/load.js';
import { checkDraft } from './check.js';
import { openDocument, saveDraft } from './documents.js';
import { firstProblem } from './first-problem.js';
import { Sources } from './sources.js';

const meshes = projectPath('examples', 'meshes');
const newSources = () => new Sources((run) => run);

it.each(['interval', 'lshape', 'sphere', 'periodic-square', 'cube'])(
  'makes up a problem with a solution for %s',
  async (name) => {
    const opened = await openDocument(newSources(), join(meshes, `${name}.amc`));
    const text = `${opened.kind === 'problem' && opened.text}global refinements: 1`;
    const problem = await loadProblem(join(meshes, 'unsaved.dat'), { text, warn: expect.unreachable });
    const values = problem.start().next()?.fields.u.values ?? [];
    expect(Math.max(...values) - Math.min(...values)).toBeGreaterThan(1e-3);
  },
);

it.each([
  ['one piece', () => true, ['dirichlet', 'natural']],
  ['a piece without a named side', (x: number) => Math.abs(x - 0.5) > 0.2, ['dirichlet', 'dirichlet']],
])('holds the unnamed sides at first only where it must: %s', async (_, keep, kinds) => {
  const path = join(scratchFolder(), 'wall.msh');
  const mesh = withBoundaries(gridMesh('triangle', 3, keep), (x) => (x === 0 ? 'hot face' : ''));
  await writeMesh(path, mesh.with({ parts: mesh.parts.filter(({ name }) => name === 'hot face') }));
  const problem = await loadProblem(`${path}.dat`, {
    text: firstProblem(path, await readMesh(path)),
    warn: expect.unreachable,
  });
  expect(problem.conditions.rows.map(({ kind }) => kind)).toEqual(kinds);
  const { record, fields } = problem.start().next() ?? expect.unreachable();
  expect(record.elements).toBe(mesh.cellCount);
  expect(Math.max(...fields.u.values)).toBeGreaterThan(1e-3);
});

it('describes the mesh even while a formula is wrong', async () => {
  const text = 'macro file name: lshape.amc\nsource: 1 + sni(x)\n';
  const { mesh, fault } = await checkDraft(newSources(), { path: join(meshes, 'unsaved.dat'), text });
  expect(mesh?.contents).toMatchObject({ cells: 6, min: [-1, -1, 0], closed: false });
  expect(fault?.place).toMatchObject({ line: 2, column: 13, length: 3 });
});

it('saves into another folder so that the mesh and included files are still found', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'old'));
  copyFileSync(join(meshes, 'square.amc'), join(folder, 'old', 'square.amc'));
  writeFileSync(join(folder, 'old', 'common.dat'), 'polynomial degree: 3\n');
  const draft = {
    path: join(folder, 'old', 'a.dat'),
    text: '#include "common.dat" % shared\nmacro file name: square.amc\n',
  };
  const { path } = await saveDraft(draft, join(folder, 'new', 'b'), join(folder, 'scratch'));
  expect(readFileSync(path, 'utf8')).toBe(
    '#include "../old/common.dat" % shared\nmacro file name: ../old/square.amc\n',
  );
  expect((await loadProblem(join(folder, 'new', 'b.dat'))).degree).toBe(3);
  await expect(saveDraft(draft, join(folder, 'old', 'square.amc'), '')).rejects.toThrow('overwrite');
});

it.each(['50%.amc', '%41 or 5 % more.amc', "it's 5%.amc"])('opens, solves and saves a mesh named %s', async (name) => {
  const folder = scratchFolder();
  copyFileSync(join(meshes, 'square.amc'), join(folder, name));
  const opened = await openDocument(newSources(), join(folder, name));
  const draft = { path: join(folder, 'a.dat'), text: opened.kind === 'problem' ? opened.text : '' };
  expect(await checkDraft(newSources(), draft)).toMatchObject({ mesh: {}, problem: { degree: 2 }, warnings: [] });
  const { path } = await saveDraft(draft, join(folder, 'new', 'b'), join(folder, 'scratch'));
  expect((await loadProblem(path)).inputs).toContain(join(folder, name));
  const overrides = [`macro file name: "${name}" % the same`];
  expect((await loadProblem(draft.path, { text: '', overrides })).inputs).toContain(join(folder, name));
});
