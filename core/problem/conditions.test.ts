import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../../tests/support/formats.js';
import { solveProblem } from '../../tests/support/problems.js';
import { gridMesh, withBoundaries } from '../../tests/support/shapes.js';
import { writeMesh } from '../index.js';

const square = (keys) => solveProblem({ mesh: 'square' }, keys);

it('warns that a negative robin factor means none, and imposes it on request', async () => {
  const keys = { 'dirichlet value[1]': 1, 'robin factor[2]': -0.5 };
  const [dropped, imposed] = await Promise.all([square(keys), square({ ...keys, 'allow negative robin': 'true' })]);
  expect(dropped.warnings).toEqual([expect.stringMatching(/:3:.*is ignored.*"allow negative robin: true"/)]);
  expect(dropped.last.fields.u.at([1, 0.5])).toBeCloseTo(1, 8);
  expect(imposed.warnings).toEqual([]);
  expect(imposed.last.fields.u.at([1, 0.5])).toBeCloseTo(2, 8);
});

it.each([
  [{ 'dirichlet boundary': 'boundary', 'neumann value': 1 }, /:3:.*"neumann value" has no effect/],
  [{ 'dirichlet boundary': 0, reaction: 1, 'dirichlet value': 1 }, /:4:.*"dirichlet value" has no effect/],
  [{ 'dirichlet value[2]': 1, 'dirichlet value[boundary]': 0 }, /:2:.*"dirichlet value\[2\]" has no effect/],
  [{ 'dirichlet boundary': '1 2', 'neumann value[2]': 1 }, /:3:.*lists 2, but this line makes it a natural/],
  [{ source: 1, 'initial value': 1 }, /:3:.*"initial value" has no effect/],
  [{ source: 1, 'glue nodes': 'true' }, /:3:.*no two nodes coincide/],
])('drops no line of %o without a warning', async (keys, warning) => {
  expect((await square(keys)).warnings).toEqual([expect.stringMatching(warning)]);
});

it('gives each of a hundred boundaries its own constant flux', async () => {
  const mesh = join(folderWith(), 'comb.msh');
  const teeth = withBoundaries(gridMesh('triangle', 100), (x, y) =>
    y > 0.999 ? `tooth${Math.floor(100 * x)}` : 'rest',
  );
  await writeMesh(mesh, teeth);
  // These are the means of the flux of u = x y.
  const fluxes = Array.from({ length: 100 }, (_, i) => [`neumann value[tooth${i}]`, (i + 0.5) / 100]);
  const { last } = await solveProblem({ mesh }, { ...Object.fromEntries(fluxes), 'dirichlet value[rest]': 'x*y' });
  expect(last.fields.u.at([0.3, 1])).toBeCloseTo(0.3, 4);
});

it('does not call a single solve a failure', async () => {
  const { outcome } = await square({ source: 1e6, 'global refinements': 1, 'adapt->strategy': 'none' });
  expect(outcome.message).toMatch(/^Solved once, without adapting the mesh; the estimate is \d+\.$/);
});

it('pulls a bar on a line, and says when it is a layer instead', async () => {
  const keys = { problem: 'elasticity', 'young modulus': 2e11, 'dirichlet value[1]': 0, 'neumann value[2]': '[1e8]' };
  const bar = await solveProblem({ mesh: 'interval' }, { ...keys, 'poisson ratio': 0 });
  const layer = await solveProblem({ mesh: 'interval' }, keys);
  expect([bar.warnings, layer.warnings]).toEqual([[], [expect.stringContaining('"poisson ratio: 0"')]]);
  expect(bar.last.fields.u.at([1])).toEqual([expect.closeTo(5e-4, 12)]);
  expect(layer.last.fields.u.at([1])).toEqual([expect.closeTo((5e-4 * 1.3 * 0.4) / 0.7, 12)]);
});
