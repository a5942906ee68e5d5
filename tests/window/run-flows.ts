import { expect, it } from 'vitest';
import { isColoured } from './picture.js';
import { solversOf } from './processes.js';
import { eventually, type Setting } from './setting.js';

export function runFlows(setting: Setting): void {
  it('steps, resumes, scrubs and continues with a tighter tolerance', async () => {
    const { bench } = setting;
    await setting.open('corner.dat', 'corner.amc');
    for (const steps of [1, 2]) {
      await bench.button('One Step').click();
      await bench.reaches('paused');
      await eventually(async () => (await bench.table()).dofs.length).toBe(steps);
    }
    const coarse = await bench.picture('Mesh');
    await bench.button('Resume').click();
    await bench.reaches('stopped');
    const first = await bench.table();
    expect(first.estimate.at(-1)).toBeLessThan(0.3);
    await bench.button('Continue').click();
    await eventually(async () => (await bench.table()).estimate.at(-1)).toBeLessThan(0.08);
    await bench.reaches('stopped');
    // The same seconds show that these steps were kept, and not computed again.
    expect((await bench.table()).seconds.slice(0, first.seconds.length)).toEqual(first.seconds);
    expect((await bench.picture('Mesh')).difference(coarse)).toBeGreaterThan(0.02);
    await bench.control('Step').press('Home');
    await bench.control('Step').press('ArrowRight');
    expect(await bench.control('Frame on show').innerText()).toContain(`${first.dofs[1]} unknowns`);
    expect((await bench.picture('Mesh')).difference(coarse)).toBe(0);
  });

  it('says Failed for only as long as the formula is wrong', async () => {
    const { bench } = setting;
    await setting.open('corner.dat', 'corner.amc');
    await bench.control('Source').fill('sinn(x)');
    await bench.start();
    expect(await bench.reaches('failed')).toContain('Failed');
    await bench.control('Source').fill('sin(x)');
    await bench
      .control('Progress')
      .filter({ hasText: /^\s*2D, 6 elements/ })
      .waitFor();
    expect(await bench.page.locator('.failure').count()).toBe(0);
  });

  it('pauses and cancels, and outlives a dead solver and the memory budget', async () => {
    const { bench, app } = setting;
    const failure = async () => {
      await bench.reaches('failed');
      return bench.page.locator('.failure').innerText();
    };
    const keptResult = async () => expect((await bench.picture('Solution')).share(isColoured)).toBeGreaterThan(0.1);
    const startEndless = async () => {
      await bench.start();
      await bench
        .control('Progress')
        .filter({ hasText: /step ([3-9]|\d\d)/ })
        .waitFor();
    };
    await setting.open('corner.dat', 'corner.amc');
    await bench.control('Tolerance').fill('0');
    await bench.control('Most steps').fill('0');
    await startEndless();
    await bench.button('Pause').click();
    await bench.reaches('paused');
    await bench.show('Solution');
    await bench.button('Resume').click();
    await bench.button('Close corner.dat').click();
    expect(await bench.page.getByRole('dialog').innerText()).toContain('ends its run');
    await bench.answer('Cancel');
    await bench.button('Cancel').dblclick();
    await bench.reaches('cancelled');
    expect((await bench.table()).dofs.length).toBeGreaterThan(3);
    await eventually(() => solversOf(app.pid)).toEqual([]);
    await keptResult();

    await startEndless();
    process.kill(solversOf(app.pid)[0].pid, 'SIGKILL');
    expect(await failure()).toMatch(/ended unexpectedly.*last result are kept/);
    await keptResult();
    await bench.control('Most steps').fill('1000');
    await bench.control('Progress').filter({ hasText: 'before your edits' }).waitFor();
    expect(await failure()).toContain('ended unexpectedly');

    await bench.setMemoryBudget('0.02');
    await bench.start();
    expect(await failure()).toContain('memory budget of 20 MB');
    await keptResult();
    await bench.setMemoryBudget('');
    await bench.control('Tolerance').fill('0.5');
    expect(await bench.solve()).toContain('meets the tolerance');
  });
}
