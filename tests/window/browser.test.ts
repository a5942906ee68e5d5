import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { describeNeeding } from '../support/needs.js';
import { exportFlows } from './export-flows.js';
import { CORNER } from './fixtures.js';
import { launchBrowser, needsChromium } from './launch.js';
import { openingFlows } from './opening-flows.js';
import { isColoured } from './picture.js';
import { probeFlows } from './probe-flows.js';
import { problemFlows } from './problem-flows.js';
import { runFlows } from './run-flows.js';
import { expectSameNumbers } from './saving.js';
import { useWorkbench } from './setting.js';
import { viewFlows } from './view-flows.js';

describeNeeding('the workbench in a browser', [needsChromium], () => {
  const setting = useWorkbench(({ desk, file }) => launchBrowser(desk, [file('ball.field'), '-cut']));

  it('shows the file and the view that residua serve is given', async () => {
    const { bench } = setting;
    await bench.opened('ball.field');
    expect((await bench.picture()).share(isColoured)).toBeGreaterThan(0.03);
    expect(await bench.control('Cut').inputValue()).toBe('slice');
  });

  openingFlows(setting);
  problemFlows(setting);
  runFlows(setting);
  viewFlows(setting);
  probeFlows(setting);
  exportFlows(setting);

  it("opens from the server's folders and by upload", async () => {
    const { bench, app, file } = setting;
    await bench.button('Open files…').click();
    await bench.control('Folder').fill(file(''));
    await bench.page.getByRole('dialog').getByRole('button', { name: 'rising.branch' }).click();
    await bench.opened('rising.branch');
    await bench.button('Open…').click();
    await app.choose([file('block.amc')]);
    await bench.button('Upload from this computer…').click();
    await bench.opened('block.amc');
  });

  it('saves a problem on the server together with the mesh that was dropped', async () => {
    const { bench } = setting;
    const folder = setting.emptyFolder();
    await setting.open('channel.msh');
    await bench.control('Condition on outlet').selectOption('robin');
    await bench.control('Most unknowns').fill('300');
    await bench.solve();
    await bench.button('Save').click();
    await bench.control('Folder').fill(folder);
    await bench.button('Save here').click();
    await bench.writtenFile();
    expect(readFileSync(join(folder, 'channel.dat'), 'utf8')).toMatch(/^robin factor\[outlet\]: +1$/m);
    await expectSameNumbers(bench, join(folder, 'channel.dat'));
  });

  it('saves on Enter, and asks before it replaces a file', async () => {
    const { bench } = setting;
    const path = join(setting.emptyFolder(), 'k0.5.dat');
    writeFileSync(path, 'precious');
    await setting.open('corner.dat', 'corner.amc');
    await bench.button('Save').click();
    await bench.control('Folder').fill(dirname(path));
    await bench.control('File name').fill('k0.5');
    await bench.page.keyboard.press('Enter');
    await bench.page.getByRole('dialog').getByText('exists already').waitFor();
    await bench.page.locator('button:focus', { hasText: 'Cancel' }).press('Enter');
    expect(await bench.control('File name').inputValue()).toBe('k0.5.dat');
    expect(readFileSync(path, 'utf8')).toBe('precious');
    await bench.control('File name').press('Enter');
    await bench.answer('Replace');
    await bench.opened('k0.5.dat');
    expect(readFileSync(path, 'utf8')).toBe(CORNER);
  });

  it('draws the same picture where there is no WebGL', async () => {
    const { bench } = setting;
    await setting.open('ball.field', 'ball.geo');
    const usual = await bench.picture();
    await bench.closeAll();
    await bench.page.evaluate(`{
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (kind, options) {
        return kind.includes('webgl') ? null : getContext.call(this, kind, options);
      };
      undefined;
    }`);
    await setting.open('ball.field', 'ball.geo');
    expect((await bench.picture()).difference(usual)).toBeLessThan(0.01);
    expect(await bench.pane().locator('[data-backend]').getAttribute('data-backend')).toBe('software');
  });
});
