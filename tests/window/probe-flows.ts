import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { isColoured } from './picture.js';
import type { Setting } from './setting.js';

export function probeFlows(setting: Setting): void {
  it('reads values under the pointer and along a line', async () => {
    const { bench, app } = setting;
    await setting.open('bowl.field', 'bowl.geo');
    await bench.button('Line Probe').click();
    const [middleX, middleY] = (await bench.picture()).middle;
    const { x, y, bowl, element } = await bench.hover([middleX + 30, middleY - 50]);
    expect(bowl).toBeCloseTo(x * x + y * y + 0.01, 3);
    expect(Math.floor(element / 2)).toBe(Math.floor(4 * x) + 4 * Math.floor(4 * y));
    await bench.drag([middleX + 30, middleY - 50], [middleX - 60, middleY + 40]);
    await bench.settled();
    expect(Number(await bench.control('From x').inputValue())).toBeCloseTo(x, 3);
    expect((await bench.pixelsOf(bench.control('Profile'))).share(isColoured)).toBeGreaterThan(0.002);
    const table = await app.exported(setting.emptyFolder(), () => bench.button('Export as CSV…').click());
    expect(Number(readFileSync(table, 'utf8').split('\r\n')[1].split(',')[1])).toBeCloseTo(bowl, 4);
  });
}
