import { expect, it, vi } from 'vitest';
import { projectPath } from '../../tests/support/paths.js';
import { kernels } from '../kernels/kernels.js';
import { physicsNamed } from '../physics/classes.js';
import { loadProblem } from './load.js';
import { leastEntries } from './matrix-size.js';

const load = (mesh: string, degree: number, refinements: number, more = '') =>
  loadProblem(projectPath('examples', 'a.dat'), {
    warn: () => {},
    text: `macro file name: meshes/${mesh}.amc\nglobal refinements: ${refinements}\npolynomial degree: ${degree}\n${more}`,
  });

it.each([
  ['interval', 3, 5, ''],
  ['square', 1, 4, ''],
  ['square', 2, 4, ''],
  ['square', 5, 3, ''],
  ['cube', 1, 3, ''],
  ['cube', 2, 2, ''],
  ['square', 2, 3, 'problem: elasticity'],
  ['square', 2, 3, 'problem: stokes'],
])('falls a little short of the entries on the %s at degree %i (%#)', async (mesh, degree, refinements, more) => {
  const problem = await load(mesh, degree, refinements, more);
  const { cellCount, dimension: d } = problem.macroMesh;
  const { assembleMatrix } = kernels();
  let entries = 0;
  const spy = vi.spyOn(kernels(), 'assembleMatrix').mockImplementation((assembly) => {
    const matrix = assembleMatrix(assembly);
    entries = Math.max(entries, matrix.values.length);
    return matrix;
  });
  problem.start().next();
  spy.mockRestore();
  const share = leastEntries(physicsNamed(problem.kind), cellCount * 2 ** (d * refinements), d, degree) / entries;
  expect(share).toBeGreaterThan(0.7);
  expect(share).toBeLessThanOrEqual(1);
});

it('refuses a matrix past the ceiling before anything is refined', async () => {
  await expect(load('cube', 2, 7)).rejects.toThrow(
    /a.dat:2:21: degree 2 on 12582912 elements .* over 361 million entries; the limit is 268 million/,
  );
  expect((await load('square', 1, 12)).degree).toBe(1);
});
