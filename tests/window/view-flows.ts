import { expect, it } from 'vitest';
import { THEMES } from '../../core/view/scene/theme.js';
import { isColoured, near } from './picture.js';
import { eventually, type Setting } from './setting.js';

export function viewFlows(setting: Setting): void {
  /** Tries controls one after another. Each has to change the picture, and the command has to name it. */
  async function tryControls(controls: readonly (readonly [label: string, value: string | true, flags: string])[]) {
    const { bench, app } = setting;
    let before = await bench.picture();
    for (const [label, value, flags] of controls) {
      if (value === true) await bench.toggle(label);
      else await bench.set(label, value);
      const after = await bench.picture();
      expect(after.difference(before), label).toBeGreaterThan(0.001);
      before = after;
      await bench.page.keyboard.press('ControlOrMeta+Shift+k');
      await eventually(app.clipboard).toContain(flags);
    }
    return before;
  }

  it('has a control for each view of a plane field', async () => {
    await setting.open('bowl.field', 'bowl.geo');
    await tryControls([
      ['Range maximum', '4', '-umax 4'],
      ['Log scale', true, '-log'],
      ['Intervals', '6', '-n-iso 6'],
      ['Isolines', true, '-isolines'],
      ['Mesh edges', true, '-edges'],
      ['Elevation', true, '-elevation'],
    ]);
    expect((await tryControls([['Colour map', 'gray', '-gray']])).share(isColoured)).toBe(0);
    await tryControls([['Domain', 'walls', '-domain walls']]);
    await setting.open('swirl.field.gz', 'swirl.geo.gz');
    await tryControls([
      ['Vectors as', 'arrows', '-velocity'],
      ['Component', '1', '-comp 1'],
    ]);
  });

  it('has a control for each view of a solid, and a cut plane that can be dragged', async () => {
    const { bench } = setting;
    await setting.open('ball.field', 'ball.geo');
    await bench.panel('View', 'More');
    await tryControls([['Cut', 'slice', '-cut']]);
    const pin = (await bench.pixelsOf(bench.pane(), 1)).where(near(THEMES.light.accent, 3));
    const foot = pin.reduce((a, b) => (b[0] < a[0] ? b : a));
    await bench.drag([foot[0] + 6, foot[1]], [foot[0] - 50, foot[1] - 15]);
    const origin = Number(await bench.control('Origin x').inputValue());
    expect(origin).toBeLessThan(0.4);
    const { x, y, z, ball } = await bench.hover((await bench.picture()).middle.map((p) => p - 60));
    expect(x).toBeCloseTo(origin, 3);
    expect(ball).toBeCloseTo(x * x + y * y + z * z, 2);
    await tryControls([
      ['Cut', 'cells', '-clip-cells'],
      ['Cut', 'none', 'ball.field'],
      ['Isosurface', true, '-iso'],
      ['Level', '0.5', '-iso 0.5'],
      ['Anaglyph', true, '-stereo'],
    ]);
    await bench.button('Reset the view').click();
    await tryControls([['Volume', true, '-volume']]);
  });

  it('stays sharp 40 levels deep in a corner', async () => {
    const { bench } = setting;
    await setting.open('deep.field', 'deep.geo');
    await bench.panel('View', 'Labels', 'More');
    await bench.toggle('Mesh edges');
    await bench.toggle('Fit to zoom');
    await bench.toggle('Legend and axes');
    const at = async (levels: number) => {
      await bench.set('Zoom', String(2 ** levels));
      await bench.page.waitForTimeout(200);
      return bench.picture();
    };
    // Mesh and function are self-similar, so the picture has to be the same.
    const [shallow, deep] = [await at(4), await at(40)];
    expect(deep.share(isColoured)).toBeGreaterThan(0.5);
    expect(deep.difference(shallow)).toBeLessThan(0.01);
    expect((await at(40.5)).difference(deep)).toBeGreaterThan(0.02);
  });

  it('scrubs, plays and loops a branch on one colour scale', async () => {
    const { bench } = setting;
    await setting.open('rising.branch', 'rising-0000.geo');
    await eventually(() => bench.control('Range maximum').getAttribute('placeholder')).toBe('4');
    const first = await bench.picture();
    await bench.control('Frame').press('End');
    const last = await bench.picture();
    expect(last.difference(first)).toBeGreaterThan(0.1);
    const { x, u } = await bench.hover(last.middle);
    expect(u).toBeCloseTo(4 * x, 2);
    await bench.button('Play').click();
    for (const frame of [1, 3, 0])
      await bench
        .pane()
        .and(bench.page.locator(`[data-frame="${frame}"]`))
        .waitFor();
    await bench.button('Loop').click();
    await bench.button('Play').waitFor();
    expect(await bench.control('Frame on show').innerText()).toContain('t = 4');
  });

  it('brings the view back after a lost WebGL context, and follows the theme', async () => {
    const { bench } = setting;
    await setting.open('bowl.field', 'bowl.geo');
    const before = await bench.picture();
    const lose = `document.querySelectorAll('.viewport canvas')[2].getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()`;
    await bench.page.evaluate(lose);
    await eventually(() =>
      bench.page.evaluate(`document.querySelectorAll('.viewport canvas')[2].getContext('webgl2').isContextLost()`),
    ).toBe(false);
    expect((await bench.picture()).difference(before)).toBe(0);
    await bench.button('Switch Light and Dark').click();
    expect((await bench.picture()).at(2, 2)).toEqual(THEMES.dark.paper);
    await bench.button('Switch Light and Dark').click();
  });

  it('names every control, and clips none', async () => {
    const { bench } = setting;
    await setting.open('corner.dat', 'corner.amc');
    await bench.solve();
    await bench.button('Line Probe').click();
    const sections = { Problem: ['Mesh', 'Solver', 'All other keys'], Text: [], View: ['Labels', 'More'] };
    for (const panel of ['Problem', 'Text', 'View'] as const) {
      await bench.panel(panel, ...sections[panel]);
      const tree = await bench.page.locator('body').ariaSnapshot();
      expect(tree.match(/- (button|textbox|combobox|switch|slider|radio|tab) "/g)?.length).toBeGreaterThan(20);
      expect(tree.match(/- (button|textbox|combobox|switch|slider|radio|tab)\b(?! ").*/g)).toBeNull();
      const overflowing = `[...document.querySelectorAll('.app, .toolbar, .panel, .timeline')].filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.className)`;
      expect(await bench.page.evaluate(overflowing)).toEqual([]);
    }
  });
}
