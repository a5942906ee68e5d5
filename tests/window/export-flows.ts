import { existsSync, readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { indexBranch, readField, readMesh } from '../../core/formats/index.js';
import { runProgram } from '../support/cli.js';
import { projectPath } from '../support/paths.js';
import { isColoured, Picture } from './picture.js';
import { eventually, type Setting } from './setting.js';
import { unzipped } from './unzip.js';

export function exportFlows(setting: Setting): void {
  it('exports pictures, an animation, data and the table', async () => {
    const { bench, app } = setting;
    await setting.open('corner.dat', 'corner.amc');
    await bench.solve();
    const { elements, dofs } = await bench.table();
    const folder = setting.emptyFolder();
    const exported = async (format: string, size?: [number, number]) =>
      unzipped(await app.exported(folder, () => bench.exportAs(format, size)))[0];
    const image = new Picture(decode(readFileSync(await exported('png', [500, 300]))));
    expect([image.width, image.height, image.share(isColoured) > 0.1]).toEqual([500, 300, true]);
    expect(readFileSync(await exported('pdf'), 'latin1')).toMatch(/^%PDF(?!.*\/Subtype \/Image)/s);
    expect(readFileSync(await exported('plot'), 'utf8').match(/<circle/g)).toHaveLength(3 * dofs.length);
    const animation = readFileSync(await exported('animation', [160, 120]), 'latin1');
    expect(animation.split('\x21\xf9\x04')).toHaveLength(dofs.length + 1);
    expect((await readField(await exported('field'))).space.size).toBe(dofs.at(-1));
    expect((await readMesh(await exported('geo'))).cellCount).toBe(elements.at(-1));
    const branch = await indexBranch(await exported('branch'));
    expect((await branch.read(2)).fields.u.space.size).toBe(dofs[2]);
    expect(readFileSync(await exported('vtu'), 'latin1')).toContain(`NumberOfCells="${elements.at(-1)}"`);
    const rows = readFileSync(await exported('table'), 'utf8')
      .trim()
      .split('\r\n');
    expect(rows.slice(1).map((row) => Number(row.split(',')[2]))).toEqual(dofs);
  });

  it('copies a command that draws the same picture as the export', async () => {
    const { bench, app, file } = setting;
    await setting.open('bowl.field', 'bowl.geo');
    await bench.toggle('Elevation');
    await bench.panel('View', 'Labels');
    await bench.set('Title', "it's $HOME");
    await bench.settled();
    await bench.drag([100, 100], [160, 120]);
    const exported = await app.exported(setting.emptyFolder(), () => bench.exportAs('png', [400, 300]));
    await bench.button('Copy as Command').click();
    await eventually(app.clipboard).toContain('-azimuth');
    const script = `residua() { "$0" "$CLI" "$@"; }; ${await app.clipboard()} -image-format png -resolution 400 300`;
    const env = { CLI: projectPath('dist', 'cli.cjs') };
    const { stderr } = await runProgram('sh', ['-c', script, process.execPath], { cwd: file(''), env });
    expect(existsSync(file('bowl.png')), stderr).toBe(true);
    expect(readFileSync(file('bowl.png')).equals(readFileSync(exported))).toBe(true);
  });
}
