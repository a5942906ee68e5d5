import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { manifest } from '../../scripts/lib/project.mjs';
import { runProgram } from '../support/cli.js';
import { electronBinary } from '../support/electron.js';
import { describeNeeding, type Need, program } from '../support/needs.js';
import { projectPath } from '../support/paths.js';
import { expectFieldCommand, sampleFolder, solveWith, succeed } from './installed.js';

const command = '/usr/bin/residua';
const desktopEntry = '/usr/share/applications/residua-workbench.desktop';

const needs: Need[] = [
  program('dpkg-deb', 'dpkg'),
  program('desktop-file-validate', 'desktop-file-utils'),
  electronBinary,
  { met: Boolean(process.env.DISPLAY), reason: 'there is no display (use xvfb-run)' },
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

  it('opens a field the way a file manager asks it to', async () => {
    const folder = sampleFolder();
    const app = await _electron.launch({
      executablePath: /^Exec=(\S+)/m.exec(readFileSync(desktopEntry, 'utf8'))?.[1],
      args: ['--no-sandbox', '--use-gl=angle', '--use-angle=swiftshader', join(folder, 'slope.field')],
      env: { ...process.env, XDG_CONFIG_HOME: folder } as Record<string, string>,
    });
    onTestFinished(() => app.close());
    const page = await app.firstWindow({ timeout: 120_000 });
    page.setDefaultTimeout(120_000);
    await page.getByText('slope.field').first().waitFor();
    await page.locator('canvas').first().waitFor();
    expect(await app.evaluate(({ app }) => app.getAppPath())).toBe('/opt/Residua/resources/app');
  });

  it('leaves nothing behind when it is removed', async () => {
    await succeed('dpkg', ['--remove', 'residua']);
    expect([command, desktopEntry, '/opt/Residua'].filter(existsSync)).toEqual([]);
    expect(readFileSync('/usr/share/mime/globs2', 'utf8')).not.toContain('x-rheolef-field');
  });
});
