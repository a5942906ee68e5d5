import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { residua } from '../support/cli.js';
import { needsElectron } from '../support/electron.js';
import { describeNeeding } from '../support/needs.js';
import { exportFlows } from './export-flows.js';
import { CORNER } from './fixtures.js';
import { type Launched, launchElectron } from './launch.js';
import { openingFlows } from './opening-flows.js';
import { isColoured } from './picture.js';
import { probeFlows } from './probe-flows.js';
import { problemFlows } from './problem-flows.js';
import { family } from './processes.js';
import { runFlows } from './run-flows.js';
import { expectSameNumbers } from './saving.js';
import { eventually, useWorkbench } from './setting.js';
import { viewFlows } from './view-flows.js';

describeNeeding('the workbench in Electron', needsElectron, () => {
  const setting = useWorkbench(({ desk, file }) => launchElectron(desk, [file('corner.dat'), '--solve']));
  const electron = () => setting.app.main as NonNullable<Launched['main']>;
  const clickMenu = (id: string, entry?: number) =>
    electron().evaluate(
      ({ Menu }, [id, entry]) => {
        const item = Menu.getApplicationMenu()?.getMenuItemById(id);
        (entry === undefined ? item : item?.submenu?.items[entry])?.click();
      },
      [id, entry] as const,
    );

  it('starts solving the file that it is given, in a sandbox', async () => {
    const { bench } = setting;
    expect(await bench.reaches('stopped')).toContain('meets the tolerance');
    expect(await bench.page.evaluate('[typeof require, typeof process]')).toEqual(['undefined', 'undefined']);
    const policy = await bench.page.evaluate(
      `fetch('./').then(({ headers }) => headers.get('content-security-policy'))`,
    );
    expect(policy).toMatch(/^default-src 'none'; script-src 'self';(?!.*unsafe)/);
    // The addon has loaded, or the panel would warn of the slow kernels.
    expect(await bench.control('Messages').count()).toBe(0);
    await electron().evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].setBounds({ x: 40, y: 30, width: 1024, height: 700 }),
    );
  });

  openingFlows(setting);
  problemFlows(setting);
  runFlows(setting);
  viewFlows(setting);
  probeFlows(setting);
  exportFlows(setting);

  it('opens from the menu, the recent files, the system and a second instance', async () => {
    const { bench, app, file, desk } = setting;
    await app.choose([file('ball.field')]);
    await clickMenu('open');
    await bench.opened('ball.field');
    await bench.closeAll();
    await clickMenu('recent', 0);
    await bench.opened('ball.field');
    await electron().evaluate(
      ({ app }, path) => app.emit('open-file', { preventDefault() {} }, path),
      file('rod.geo.gz'),
    );
    await bench.opened('rod.geo.gz');
    expect((await residua(['bowl.field', '-elevation'], { cwd: file(''), env: desk.env })).status).toBe(0);
    await bench.opened('bowl.field');
    await eventually(() => bench.control('Elevation').isChecked()).toBe(true);
  });

  it('copies a command that brings back an edited and solved problem', async () => {
    const { bench, app, file, desk } = setting;
    await setting.open('corner.dat');
    await bench.control('Degree').selectOption('2');
    await bench.solve();
    await bench.show('Estimator');
    await bench.control('Step').press('ArrowLeft');
    await bench.panel('View');
    await bench.toggle('Log scale');
    const before = await bench.picture();
    await clickMenu('copyCommand');
    await eventually(app.clipboard).toContain('--solve');
    const words = Array.from((await app.clipboard()).matchAll(/'([^']*)'|\S+/g), (match) => match[1] ?? match[0]);
    await bench.closeAll();
    await residua(words.slice(1), { cwd: file(''), env: desk.env });
    await bench.reaches('stopped');
    expect((await bench.picture('Estimator')).difference(before)).toBe(0);
  });

  it('saves with the comments, line ends and order, and residua solve agrees', async () => {
    const { bench, app, file } = setting;
    const original = CORNER.replaceAll('\n', '\r\n');
    writeFileSync(file('mine.dat'), original);
    await setting.open('mine.dat');
    await bench.control('Degree').selectOption('2');
    await bench.page.keyboard.press('ControlOrMeta+s');
    await bench.writtenFile();
    expect(readFileSync(file('mine.dat'), 'utf8')).toBe(original.replace('degree:    1', 'degree:    2'));
    await bench.control('Most unknowns').fill('100');
    await bench.solve();
    await bench.button('Continue').click();
    await eventually(async () => (await bench.table()).dofs.at(-1)).toBeGreaterThan(300);
    await bench.reaches('stopped');
    await expectSameNumbers(bench, await app.exported(setting.emptyFolder(), () => clickMenu('saveAs')));
  });

  it('keeps the results when the session process dies', async () => {
    const { bench, app } = setting;
    await setting.open('corner.dat');
    await bench.solve();
    const session = family(app.pid).find(({ command }) => command.includes('node.mojom.NodeService'));
    process.kill(session?.pid as number, 'SIGKILL');
    await eventually(() =>
      family(app.pid).some(({ pid, command }) => pid !== session?.pid && command.includes('NodeService')),
    ).toBe(true);
    await bench.show('Error');
    expect((await bench.picture('Error')).share(isColoured)).toBeGreaterThan(0.1);
    await bench.solve();
  });

  it('asks before closing unsaved work, remembers its state, and draws with no switches given', async () => {
    const { bench, file, desk } = setting;
    writeFileSync(file('last.dat'), CORNER);
    await setting.open('last.dat');
    await bench.button('Switch Light and Dark').click();
    await bench.control('Tolerance').fill('0.25');
    await bench.control('Unsaved changes').waitFor();
    const closed = bench.page.waitForEvent('close');
    await electron().evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
    await bench.page
      .getByRole('dialog')
      .getByRole('button', { name: 'Save', exact: true })
      .click({ noWaitAfter: true });
    await closed;
    await setting.app.close();
    expect(readFileSync(file('last.dat'), 'utf8')).toContain('0.25');

    setting.app = await launchElectron(desk, [], { flags: ['--no-sandbox'] });
    setting.bench = setting.app.bench;
    expect(await electron().evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize())).toEqual([
      1024, 700,
    ]);
    expect(JSON.parse(readFileSync(join(desk.env.RESIDUA_SETTINGS, 'preferences.json'), 'utf8')).theme).toBe('dark');
    await setting.bench.opened('last.dat');
    await setting.bench.closeAll();
    await setting.bench.button(/^last\.dat/).click();
    await setting.bench.solve();
    const picture = await setting.bench.picture('Solution');
    expect([picture.share(isColoured) > 0.1, picture.at(2, 2)[0] < 50]).toEqual([true, true]);
  });
});
