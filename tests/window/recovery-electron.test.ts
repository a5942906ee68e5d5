import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { needsElectron } from '../support/electron.js';
import { describeNeeding } from '../support/needs.js';
import { CORNER, writeFixtures } from './fixtures.js';
import { Desk, launchElectron } from './launch.js';
import { family, solversOf } from './processes.js';
import { eventually } from './setting.js';

async function newDesk() {
  const desk = new Desk();
  onTestFinished(() => desk.clear());
  const start = async (...args: string[]) => {
    const app = await launchElectron(desk, args);
    onTestFinished(() => app.close());
    return app;
  };
  return { start, file: await writeFixtures(desk.folder) };
}

describeNeeding('recovery in Electron', needsElectron, () => {
  it('loses nothing when the page, the solver and then the whole application are killed', async () => {
    const { start, file } = await newDesk();
    const { bench, main, pid } = await start(file('bowl.field'), file('corner.dat'));
    await bench.opened('corner.dat');
    await bench.button('bowl.field').click();
    await bench.toggle('Elevation');
    await bench.button('corner.dat').click();
    await bench.panel('Problem');
    await bench.control('Degree').selectOption('2');
    for (const steps of [1, 2]) {
      await bench.button('One Step').click();
      await bench.reaches('paused');
      await eventually(async () => (await bench.table()).dofs.length).toBe(steps);
    }
    const rows = (await bench.page.locator('.steps td').allTextContents()).join();

    // Playwright lets go of a page that has crashed, so the new one is reached through the main process.
    const inPage = (script: string) =>
      main.evaluate(({ BrowserWindow }, script) => {
        const { webContents } = BrowserWindow.getAllWindows()[0];
        return webContents.isCrashed() || webContents.isLoading() ? '' : webContents.executeJavaScript(script);
      }, script);
    const texts = (selector: string) =>
      inPage(`[...document.querySelectorAll('${selector}')].map((e) => e.textContent).join()`);
    const page = await main.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.getOSProcessId(),
    );
    const crashed = bench.page.waitForEvent('crash');
    process.kill(page, 'SIGKILL');
    await crashed;
    await eventually(() => texts('.toasts')).toContain('The window crashed');
    await eventually(() => texts('.steps td')).toBe(rows);
    expect(await texts('.status')).toContain('Paused');

    process.kill(solversOf(pid)[0].pid, 'SIGKILL');
    await eventually(() => texts('.failure')).toContain('ended unexpectedly');
    await inPage(`document.querySelector('[aria-label=Resume]').click()`);
    await eventually(() => texts('.status')).toContain('meets the tolerance');
    expect(await texts('.steps td')).toContain(`${rows},`);

    for (const member of family(pid)) process.kill(member.pid, 'SIGKILL');
    await eventually(() => family(pid)).toEqual([]);
    const next = (await start()).bench;
    await next.opened('corner.dat');
    expect([await next.control('Degree').inputValue(), await next.control('Unsaved changes').count()]).toEqual([
      '2',
      1,
    ]);
    await next.button('bowl.field').click();
    expect(await next.control('Elevation').isChecked()).toBe(true);
  });

  it('asks about a run and about unsaved text before it closes, and does not bring back what was discarded', async () => {
    const { start, file } = await newDesk();
    const app = await start(file('corner.dat'), file('block.amc'));
    const { bench } = app;
    const close = () => app.main.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
    await bench.opened('block.amc');
    await bench.button('One Step').click();
    await bench.reaches('paused');
    await bench.button('corner.dat').click();
    await bench.control('Degree').selectOption('3');
    await bench.control('Unsaved changes').waitFor();
    await close();
    await bench.answer('Discard changes');
    await bench.page.getByRole('dialog').getByText('still being solved').waitFor();
    await bench.answer('Cancel');
    expect([await bench.control('Unsaved changes').count(), solversOf(app.pid).length]).toEqual([1, 1]);

    const closed = bench.page.waitForEvent('close');
    await close();
    await bench.answer('Discard changes');
    await bench.answer('Close anyway');
    await closed;
    await app.close();
    const next = (await start()).bench;
    await next.opened('block.amc');
    expect([await next.tabs(), await next.control('Unsaved changes').count()]).toEqual([
      ['corner.dat', 'block.amc'],
      0,
    ]);
    expect(readFileSync(file('corner.dat'), 'utf8')).toBe(CORNER);
  });
});
