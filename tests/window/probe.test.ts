import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { BranchWriter, writeField } from '../../core/formats/index.js';
import { THEMES } from '../../core/view/scene/theme.js';
import { describeNeeding } from '../support/needs.js';
import { fieldOf, gridMesh, warped } from '../support/shapes.js';
import { launchBrowser, needsChromium } from './launch.js';
import { near } from './picture.js';
import { eventually, useWorkbench } from './setting.js';

describeNeeding('the probe and the pointer', [needsChromium], () => {
  const setting = useWorkbench(({ desk }) => launchBrowser(desk));
  const readout = () => setting.bench.control('Under the pointer').textContent();
  const remark = () => setting.bench.control('Points of the profile').textContent();
  const numberOf = async (name: string) => Number((await readout())?.split(`${name} = `)[1]?.split('\u2003')[0]);

  async function openProbing(...files: [string, ...string[]]): Promise<void> {
    await setting.open(...files);
    const button = setting.bench.button('Line Probe');
    if ((await button.getAttribute('aria-pressed')) === 'false') await button.click();
  }

  async function type(ends: Record<string, number>): Promise<void> {
    for (const [label, value] of Object.entries(ends)) await setting.bench.set(label, String(value));
    await setting.bench.settled();
  }

  async function table(): Promise<{ header: string; rows: number[][] }> {
    const path = await setting.app.exported(setting.emptyFolder(), () =>
      setting.bench.button('Export as CSV…').click(),
    );
    const [header, ...rows] = readFileSync(path, 'utf8').trim().split('\r\n');
    await setting.bench.dismissToasts();
    return { header, rows: rows.map((row) => row.split(',').map(Number.parseFloat)) };
  }

  /** The pixels of the line, on the canvas over the picture. */
  const drawn = async () => (await setting.bench.pixelsOf(setting.bench.pane(), 1)).where(near(THEMES.light.accent));

  beforeAll(async () => {
    const square = gridMesh('triangle', 4);
    const far = warped(square, 1, (x, y) => [500034 + x, y]).with({ coordinateSystem: 'zr' });
    await writeField(
      setting.file('ramp.field'),
      fieldOf(square, 'P1', (x, y) => 1 + 2 * x + 3 * y),
    );
    await writeField(
      setting.file('far.field'),
      fieldOf(far, 'P1', (z) => [101325 + 20 * (z - 500034), 0], 'vector'),
    );
    const branch = new BranchWriter(setting.file('steps.branch'));
    for (const t of [1, 2, 3]) await branch.append(t, { u: fieldOf(square, 'P1', () => t) });
  });

  it('draws and plots typed ends alike, with and without a slice', async () => {
    const { bench } = setting;
    await openProbing('ramp.field', 'ramp.geo');
    await type({ 'From x': 0, 'From y': 0.2, 'To x': 1, 'To y': 0.2 });
    const pixels = await drawn();
    expect(pixels.length).toBeGreaterThan(100);
    const along = pixels.toSorted((a, b) => a[0] - b[0]);
    for (const pixel of [along[along.length >> 2], along[along.length >> 1]])
      expect((await bench.hover(pixel)).y).toBeCloseTo(0.2, 1);
    await bench.panel('View');
    await bench.set('Cut', 'slice');
    await eventually(remark).toBe('Straight from (0, 0.2) to (1, 0.2). It is not on the slice above.');
    await bench.settled();
    expect(await drawn()).toEqual([]);
    const { header, rows } = await table();
    expect(header).toBe('distance,ramp,x,y');
    expect([rows[0], rows.at(-1)].flat()).toEqual([0, 1.6, 0, 0.2, 1, 3.6, 1, 0.2].map((x) => expect.closeTo(x, 12)));
  });

  it("reads a solid's outer face", async () => {
    const { bench } = setting;
    await openProbing('ball.field', 'ball.geo');
    const [x, y] = (await bench.picture()).middle;
    await bench.drag([x - 70, y], [x - 30, y + 30]);
    await bench.settled();
    const { rows } = await table();
    expect(rows).toHaveLength(513);
    for (const [, value, x, y, z] of rows)
      expect([y, value]).toEqual([0, x * x + z * z].map((v) => expect.closeTo(v, 9)));
  });

  it('follows the frames and the zoom under a pointer at rest, on the picture and on the plot', async () => {
    const { bench } = setting;
    await openProbing('steps.branch', 'steps-0000.geo');
    const slider = bench.page.getByRole('slider', { name: 'Frame' });
    await slider.press('Home');
    const [x, y] = (await bench.picture()).middle;
    const first = await bench.hover([x - 40, y - 40]);
    expect(first.u).toBe(1);
    await slider.press('ArrowRight');
    await eventually(() => numberOf('u')).toBe(2);
    await bench.pane().getByRole('application').press('+');
    await eventually(() => numberOf('y')).toBeLessThan(first.y - 0.01);
    await bench.button('Play').press('Enter');
    for (const value of [3, 1]) await bench.control('Under the pointer').getByText(`u = ${value}`).waitFor();
    await bench.button('Stop playing').press('Enter');
    await slider.press('Home');
    await bench.control('Profile').hover();
    await eventually(readout).toMatch(/distance = .*u = 1$/);
    await slider.press('End');
    await eventually(readout).toMatch(/distance = .*u = 3$/);
    await bench.button('Line Probe').press('Enter');
    await eventually(readout).not.toMatch(/distance/);
  });

  it('has the names of the axes and the legend, and the digits of the range', async () => {
    const { bench } = setting;
    await openProbing('far.field', 'far.geo');
    await bench.panel('View', 'More');
    const [x, y] = (await bench.picture()).middle;
    await bench.hover([x - 20, y - 20]);
    expect(await readout()).toMatch(/^z = 500034\.\d+\u2003r = 0\.\d+\u2003\|far\| = 1013\d\d\.\d/);
    await bench.set('Component', '0');
    await eventually(readout).toContain('far[0] = ');
    await bench.set('Scale values by', '0.001');
    await eventually(readout).toContain('0.001×far[0] = 101.3');
    expect(await numberOf('far[0]')).toBeCloseTo(101.325 + 0.02 * ((await numberOf('z')) - 500034), 4);
    await type({ 'From z': 500034.25, 'To r': 0 });
    await eventually(remark).toBe('Straight from (500034.25, 0) to (500035, 0).');
    const { header, rows } = await table();
    expect([header, rows[0][1]]).toEqual(['distance,0.001×far[0],z,r', expect.closeTo(101.33, 7)]);
    await bench.hover([x - 20, y - 20]);
    await setting.open('ramp.field', 'ramp.geo');
    await eventually(readout).not.toContain('far');
  });
});
