import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { isColoured, near, type Rgb } from './picture.js';
import { eventually, type Setting } from './setting.js';

export function openingFlows(setting: Setting): void {
  it('solves an example from the start page, at the order that theory gives', async () => {
    const { bench } = setting;
    const example = bench.button('L-shaped domain');
    await eventually(() =>
      example.locator('img').evaluate((image) => Reflect.get(image, 'naturalWidth')),
    ).toBeGreaterThan(0);
    await example.click();
    await bench.reaches('stopped');
    const { dofs, errorH1 } = await bench.table();
    const slope = Math.log(errorH1[errorH1.length - 1] / errorH1[8]) / Math.log(dofs[dofs.length - 1] / dofs[8]);
    expect(slope).toBeCloseTo(-1, 0.7);
    expect(await bench.control('Convergence plot').innerText()).toContain('slope −1');
    expect((await bench.pixelsOf(bench.control('Convergence plot'))).share(isColoured)).toBeGreaterThan(0.01);
    expect((await bench.picture('Solution')).share(isColoured)).toBeGreaterThan(0.1);
  });

  it('shows a dropped mesh with named boundaries, takes conditions by picture and by list, and solves', async () => {
    const { bench } = setting;
    await setting.open('channel.msh');
    const picture = await bench.picture();
    const swatch = await bench.button('outlet').locator('i').getAttribute('style');
    const outlet = picture.where(near(swatch?.match(/\d+/g)?.map(Number) as unknown as Rgb));
    expect(outlet.length).toBeGreaterThan(300);
    await bench.page.mouse.click(...(await bench.inWindow(outlet[Math.floor(0.6 * outlet.length)])));
    await bench.control('Value on outlet').fill('3');
    await bench.control('Condition on walls').selectOption('neumann');
    await bench.control('Source').fill('0');
    await bench.control('Tolerance').fill('1e-3');
    await bench.solve();
    await bench.show('Solution');
    const { x, u } = await bench.hover((await bench.picture()).middle);
    expect(u).toBeCloseTo(3 * x, 3);
  });

  it("lists the core's conditions, with those that a default chose, also while the file has a fault", async () => {
    const { bench } = setting;
    const path = join(setting.emptyFolder(), 'wall.dat');
    writeFileSync(
      path,
      `macro file name: ${setting.file('channel.msh')}\ndirichlet value[outlet]: 2\nsource: sinn(x)\n`,
    );
    await bench.drop(path);
    await bench.opened('wall.dat');
    const shown = (part: string) => bench.control(`Condition on ${part}`).locator('option:checked').textContent();
    expect([await shown('outlet'), await shown('walls')]).toEqual(['Dirichlet: 2', 'Neumann (by default)']);
  });

  it('opens several files at once, and gives the mesh of a field no tab of its own', async () => {
    const { bench } = setting;
    await setting.open('rod.geo.gz', 'bowl.field', 'bowl.geo', 'swirl.field.gz', 'swirl.geo.gz');
    expect(await bench.tabs()).toEqual(['bowl.field', 'swirl.field.gz', 'rod.geo.gz']);
    await bench.solve();
    expect((await bench.picture('Solution')).share(isColoured)).toBeGreaterThan(0.001);
  });

  it('names a missing mesh and takes it from a drop', async () => {
    const { bench, file } = setting;
    await bench.drop(file('orphan.field'));
    expect(await bench.page.getByRole('dialog').innerText()).toContain('stray.geo');
    await bench.drop(file('elsewhere/stray.geo'));
    await bench.opened('orphan.field');
    const { x, orphan } = await bench.hover((await bench.picture()).middle);
    expect(orphan).toBeCloseTo(x, 3);
  });

  it('gives a dropped mesh to the problem that lacks one', async () => {
    const { bench, file } = setting;
    await setting.open('meshless.dat');
    expect(await bench.control('Messages').innerText()).toContain('gone.amc');
    await bench.drop(file('corner.amc'));
    await bench.control('Progress').filter({ hasText: '6 elements' }).waitFor();
    expect(await bench.tabs()).toEqual(['meshless.dat']);
  });

  it("keeps its notices off the probe's plot", async () => {
    const { bench, file } = setting;
    await setting.open('bowl.field', 'bowl.geo');
    await bench.button('Line Probe').click();
    await bench.drop(file('broken.amc'));
    const boxOf = async (selector: string) =>
      (await bench.page.locator(selector).boundingBox()) ?? expect.unreachable();
    await bench.page.locator('.toasts > *').waitFor();
    const [notices, pictures] = [await boxOf('.toasts'), await boxOf('.panes')];
    expect(pictures.y + pictures.height).toBeLessThan((await boxOf('.status-bar')).y - 100);
    expect(notices.y + notices.height).toBeLessThan(pictures.y + pictures.height);
  });

  it('refuses a broken file with its line', async () => {
    const { bench, file } = setting;
    await bench.drop(file('broken.amc'));
    expect(await bench.page.getByRole('alert').innerText()).toMatch(/^broken\.amc:7:3: .*x/);
    expect(await bench.tabs()).toEqual([]);
  });
}
