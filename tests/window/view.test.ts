import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { BranchWriter, writeField } from '../../core/formats/index.js';
import { describeNeeding } from '../support/needs.js';
import { fieldOf, gridMesh } from '../support/shapes.js';
import { launchBrowser, needsChromium } from './launch.js';
import { eventually, useWorkbench } from './setting.js';

describeNeeding('the View panel', [needsChromium], () => {
  const setting = useWorkbench(({ desk }) => launchBrowser(desk));
  const square = gridMesh('triangle', 2);

  /** Types over a field key by key, then presses keys. */
  async function type(label: string, text: string, ...keys: string[]): Promise<void> {
    const control = setting.bench.control(label);
    await control.selectText();
    await control.pressSequentially(text);
    for (const key of keys) await control.press(key);
  }

  /** Waits until the command for the view is as expected. */
  const command = () =>
    eventually(async () => {
      await setting.bench.page.keyboard.press('ControlOrMeta+Shift+k');
      const text = await setting.app.clipboard();
      await setting.bench.dismissToasts();
      return `${text} `;
    });

  const reasons = () => setting.bench.page.locator('.numbers [role=alert]').allTextContents();
  const top = () => setting.bench.control('Range maximum').getAttribute('placeholder');

  it('acts on a number or a vector only once it is complete', async () => {
    const { bench } = setting;
    await setting.open('ball.field', 'ball.geo');
    await bench.set('Cut', 'slice');
    await type('Normal x', '0', 'Tab');
    await bench.page.keyboard.type('0');
    await bench.page.keyboard.press('Tab');
    await bench.page.keyboard.type('1');
    await bench.page.keyboard.press('Tab');
    await command().toContain('-normal 0 0 1 ');
    for (const [axis, entry] of Object.entries({ z: '0', y: '-2' })) await bench.set(`Normal ${axis}`, entry);
    await command().toContain('-normal 0 -2 0 ');
    await type('Range minimum', '1e-3');
    await command().not.toContain('-umin');
    await bench.control('Range minimum').press('Enter');
    await type('Range maximum', '101325.125', 'Tab');
    await command().toContain('-umin 0.001 -umax 101325.125 ');
    expect(await bench.control('Range maximum').inputValue()).toBe('101325.125');
  });

  it('marks what it refuses, with the reason, and keeps the old value', async () => {
    const { bench } = setting;
    await setting.open('bowl.field', 'bowl.geo');
    await bench.panel('View', 'More');
    await type('Subdivide', '101', 'Tab');
    await type('Range maximum', '1', 'Enter');
    await type('Range minimum', '2', 'Enter');
    expect(await reasons()).toEqual([
      'The minimum must be below the maximum.',
      'Expected a whole number from 0 to 100.',
    ]);
    expect(await bench.control('Subdivide').getAttribute('aria-invalid')).toBe('true');
    await command().toMatch(/bowl\.field'? -umax 1 $/);
    await bench.control('Range minimum').press('Escape');
    expect(await reasons()).toHaveLength(1);
    await bench.button('Reset the view').click();
    expect([await reasons(), await bench.control('Subdivide').inputValue()]).toEqual([[], '']);
  });

  it('sends no dialog with a refused number, and keeps what was typed in Settings', async () => {
    const { bench } = setting;
    await setting.open('bowl.field', 'bowl.geo');
    await bench.button('Export…').click();
    await type('Width', '99999', 'Enter');
    expect(await reasons()).toEqual(['Expected a whole number from 16 to 16384.']);
    const image = await setting.app.exported(setting.emptyFolder(), async () => {
      await type('Height', '150');
      await type('Width', '200', 'Enter');
    });
    expect([16, 20].map((at) => readFileSync(image).readUInt32BE(at))).toEqual([200, 150]);
    await bench.page.keyboard.press('ControlOrMeta+,');
    await type('Memory budget, GB', '0.5', 'Escape');
    await bench.page.keyboard.press('ControlOrMeta+,');
    expect(await bench.control('Memory budget, GB').inputValue()).toBe('0.5');
  });

  it('shows offset values with their digits', async () => {
    const { bench, file } = setting;
    await writeField(
      file('air.field'),
      fieldOf(square, 'P1', (x) => 101325 + 15 * x),
    );
    await setting.open('air.field', 'air.geo');
    await eventually(top).toBe('101340');
    await bench.toggle('Level curve');
    await eventually(() => bench.control('Level').getAttribute('placeholder')).toBe('101332.5');
  });

  it('keeps one range over all frames past a spoilt record, and in a zoomed view', async () => {
    const { bench, file } = setting;
    const branch = new BranchWriter(file('spoilt.branch'));
    for (const [i, slope] of [1, 777, 40, 2].entries())
      await branch.append(1000 + 0.01 * (i + 1), { u: fieldOf(square, 'P1', (x) => slope * x) });
    writeFileSync(branch.path, readFileSync(branch.path, 'utf8').replace('777', 'oops'));
    await setting.open('spoilt.branch', 'spoilt-0000.geo');
    await eventually(top).toBe('40');
    expect(await bench.control('Frame on show').innerText()).toContain('t = 1000.01');
    await bench.page
      .locator('.toasts')
      .getByText(/Record 1 is left out.*oops/)
      .waitFor();
    await bench.dismissToasts();
    await bench.panel('View', 'More');
    await bench.toggle('Fit to zoom');
    await bench.settled();
    expect(await top()).toBe('40');
    await bench.set('Zoom', '10');
    await eventually(top).toMatch(/^2[12]\./);
    const zoomed = await top();
    await bench.control('Frame').press('End');
    await bench.settled();
    expect(await top()).toBe(zoomed);
    await bench.toggle('Same for all frames');
    await eventually(top).toMatch(/^1\.[01]/);
  });

  it('sizes a deformation for all frames, apart from the colours', async () => {
    const { bench, file } = setting;
    const branch = new BranchWriter(file('bending.branch'));
    for (const t of [1, 4]) await branch.append(t, { u: fieldOf(square, 'P1', (x) => [0, 1e-3 * t * x], 'vector') });
    await setting.open('bending.branch', 'bending-0000.geo');
    await eventually(top).toBe('0.004');
    await bench.panel('View', 'Labels', 'More');
    await bench.toggle('Legend and axes');
    await bench.set('Colour map', 'none');
    await bench.set('Intervals', '1');
    const usual = await bench.picture();
    await bench.toggle('Same for all frames');
    await bench.set('Range maximum', '1');
    await bench.set('Scale values by', '1000');
    expect((await bench.picture()).difference(usual)).toBe(0);
    await bench.set('Deformation factor', '42.4');
    expect((await bench.picture()).difference(usual)).toBe(0);
    await bench.set('Deformation factor', '1');
    expect((await bench.picture()).difference(usual)).toBeGreaterThan(0.002);
  });
});
