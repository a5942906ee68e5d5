import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { BranchWriter, writeField } from '../core/formats/index.js';
import { asVelocity } from '../core/formats/rheolef/velocity.js';
import { scratchFolder } from '../tests/support/paths.js';
import { fieldOf, gridMesh } from '../tests/support/shapes.js';
import { run as branch } from './branch.js';
import { run as field } from './field.js';

const opened = vi.hoisted(() => vi.fn());
vi.mock('./desktop.js', () => ({ desktopObstacle: () => undefined, openWorkbench: opened }));
vi.mock('./standard-output.js', () => ({ outliveReaders() {} }));

it.each([
  [true, [], 'arrows'],
  [true, ['-deformation'], 'deformation'],
  [false, [], 'deformation'],
])('draws vectors by their file (velocity: %s) and the flags %j as %s', async (flows, flags, vectors) => {
  const swirl = fieldOf(gridMesh('triangle', 1), 'P1', (x, y) => [-y, x], 'vector');
  const [u, stem] = [flows ? asVelocity(swirl) : swirl, join(scratchFolder(), 'a')];
  await writeField(`${stem}.field`, u);
  await new BranchWriter(`${stem}.branch`).append(0, { u });
  opened.mockClear();
  await field([stem, ...flags]);
  await branch([stem, '-view', ...flags]);
  expect(opened.mock.calls.map(([{ view }]) => view.vectors)).toEqual([vectors, vectors]);
});
