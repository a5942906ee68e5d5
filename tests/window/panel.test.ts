import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { writeMesh } from '../../core/formats/index.js';
import type { Part } from '../../core/mesh/mesh.js';
import { describeNeeding } from '../support/needs.js';
import { gridMesh, withBoundaries } from '../support/shapes.js';
import { launchBrowser, needsChromium } from './launch.js';
import { eventually, useWorkbench } from './setting.js';

const REST = 'sides without a name';

/** Two layers whose names differ in case, with an interface. Of the four faces, only two have names. */
function writeWall(path: string): Promise<unknown> {
  const mesh = withBoundaries(gridMesh('triangle', 4), (x) => (x === 0 ? 'hot' : x === 1 ? 'cold' : ''));
  const xsOf = (side: number) => mesh.sideVertices(side).map((vertex) => mesh.coordinates[2 * vertex]);
  const isLeft = (cell: number) => [0, 1].some((side) => xsOf(cell * mesh.sideStride + side).some((x) => x < 0.5));
  const part = (name: string, dimension: number, count: number, holds: (member: number) => boolean): Part => ({
    name,
    dimension,
    members: Int32Array.from({ length: count }, (_, member) => member).filter(holds),
  });
  const parts = [
    ...mesh.parts.filter(({ name }) => name === 'hot' || name === 'cold'),
    part(
      'joint',
      1,
      mesh.neighbours.length,
      (side) => mesh.neighbours[side] > side && xsOf(side).every((x) => x === 0.5),
    ),
    part('a', 2, mesh.cellCount, isLeft),
    part('A', 2, mesh.cellCount, (cell) => !isLeft(cell)),
  ];
  return writeMesh(path, mesh.with({ parts }));
}

describeNeeding('the Problem panel', [needsChromium], () => {
  const setting = useWorkbench(({ desk }) => launchBrowser(desk, []));
  beforeAll(() => writeWall(setting.file('wall.msh')));

  const condition = (part: string) =>
    setting.bench.control(`Condition on ${part}`).locator('option:checked').textContent();
  const regions = () =>
    setting.bench.page.locator('.part-summary').evaluateAll((rows) => rows.map((row) => row.getAttribute('title')));

  async function give(part: string, label: string, value: string): Promise<void> {
    await setting.bench.button(part).click();
    await setting.bench.control(`${label} ${part}`).fill(value);
  }

  async function openProblem(lines: string): Promise<void> {
    const path = join(setting.emptyFolder(), 'wall.dat');
    writeFileSync(path, `macro file name: ${setting.file('wall.msh')}\n${lines}`);
    await setting.bench.drop(path);
    await setting.bench.opened('wall.dat');
  }

  it('solves a dropped wall as it lists it, also after a visit to other classes', async () => {
    const { bench } = setting;
    await setting.open('wall.msh');
    await bench.control('Source').fill('0');
    await give('hot', 'Value on', '100');
    await give('cold', 'Value on', '20');
    await give('a', 'Diffusion in', '3');
    await give('A', 'Diffusion in', '1');
    for (const kind of ['elasticity', 'heat', 'elliptic']) await bench.set('Class', kind);
    await eventually(() => Promise.all(['hot', 'cold', 'joint', REST].map(condition))).toEqual([
      'Dirichlet: 100',
      'Dirichlet: 20',
      'Interface, no condition',
      'Neumann (by default)',
    ]);
    expect(await regions()).toEqual(['Diffusion: 3', 'Diffusion: 1']);
    expect(await bench.solve()).toContain('only rounding');
    await bench.show('Solution');
    const { x, u } = await bench.hover((await bench.picture()).middle);
    expect(u).toBeCloseTo(Math.min(100 - 40 * x, 140 - 120 * x), 1);

    await bench.set(`Condition on ${REST}`, 'dirichlet');
    await bench.control(`Value on ${REST}`).fill('50');
    await eventually(() => condition(REST)).toBe('Dirichlet: 50');
  });

  it('undoes only what was typed into a field, and solves no part of a formula', async () => {
    const { bench } = setting;
    await setting.open('wall.msh');
    await give('a', 'Diffusion in', '7');
    const source = bench.control('Source');
    for (const formula of ['sinn(x)', 'sin(x']) {
      await source.selectText();
      await source.pressSequentially(formula);
      await source.press('ControlOrMeta+z');
    }
    expect([await source.inputValue(), ...(await regions())]).toEqual(['1', 'Diffusion: 7', '']);
    await source.pressSequentially('0 % 3');
    const typed = await source.inputValue();
    await bench.start();
    await bench.reaches('failed');
    expect([typed.includes('% 3'), await source.inputValue()]).toEqual([true, typed]);
  });

  it('keeps rows and fields as they are while a value is half typed', async () => {
    const { bench } = setting;
    // A warning that comes and goes tells when each text has been checked.
    await openProblem('dirichlet value[hot]: 1\nlet c: 2\nrobin factor[cold]: c\n');
    await bench.button('cold').click();
    for (const label of ['Definition of c', 'Robin factor on cold']) {
      const field = bench.control(label);
      await field.fill('-2');
      await bench.page.locator('.messages', { hasText: 'factor -2 is ignored' }).waitFor();
      await field.fill('0');
      await bench.page.locator('.messages').waitFor({ state: 'detached' });
      expect(await condition('cold')).toMatch(/^Robin/);
      await bench.page.keyboard.type('.5');
      expect(await field.inputValue()).toBe('0.5');
    }
    await bench.control('Robin factor on cold').fill('0');
    await bench.page.keyboard.press('Enter');
    await eventually(() => condition('cold')).toMatch(/^Neumann/);

    await bench.button('Name a sub-formula').click();
    await bench.page.keyboard.type('C\n1e-3');
    expect(await Promise.all(['c', 'C'].map((name) => bench.control(`Definition of ${name}`).inputValue()))).toEqual([
      '0.5',
      '1e-3',
    ]);
  });

  it('lists what the mesh lacks, and lets it be removed', async () => {
    const { bench } = setting;
    await openProblem('source: 1\ndirichlet boundary: hot lid\nneumann value[fin]: 2\ndiffusion[core]: 3\n');
    expect(await condition('hot')).toMatch(/^Dirichlet/);
    for (const what of ['the condition on lid', 'neumann value[fin]', 'diffusion[core]'])
      await bench.button(`Remove ${what}`).click();
    expect(await bench.control('Not on this mesh').count()).toBe(0);
    await bench.solve();
  });
});
