import { expect, it } from 'vitest';
import { isColoured } from './picture.js';
import { eventually, type Setting } from './setting.js';

export function problemFlows(setting: Setting): void {
  const text = () => setting.bench.page.locator('.cm-line').allTextContents();

  it('shows the equation, underlines faults as they are typed, and undoes across form and text', async () => {
    const { bench } = setting;
    const { page } = bench;
    await setting.open('corner.dat', 'corner.amc');
    const equation = () => bench.control('The equation').locator('annotation').textContent();
    expect(await equation()).toBe('-\\Delta u = f');
    await bench.button('More terms').click();
    await bench.control('Reaction').pressSequentially('1 + sni(x)');
    expect(await page.locator('.value mark').innerText()).toBe('sni');
    expect(await equation()).toBe('-\\Delta u + c\\,u = f');
    await bench.control('Reaction').fill('2 * radius');
    await eventually(() => page.locator('.value mark').allTextContents()).toEqual(['radius']);
    await bench.control('Degree').selectOption('3');

    await bench.panel('Text');
    expect(await text()).toContain('polynomial degree:    3    % and so has this one');
    await eventually(() => page.locator('.cm-lintRange-error').allTextContents()).toEqual(['radius']);
    await bench.button('Undo').click();
    await bench.control('Parameter file').press('ControlOrMeta+z');
    expect((await text()).join('\n')).not.toMatch(/reaction|degree: +3/);
    expect(await bench.control('Unsaved changes').count()).toBe(0);

    await page.keyboard.press('ControlOrMeta+End');
    await page.keyboard.insertText('source: 7\ntolerence: 1');
    await eventually(() => page.locator('.messages').allTextContents()).toEqual([expect.stringContaining('tolerence')]);
    await bench.panel('Problem');
    expect(await bench.control('Source').inputValue()).toBe('7');
    await bench.button('Close corner.dat').click();
    await page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click();
    expect(await bench.tabs()).toEqual(['corner.dat']);
  });

  it('turns one mesh into a problem of every class', async () => {
    const { bench } = setting;
    await setting.open('channel.msh');
    await bench.control('Most unknowns').fill('400');
    for (const [kind, title] of [
      ['stokes', 'Velocity'],
      ['elasticity', 'Displacement'],
      ['heat', 'Solution'],
    ]) {
      await bench.control('Class').selectOption(kind);
      if (kind === 'heat') await bench.control('End time').fill('0.05');
      await bench.solve();
      await bench.show(title);
      expect((await bench.picture(title)).share(isColoured)).toBeGreaterThan(0.005);
    }
    expect((await bench.table()).time.at(-1)).toBe(0.05);
  });

  it('offers the guaranteed bound and a goal', async () => {
    const { bench } = setting;
    await setting.open('channel.msh');
    await bench.control('Most unknowns').fill('500');
    await bench.control('Source').fill('');
    await bench.control('Exact solution').fill('sin(pi*x) * sin(pi*y)');
    await bench.control('Estimator').selectOption('guaranteed');
    await bench.solve();
    for (const ratio of (await bench.table()).errorOverEstimate)
      expect(ratio).toSatisfy((r: number) => r > 0.6 && r <= 1);
    expect(await bench.page.locator('.verdict').innerText()).toContain('guaranteed to be at most');
    await bench.control('Estimator').selectOption('residual');
    await bench.control('Goal').fill('u');
    await bench.solve();
    expect((await bench.table()).goal.at(-1)).toBeCloseTo(4 / Math.PI ** 2, 3);
  });

  it("follows ALBERTA's display keys, and links the cameras", async () => {
    const { bench } = setting;
    await setting.open('block.amc');
    await bench.control('Most unknowns').fill('500');
    await bench.panel('Text');
    await bench.control('Parameter file').press('ControlOrMeta+End');
    await bench.page.keyboard.insertText('graphic windows: 400 400 0 0\ngltools range: -2 5\nonline graphics: false\n');
    await bench.solve();
    expect(await bench.page.locator('.caption').allTextContents()).toEqual(['Solution', 'Estimator']);
    await bench.panel('View');
    expect(await bench.control('Range minimum').inputValue()).toBe('-2');
    const before = await bench.picture('Estimator');
    await bench.drag([30, 60], [130, 90], 'Solution');
    expect((await bench.picture('Estimator')).difference(before)).toBeGreaterThan(0.03);
  });
}
