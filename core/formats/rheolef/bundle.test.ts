import { appendFileSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../../tests/support/paths.js';
import { coarseDisc, fieldOf, gridMesh } from '../../../tests/support/shapes.js';
import { indexBranch, readField, readFields } from '../index.js';
import { writeBranchBundle, writeFieldBundle } from './bundle.js';
import { asVelocity, isVelocity } from './velocity.js';

const ramp = (cells: number) => fieldOf(gridMesh('triangle', cells), 'P2', (x, y) => cells * x * y);
const swirl = () => fieldOf(coarseDisc(2), 'P2', (x, y) => [-y, x], 'vector');
const HEADER = { key: 't', names: ['u'] };

async function* ramps(sizes: readonly number[]) {
  for (const cells of sizes) {
    if (cells === 0) throw new Error('unreadable');
    yield { value: cells, fields: [ramp(cells)] };
  }
}

async function expectRamps(path: string, sizes: readonly number[]): Promise<void> {
  const branch = await indexBranch(path);
  expect(branch.values).toEqual(sizes);
  for (const [i, cells] of sizes.entries()) {
    expect((await branch.read(i)).fields.u.at([0.3, 0.7])).toBeCloseTo(0.21 * cells, 12);
  }
  await branch.close();
}

const contentsOf = (folder: string) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);

describe.each(['', '.gz'])('results with meshes named by content "%s"', (gz) => {
  it('leave the mesh of a renamed field alone', async () => {
    const folder = scratchFolder();
    const [path, renamed] = [join(folder, `x.field${gz}`), join(folder, `x (1).field${gz}`)];
    await writeFieldBundle(path, ramp(2));
    renameSync(path, renamed);
    const written = await writeFieldBundle(path, ramp(3));
    await writeFieldBundle(path, ramp(3));
    expect((await readField(renamed)).at([0.5, 0.5])).toBeCloseTo(0.5, 12);
    expect((await readField(path)).at([0.5, 0.5])).toBeCloseTo(0.75, 12);
    expect(readdirSync(folder)).toHaveLength(4);
    expect(readdirSync(folder)).toEqual(expect.arrayContaining(written.map((file) => basename(file))));
  });

  it('leave the meshes of a renamed branch alone, and write each mesh once', async () => {
    const folder = scratchFolder();
    const [path, renamed] = [join(folder, `x.branch${gz}`), join(folder, `old.branch${gz}`)];
    expect(await writeBranchBundle(path, HEADER, ramps([1, 2, 1, 3]))).toHaveLength(4);
    renameSync(path, renamed);
    await writeBranchBundle(path, HEADER, ramps([1, 4]));
    await expectRamps(renamed, [1, 2, 1, 3]);
    await expectRamps(path, [1, 4]);
  });

  it('change nothing when a record fails', async () => {
    const folder = scratchFolder();
    const path = join(folder, `x.branch${gz}`);
    await writeBranchBundle(path, HEADER, ramps([1, 2]));
    const before = contentsOf(folder);
    await expect(writeBranchBundle(path, HEADER, ramps([1, 3, 0]))).rejects.toThrow('unreadable');
    expect(contentsOf(folder)).toEqual(before);
  });
});

it('neither replaces nor uses a mesh that has been edited', async () => {
  const path = join(scratchFolder(), 'x.field');
  const [, first] = await writeFieldBundle(path, ramp(2));
  appendFileSync(first, '\ndomain\nmine\n2 0 1\n0\n');
  const [, second] = await writeFieldBundle(path, ramp(2));
  expect([first, second].map((file) => readFileSync(file, 'utf8').includes('mine'))).toEqual([true, false]);
});

it('tells a velocity from a displacement', async () => {
  const folder = scratchFolder();
  const [flow] = await writeFieldBundle(join(folder, 'flow.field'), asVelocity(swirl()));
  const [shift] = await writeFieldBundle(join(folder, 'shift.field'), swirl());
  const fields = [await readField(flow), (await readFields(flow)).flow, await readField(shift)];
  expect(fields.map(isVelocity)).toEqual([true, true, false]);
  async function* records() {
    for (const value of [0, 1]) yield { value, fields: [swirl(), asVelocity(swirl()), asVelocity(ramp(1))] };
  }
  const [path] = await writeBranchBundle(join(folder, 'x.branch'), { key: 't', names: ['d', 'u', 'p'] }, records());
  expect(Object.values((await (await indexBranch(path)).read(1)).fields).map(isVelocity)).toEqual([false, true, false]);
});
