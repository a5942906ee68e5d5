// The system's own Open and Save dialogs, worked by key presses on the virtual screen.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { runProgram } from '../support/cli.js';
import { needsElectron } from '../support/electron.js';
import { describeNeeding, program } from '../support/needs.js';
import { CORNER } from './fixtures.js';
import { launchElectron } from './launch.js';
import { eventually, useWorkbench } from './setting.js';

const [OPEN, SAVE] = ['Open', 'Save As'];

describeNeeding("GTK's file dialogs", [...needsElectron, program('xdotool'), program('xclip')], () => {
  const setting = useWorkbench(({ desk }) => {
    // Not the dialogs of the desktop on which the tests happen to run, nor its list of recent files.
    Object.assign(desk.env, {
      DBUS_SESSION_BUS_ADDRESS: 'disabled:',
      GSETTINGS_BACKEND: 'memory',
      XDG_DATA_HOME: desk.folder,
    });
    return launchElectron(desk);
  });
  const xdotool = async (...args: string[]) =>
    (await runProgram('xdotool', args, { env: setting.desk.env })).stdout.trim();
  const find = (title: string) => xdotool('search', '--onlyvisible', '--name', `^${title}$`);

  /** A dialog that has only just appeared may drop keys or set its own name, so the entry is read back. */
  async function enter(title: string, path: string): Promise<boolean> {
    await xdotool('key', ...(title === OPEN ? ['ctrl+l'] : []), 'ctrl+a', 'type', path);
    await xdotool('key', 'ctrl+a', 'sleep', '0.3');
    return (await runProgram('xclip', ['-out'], { env: setting.desk.env })).stdout === path;
  }

  /** Enters a path and confirms it, or with none cancels, until the dialog has taken it. */
  async function answer(title: string, path?: string): Promise<void> {
    await eventually(() => find(title)).not.toBe('');
    const attempt = async () => {
      const dialog = await find(title);
      if (dialog === '') return '';
      // There is no window manager to give the focus.
      await xdotool('windowfocus', dialog);
      if (path === undefined) await xdotool('key', 'Escape');
      else if (await enter(title, path)) await xdotool('key', 'Return');
      for (let look = 0; look < 20 && (await find(title)) !== ''; look++) await setTimeout(100);
      return find(title);
    };
    await eventually(attempt).toBe('');
  }

  it('opens, cancels, adds the extension, and asks about the file that this names', async () => {
    const { bench } = setting;
    const folder = setting.emptyFolder();
    const path = (name: string) => join(folder, name);
    writeFileSync(path('first.dat'), CORNER);
    writeFileSync(path('precious.dat'), 'precious');
    // With only one such name, GTK would complete it.
    writeFileSync(path('precious-too.dat'), '');
    copyFileSync(setting.file('corner.amc'), path('corner.amc'));
    await bench.button('Open files…').click();
    await answer(OPEN, path('first.dat'));
    await bench.opened('first.dat');

    await bench.control('Degree').selectOption('2');
    await bench.page.keyboard.press('ControlOrMeta+Shift+s');
    await answer(SAVE, path('precious'));
    await bench.page.getByRole('dialog').getByText('exists already').waitFor();
    await bench.answer('Cancel');
    await answer(SAVE);
    expect([readFileSync(path('precious.dat'), 'utf8'), await bench.control('Unsaved changes').count()]).toEqual([
      'precious',
      1,
    ]);

    await bench.page.keyboard.press('ControlOrMeta+Shift+s');
    await answer(SAVE, path('wall_k0.5'));
    await bench.opened('wall_k0.5.dat');
    expect(readFileSync(path('wall_k0.5.dat'), 'utf8')).toBe(CORNER.replace('degree:    1', 'degree:    2'));
    expect([readFileSync(path('first.dat'), 'utf8'), existsSync(path('wall_k0.5'))]).toEqual([CORNER, false]);
  });
});
