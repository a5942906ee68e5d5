import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { manifest } from '../../scripts/lib/project.mjs';
import { runProgram } from '../support/cli.js';
import { electronBinary } from '../support/electron.js';
import { describeNeeding, type Need, program } from '../support/needs.js';
import { projectPath } from '../support/paths.js';
import { Desk, launchElectron } from '../window/launch.js';
import { expectFieldCommand, sampleFolder, solveWith, succeed } from './installed.js';

const command = '/usr/bin/residua';
const desktopEntry = '/usr/share/applications/residua-workbench.desktop';

const needs: Need[] = [
  program('dpkg-deb', 'dpkg'),
  program('desktop-file-validate', 'desktop-file-utils'),
  electronBinary,
  program('Xvfb', 'xvfb'),
  { met: process.getuid?.() === 0, reason: 'only root can install a package' },
  { met: !existsSync(command), reason: 'Residua is installed on this machine, and the test would remove it' },
];

describeNeeding('the Debian package', needs, () => {
  beforeAll(async () => {
    await succeed('npm', ['run', 'dist', '--', 'deb']);
    const architecture = (await succeed('dpkg', ['--print-architecture'])).stdout.trim();
    await succeed('dpkg', ['--install', projectPath('release', `residua_${manifest.version}_${architecture}.deb`)]);
  });
  afterAll(() => runProgram('dpkg', ['--purge', 'residua']));

  it('solves on the addon', async () => {
    expect((await solveWith(command)).backend).toBe('native');
  });

  it('has the field command', () => expectFieldCommand(command));

  it('claims its own extensions, and no shared one', async () => {
    await succeed('desktop-file-validate', [desktopEntry]);
    const globs = readFileSync('/usr/share/mime/globs2', 'utf8').matchAll(/x-(?:rheolef|alberta|gmsh)-\w+:(\S+)/g);
    expect([...globs].map(([, glob]) => glob).sort()).toEqual(['*.amc', '*.branch', '*.field']);
    const openers = readFileSync('/usr/share/applications/mimeinfo.cache', 'utf8');
    expect(openers).toContain('application/x-rheolef-field=residua-workbench.desktop');
  });

  it('opens a field the way a file manager asks it to, and solves in the window', async () => {
    const desk = new Desk();
    onTestFinished(() => desk.clear());
    const installed = /^Exec=(\S+)/m.exec(readFileSync(desktopEntry, 'utf8'))[1];
    const { bench, main, close } = await launchElectron(desk, [join(sampleFolder(), 'slope.field')], { installed });
    try {
      await bench.page.getByText('slope.field').first().waitFor();
      await bench.page.locator('[data-drawn=fine]').waitFor();
      await bench.drop('/opt/Residua/resources/app/examples/lshape.dat');
      await bench.solve();
      expect((await bench.table()).dofs.at(-1)).toBeGreaterThan(1000);
      expect(await bench.page.getByText(/JavaScript kernels/).count()).toBe(0);
      expect(await main.evaluate(({ app }) => app.getAppPath())).toBe('/opt/Residua/resources/app');
    } finally {
      await close();
    }
  });

  it('leaves nothing behind when it is removed', async () => {
    await succeed('dpkg', ['--remove', 'residua']);
    expect([command, desktopEntry, '/opt/Residua'].filter(existsSync)).toEqual([]);
    expect(readFileSync('/usr/share/mime/globs2', 'utf8')).not.toContain('x-rheolef-field');
  });
});
