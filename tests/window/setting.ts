import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { writeFixtures } from './fixtures.js';
import { Desk, type Launched } from './launch.js';
import { PATIENCE, type Workbench } from './workbench.js';

/** What the flows of one suite share. It is filled in before the first of them. */
export interface Setting {
  desk: Desk;
  app: Launched;
  bench: Workbench;
  file(name: string): string;
  emptyFolder(): string;
  /** Drops files, and waits for the first one's tab. */
  open(name: string, ...companions: string[]): Promise<void>;
}

export const eventually = <T>(read: () => T | Promise<T>) => expect.poll(read, { timeout: PATIENCE, interval: 100 });

/** One workbench for a whole suite. Each test finds it with no file open. */
export function useWorkbench(launch: (setting: Setting) => Promise<Launched>): Setting {
  const setting = {
    emptyFolder: () => mkdtempSync(join(setting.desk.folder, 'out-')),
    async open(...names: string[]) {
      await setting.bench.drop(...names.map(setting.file));
      await setting.bench.opened(names[0]);
    },
  } as unknown as Setting;
  beforeAll(async () => {
    setting.desk = new Desk();
    setting.file = await writeFixtures(setting.desk.folder);
    setting.app = await launch(setting);
    setting.bench = setting.app.bench;
  });
  afterEach(async () => {
    const { bench } = setting;
    if (bench.page.isClosed()) return;
    await bench.page.keyboard.press('Escape');
    await bench.closeAll();
    expect(bench.errors.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await setting.app?.close();
    await setting.desk.clear();
  });
  return setting;
}
