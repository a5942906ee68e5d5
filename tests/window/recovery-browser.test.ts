import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { describeNeeding } from '../support/needs.js';
import { writeFixtures } from './fixtures.js';
import { Desk, needsChromium, startChromium, startServe } from './launch.js';
import { solversOf } from './processes.js';
import { eventually } from './setting.js';
import { Workbench } from './workbench.js';

/** Stands for an SSH tunnel to the server, which can be cut. */
async function tunnelTo(url: string) {
  const sockets = new Set<Socket>();
  let open = true;
  const tunnel = createServer((near) => {
    if (!open) return void near.destroy();
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  await once(tunnel.listen(0, '127.0.0.1'), 'listening');
  const cut = () => {
    open = false;
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => void tunnel.close() ?? cut());
  return { url: url.replace(/:\d+/, `:${(tunnel.address() as AddressInfo).port}`), cut, mend: () => (open = true) };
}

describeNeeding('recovery in a browser', [needsChromium], () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await startChromium();
  });
  afterAll(() => browser.close());

  async function newDesk() {
    const desk = new Desk();
    onTestFinished(() => desk.clear());
    const serve = async (...args: string[]) => {
      const server = await startServe(desk, args);
      onTestFinished(() => server.stop());
      return server;
    };
    return { serve, file: await writeFixtures(desk.folder) };
  }

  async function visit(url: string) {
    const page = await browser.newPage({ viewport: { width: 1024, height: 700 } });
    page.on('dialog', (dialog) => dialog.accept());
    const bench = await Workbench.on(page, url);
    onTestFinished(async () => {
      await page.close();
      expect(bench.errors).toEqual([]);
    });
    return bench;
  }

  it('brings back tabs, text, undo, views and steps after a reload and after a crash', async () => {
    const { serve, file } = await newDesk();
    const { url } = await serve(file('corner.dat'), '--solve', '--set', 'polynomial degree: 2');
    const bench = await visit(url);
    await bench.reaches('stopped');
    await bench.drop(file('bowl.field'), file('bowl.geo'));
    await bench.opened('bowl.field');
    await bench.toggle('Elevation');
    await bench.settled();
    await bench.drag([100, 100], [160, 120]);
    const picture = await bench.picture();
    await bench.button('corner.dat').click();
    const table = await bench.table();
    await bench.control('Degree').selectOption('3');
    await bench.page.reload();

    const expectEverything = async (after: Workbench) => {
      await after.opened('corner.dat');
      expect(await after.tabs()).toEqual(['corner.dat', 'bowl.field']);
      expect(await after.control('Degree').inputValue()).toBe('3');
      expect(await after.table()).toEqual(table);
      await after.button('bowl.field').click();
      expect((await after.picture()).difference(picture)).toBe(0);
      await after.button('corner.dat').click();
    };
    await expectEverything(bench);
    await bench.page.reload();
    await bench.opened('corner.dat');
    const crashed = bench.page.waitForEvent('crash');
    (await bench.page.context().newCDPSession(bench.page)).send('Page.crash').catch(() => {});
    await crashed;
    await bench.page.close();
    const heir = await visit(url);
    await expectEverything(heir);
    await heir.button('Undo').click();
    expect(await heir.control('Degree').inputValue()).toBe('2');
  });

  it('goes on with a run whose connection drops, and says so meanwhile', async () => {
    const { serve, file } = await newDesk();
    const server = await serve(file('corner.dat'));
    const tunnel = await tunnelTo(server.url);
    const bench = await visit(tunnel.url);
    await bench.button('One Step').click();
    await bench.reaches('paused');
    const [solver] = solversOf(server.pid);
    // Held, so that the run is sure to be under way when the connection drops.
    process.kill(solver.pid, 'SIGSTOP');
    await bench.button('Resume').click();
    await bench.reaches('running');
    await bench.show('Estimator');
    await bench.settled();
    tunnel.cut();
    process.kill(solver.pid, 'SIGCONT');
    await bench.page.getByRole('alert').filter({ hasText: 'The server does not answer' }).waitFor();
    await bench.show('Solution');
    tunnel.mend();
    expect(await bench.reaches('stopped')).toContain('meets the tolerance');
    expect((await bench.table()).estimate.at(-1)).toBeLessThan(0.3);
    await bench.picture('Solution');
    expect(solversOf(server.pid).map(({ pid }) => pid)).toEqual([solver.pid]);
  });

  it('says that the server is gone, offers the text, and has the tabs at the new address', async () => {
    const { serve, file } = await newDesk();
    const first = await serve();
    const bench = await visit(first.url);
    await bench.drop(file('channel.msh'));
    await bench.control('Source').fill('17');
    await bench.control('Most unknowns').fill('200');
    await bench.solve();
    await first.stop('SIGKILL');
    const second = await serve('--port', new URL(first.url).port);
    await bench.page.getByRole('alert').filter({ hasText: 'The server has ended' }).waitFor();
    await bench.control('Source').fill('18');
    const downloaded = async (start: () => Promise<void>) => {
      const [download] = await Promise.all([bench.page.waitForEvent('download'), start()]);
      return [download.suggestedFilename(), /^source: +(.*)$/m.exec(readFileSync(await download.path(), 'utf8'))?.[1]];
    };
    expect(await downloaded(() => bench.button('Download channel.dat').click())).toEqual(['channel.dat', '18']);
    await bench.page.keyboard.press('ControlOrMeta+s');
    expect(await downloaded(() => bench.answer('Download'))).toEqual(['channel.dat', '18']);

    const next = await visit(second.url);
    await eventually(() => next.control('Source').inputValue()).toBe('17');
    await next.solve();
    await second.stop();
    await next.page.getByRole('alert').filter({ hasText: 'The server has ended' }).waitFor();
  });
});
