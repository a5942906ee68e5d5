import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../../tests/support/formats.js';
import { type Keys, solveProblem } from '../../tests/support/problems.js';
import { gridMesh, withBoundaries } from '../../tests/support/shapes.js';
import { writeMesh } from '../index.js';

const ENDLESS = {
  'polynomial degree': 2,
  'adapt->strategy': 'doerfler',
  'adapt->tolerance': 0,
  'adapt->max_dofs': 3000,
};

async function solveWall(keys: Keys, { length = 1, height = length, offset = 0 }: Record<string, number> = {}) {
  const mesh = join(folderWith(), 'wall.msh');
  const unit = withBoundaries(gridMesh('triangle', 6), (x) => (x === 0 ? 'hot' : x === 1 ? 'cold' : 'rest'));
  await writeMesh(
    mesh,
    unit.with({ coordinates: unit.coordinates.map((x, i) => offset + x * (i % 2 ? height : length)) }),
  );
  return solveProblem(
    { mesh },
    { ...ENDLESS, 'dirichlet value[hot]': 373.15, 'dirichlet value[cold]': 293.15, ...keys },
  );
}

it.each<[Keys, Record<string, number>]>([
  [{}, {}],
  [{ diffusion: 8.854e-12 }, { length: 1e-6 }],
  [{ diffusion: 2e11, 'error norm': 'L2' }, { length: 1e4 }],
  [{ 'polynomial degree': 4 }, { length: 0.3, height: 30 }],
  [{ 'polynomial degree': 1 }, { length: 0.3, offset: 500034 }],
  [{ diffusion: 'if(x < 0.5, 400, 0.03)' }, {}],
  [{ estimator: 'guaranteed' }, {}],
  [{ goal: 'u' }, {}],
  [{ 'adapt->max_dofs': 10 }, {}],
  [
    {
      problem: 'stokes',
      'dirichlet value[hot]': '[y*(1 - y), 0]',
      'dirichlet value[cold]': '[y*(1 - y), 0]',
      'dirichlet value[rest]': 0,
    },
    {},
  ],
])('does not refine on rounding: %j on %j', async (keys, shape) => {
  const { records, outcome } = await solveWall(keys, shape);
  expect(outcome).toMatchObject({ stopReason: 'rounding', message: expect.stringContaining('only rounding') });
  expect(records).toHaveLength(1);
});

it.each<Keys>([
  { source: '1e-3 * sin(5*x*y)' },
  { source: 'if(x > 0.5, sin(5*x*y), 0)', diffusion: 'if(x < 0.5, 1e12, 1)' },
  { 'dirichlet value[hot]': '373.15 + sin(12*pi*y)^2' },
  { 'adapt->strategy': 'global' },
])('goes on where there is more than rounding to follow: %j', async (keys) => {
  expect((await solveWall(keys)).outcome.stopReason).toBe('max_dofs');
});
