import { decode } from 'fast-png';
import type { Locator, Page } from 'playwright-core';
import { Picture } from './picture.js';

/** Milliseconds after which a wait has failed. It only has to end a hang, even on a busy machine. */
export const PATIENCE = Number(process.env.RESIDUA_PATIENCE ?? 90_000);

/** The page as a user sees it. */
export class Workbench {
  /** Uncaught exceptions, and whatever the security policy has refused. */
  readonly errors: string[] = [];

  private constructor(readonly page: Page) {
    page.setDefaultTimeout(PATIENCE);
    page.on('pageerror', (error) => this.errors.push(error.stack ?? error.message));
    page.on(
      'console',
      (message) => /Content.Security.Policy/i.test(message.text()) && this.errors.push(message.text()),
    );
  }

  static async on(page: Page, url?: string): Promise<Workbench> {
    const bench = new Workbench(page);
    if (url !== undefined) await page.goto(url);
    await bench.button('Start page').waitFor();
    return bench;
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** A button of the dialog on top. */
  answer(name: string): Promise<void> {
    return this.page.getByRole('dialog').getByRole('button', { name, exact: true }).click({ noWaitAfter: true });
  }

  control(label: string): Locator {
    return this.page.getByLabel(label, { exact: true });
  }

  /** Chooses from a list or types into a field. */
  async set(label: string, value: string): Promise<void> {
    const control = this.control(label);
    if (await control.evaluate(({ tagName }) => tagName === 'SELECT')) await control.selectOption(value);
    else await control.fill(value);
  }

  async toggle(label: string): Promise<void> {
    await this.page.locator('label').getByText(label, { exact: true }).click();
  }

  async panel(name: 'Problem' | 'Text' | 'View', ...sections: string[]): Promise<void> {
    await this.page.getByRole('tab', { name }).click();
    for (const section of sections) {
      const heading = this.page.getByRole('heading').getByRole('button', { name: section, exact: true });
      if ((await heading.getAttribute('aria-expanded')) === 'false') await heading.click();
    }
  }

  /** Shows just these quantities. */
  async show(...names: string[]): Promise<void> {
    const chooser = this.control('What to show');
    const choice = (name: string) => chooser.getByRole('button', { name, exact: true });
    for (const name of names)
      if ((await choice(name).getAttribute('aria-pressed')) === 'false') await choice(name).click();
    for (const name of await chooser.getByRole('button', { pressed: true }).allTextContents()) {
      if (!names.includes(name)) await choice(name).click();
    }
  }

  /** Drops files from the system onto the window, through the browser's own input pipeline. */
  async drop(...files: string[]): Promise<void> {
    const devtools = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await devtools.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data });
    }
    await devtools.detach();
  }

  /** Waits until a file is the current tab. */
  async opened(name: string): Promise<void> {
    await this.control('Open files').locator('[aria-current=true]', { hasText: name }).waitFor();
  }

  tabs(): Promise<string[]> {
    return this.control('Open files').locator('[aria-current]').allTextContents();
  }

  async closeAll(): Promise<void> {
    for (const name of await this.tabs()) {
      const tab = this.page.locator('.file-tab').first();
      const last = this.page.locator('.file-tab').nth((await this.tabs()).length - 1);
      const agree = this.button(/^(Discard changes|Close anyway)$/);
      await tab.getByLabel(`Close ${name}`).click();
      while ((await last.count()) > 0) if ((await agree.count()) > 0) await agree.click();
    }
    await this.dismissToasts();
  }

  /** Waits for a state of the run, and gives the status line. */
  async reaches(state: 'running' | 'paused' | 'stopped' | 'cancelled' | 'failed'): Promise<string> {
    const status = this.page.locator(`.status[data-state=${state}], .status[data-state=failed]`);
    if ((await status.getAttribute('data-state')) !== state)
      throw new Error(await this.page.locator('.failure').innerText());
    return status.innerText();
  }

  async start(): Promise<void> {
    const before = await this.page.locator('.stage').getAttribute('data-run');
    await this.button('Solve').click();
    await this.page.locator(`.stage[data-run]:not([data-run="${before}"])`).waitFor();
  }

  async solve(): Promise<string> {
    await this.start();
    return this.reaches('stopped');
  }

  async setMemoryBudget(gigabytes: string): Promise<void> {
    await this.page.keyboard.press('ControlOrMeta+,');
    await this.control('Memory budget, GB').fill(gigabytes);
    await this.page.keyboard.press('Escape');
  }

  /** The table of steps: for each heading's name, its column. */
  async table(): Promise<Record<string, number[]>> {
    const toggle = this.button('Table of steps');
    if ((await toggle.getAttribute('aria-pressed')) === 'false') await toggle.click();
    const names = await this.page
      .locator('.steps th')
      .evaluateAll((cells) => cells.map((cell) => cell.getAttribute('title')));
    const cells = await this.page.locator('.steps td').allTextContents();
    const numbers = cells.map((text) => (text === '' ? Number.NaN : Number(text.replaceAll(',', ''))));
    return Object.fromEntries(names.map((name, c) => [name, numbers.filter((_, i) => i % names.length === c)]));
  }

  pane(title?: string): Locator {
    return title ? this.control(`Picture of ${title}`) : this.page.locator('section.pane').first();
  }

  /** Waits until every picture is the final one for the present state. */
  async settled(): Promise<void> {
    await this.pane().waitFor();
    await this.page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    const unfinished = 'section.pane[aria-busy=true], section.pane:not(:has([data-drawn=fine], [role=alert]))';
    await this.page.locator(unfinished).first().waitFor({ state: 'detached' });
  }

  /** The pixels of a pane. */
  async picture(title?: string): Promise<Picture> {
    await this.settled();
    const fault = await this.pane(title).getByRole('alert').allTextContents();
    if (fault.length > 0) throw new Error(fault[0]);
    return this.pixelsOf(this.pane(title));
  }

  async pixelsOf(holder: Locator, layer = 0): Promise<Picture> {
    const address = await holder
      .locator('canvas')
      .nth(layer)
      .evaluate((canvas) => (canvas as unknown as { toDataURL(): string }).toDataURL());
    return new Picture(decode(Buffer.from(address.split(',')[1], 'base64')));
  }

  /** Where a pixel of a pane lies in the window. */
  async inWindow([x, y]: readonly number[], title?: string): Promise<[number, number]> {
    const box = await this.pane(title).locator('.viewport').boundingBox();
    return [(box?.x ?? 0) + x, (box?.y ?? 0) + y];
  }

  async drag(from: readonly number[], to: readonly number[], title?: string): Promise<void> {
    const { mouse } = this.page;
    await mouse.move(...(await this.inWindow(from, title)));
    await mouse.down();
    await mouse.move(...(await this.inWindow(to, title)), { steps: 3 });
    await mouse.up();
  }

  /** The numbers that the status bar gives for a pixel of a pane. */
  async hover(pixel: readonly number[], title?: string): Promise<Record<string, number>> {
    const readout = this.control('Under the pointer');
    await this.page.mouse.move(1, 1);
    await readout.filter({ hasNotText: 'element' }).waitFor({ state: 'attached' });
    await this.page.mouse.move(...(await this.inWindow(pixel, title)));
    const text = await readout.filter({ hasText: 'element' }).innerText();
    return Object.fromEntries(
      Array.from(text.matchAll(/(\S+) (?:= )?(-?\d\S*)/g), ([, name, value]) => [name, Number(value)]),
    );
  }

  async dismissToasts(): Promise<void> {
    await this.page.evaluate(`document.querySelectorAll('.toasts button').forEach((button) => button.click())`);
  }

  /** The name of the first file that the window says it has written. */
  async writtenFile(): Promise<string> {
    const text = await this.page.locator('.toasts > *').first().innerText();
    const name = /^(?:Exported|Saved) (\S+)/.exec(text)?.[1];
    if (name === undefined) throw new Error(text);
    return name;
  }

  async exportAs(format: string, size?: readonly [number, number]): Promise<void> {
    await this.button('Export…').click();
    await this.control('Format').selectOption(format);
    for (const [i, side] of size?.entries() ?? []) await this.control(['Width', 'Height'][i]).fill(String(side));
    await this.button('Export').click();
  }
}
