import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import { decode } from 'fast-png';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { renderPixels } from '../../core/view/image/render.js';
import type { Camera, Vec3 } from '../../core/view/options.js';
import { buildScene } from '../../core/view/scene/build.js';
import type { Pick } from '../../core/view/scene/scene.js';
import { GALLERY } from '../../scripts/gallery-views.js';
import { describeNeeding, program } from '../support/needs.js';
import { projectPath } from '../support/paths.js';
import { differingShare, viewOf } from '../support/pictures.js';

/** The page makes its own meshes, which the workbench leaves to its session. So it gets the kernels' twin, and no Node. */
const withoutNode = {
  name: 'without-node',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: 'absent' }));
    onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents: 'exports.availableParallelism = () => 1;' }));
  },
};

const SIZE = { width: 560, height: 440 };

describeNeeding('the viewport in Chromium', [program('chromium')], () => {
  let browser: Browser;
  let script: string;
  let page: Page;
  const errors: string[] = [];

  async function open(prelude = ''): Promise<Page> {
    const opened = await browser.newPage({ viewport: SIZE });
    opened.on('pageerror', (error) => errors.push(error.message));
    opened.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await opened.setContent('<body style="margin:0;height:100vh">');
    await opened.addScriptTag({ content: prelude + script });
    return opened;
  }

  const settled = (on = page) => on.waitForSelector('[data-drawn=fine]');
  const pixels = async (on = page) => decode(await on.screenshot()).data;
  const last = <T>(event: string) => page.evaluate(`harness.events.${event}.at(-1)`) as Promise<T>;

  async function show(name: string, flags?: string, on = page): Promise<void> {
    await on.evaluate(`harness.show(${JSON.stringify(name)}, ${JSON.stringify(flags)})`);
    await settled(on);
  }

  function printed(name: string, flags?: string): Promise<Uint8Array> {
    const [entry] = GALLERY.filter((view) => view.name === name);
    return renderPixels(buildScene(entry.subject(), viewOf(flags ?? entry.flags), SIZE), SIZE);
  }

  async function drag(x: number, y: number, dx: number, dy: number): Promise<void> {
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + dx, y + dy, { steps: 3 });
    await page.mouse.up();
  }

  beforeAll(async () => {
    const entryPoints = [projectPath('tests', 'window', 'viewport-page.ts')];
    script = (
      await build({
        plugins: [withoutNode],
        entryPoints,
        bundle: true,
        write: false,
        target: 'chrome114',
      })
    ).outputFiles[0].text;
    const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({
      executablePath,
      args: ['--use-gl=angle', '--use-angle=swiftshader', '--enable-unsafe-swiftshader'],
    });
    page = await open();
  });

  afterAll(async () => {
    await browser?.close();
    expect(errors).toEqual([]);
  });

  it.each([
    'bands',
    'isolines',
    'elevation',
    'anaglyph',
    'corner',
    'curve',
    'arrows',
    'clip',
    'volume',
    'surface',
    'mesh-3d',
  ])('shows %s as the image file does', async (name) => {
    await show(name);
    expect(await page.evaluate('harness.viewport.backend')).toBe('webgl');
    const seen = await pixels();
    expect(differingShare(seen, await printed(name), SIZE, 60)).toBeLessThan(0.035);
    expect(differingShare(seen, await printed('circle'), SIZE, 60)).toBeGreaterThan(0.1);
  });

  it('leaves no pinhole where cells are subdivided unequally', async () => {
    // Seen along an axis and from close by, the slanted plane fills the window and no line crosses it.
    await page.evaluate('harness.viewport.setTool("probe")');
    await show('cut', '-cut -normal 0.3 -1 0.3 -azimuth 0 -tilt 0 -zoom 1.3 -nolabel');
    const seen = await pixels();
    await page.evaluate('harness.viewport.setTool("navigate")');
    const channels = seen.length / (SIZE.width * SIZE.height);
    const blue = (x: number, y: number): number => seen[(y * SIZE.width + x) * channels + 2];
    let pinholes = 0;
    for (let y = 30; y < 410; y++) {
      for (let x = 90; x < 470; x++) {
        if (blue(x, y) - 15 > Math.max(blue(x - 1, y), blue(x + 1, y), blue(x, y - 1), blue(x, y + 1))) pinholes++;
      }
    }
    expect(pinholes).toBe(0);
  });

  it('reports what is under the pointer, and keeps it there while zooming', async () => {
    await show('circle');
    await page.mouse.click(300, 150);
    const before = await last<Pick>('click');
    expect(before.value).toBeCloseTo(before.point[0] ** 2 + before.point[1] ** 2, 1);
    expect(before.cell).toBe(before.point[0] > before.point[1] ? 0 : 1);
    await page.mouse.wheel(0, -3000);
    await expect
      .poll(async () => (await last<{ camera: Camera } | undefined>('detail'))?.camera.zoom)
      .toBeGreaterThan(100);
    await settled();
    await page.mouse.click(300, 150);
    const after = await last<Pick>('click');
    for (const axis of [0, 1]) expect(after.point[axis]).toBeCloseTo(before.point[axis], 5);
    await page.keyboard.press('0');
    expect((await last<Camera>('camera')).zoom).toBe(1);
  });

  it('turns by mouse and by keys, and names a clicked boundary', async () => {
    await show('mesh-3d');
    await drag(100, 100, 50, 25);
    expect(await last<Camera>('camera')).toMatchObject({ azimuth: 15, tilt: 35 });
    await page.keyboard.press('x');
    await page.mouse.click(280, 300);
    expect((await last<Pick>('click')).part?.name).toBe('outlet');
    await settled();
    const plain = await pixels();
    await page.evaluate('harness.viewport.highlightPart("wall")');
    await settled();
    expect(differingShare(plain, await pixels(), SIZE)).toBeGreaterThan(0.1);
    await page.evaluate('harness.viewport.highlightPart(null)');
  });

  it('drags the cut plane along its normal, and draws a probe line', async () => {
    await show('cut', '-cut -normal 0 0 1 -nolabel');
    await drag(SIZE.width / 2, SIZE.height / 2, 30, -60);
    const { origin, normal } = await last<{ origin: Vec3; normal: Vec3 }>('plane');
    expect([origin[0], origin[1], normal]).toEqual([0.5, 0.5, [0, 0, 1]]);
    expect(origin[2]).toBeGreaterThan(0.7);
    await show('circle', '-nolabel');
    await page.evaluate('harness.viewport.setTool("probe")');
    await drag(SIZE.width / 2, SIZE.height / 2, 100, 0);
    await page.evaluate('harness.viewport.setTool("navigate")');
    const [from, to] = (await last<Pick[]>('probe')).map(({ point }) => point);
    expect(from).toEqual([0.5, 0.5, 0].map((x) => expect.closeTo(x, 6)));
    expect(to[0]).toBeCloseTo(0.5 + 100 / 426, 2);
  });

  it('frees the buffers and textures of Scenes that are replaced', async () => {
    const counts: unknown[] = [];
    for (let round = 0; round < 3; round++) {
      await show('skin', '-volume');
      await show('circle');
      counts.push(await page.evaluate('harness.live.size'));
    }
    expect(counts[2]).toBe(counts[0]);
  });

  it('returns after a lost context', async () => {
    await show('elevation');
    const before = await pixels();
    await page.evaluate(
      'window.old = document.querySelectorAll("canvas")[2]; old.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext()',
    );
    await page.waitForFunction('!old.isConnected && harness.viewport.backend === "webgl"');
    await settled();
    expect(differingShare(before, await pixels(), SIZE, 5)).toBe(0);
  });

  it('draws in software where there is no WebGL', async () => {
    const bare = await open(`{
      const original = HTMLCanvasElement.prototype.getContext;
      HTMLCanvasElement.prototype.getContext = function (kind) { return kind === '2d' ? original.call(this, kind) : null; };
    }`);
    await show('elevation', undefined, bare);
    expect(await bare.evaluate('harness.viewport.backend')).toBe('software');
    expect(differingShare(await pixels(bare), await printed('elevation'), SIZE, 60)).toBeLessThan(0.02);
    await bare.evaluate('harness.viewport.dispose()');
    expect(await bare.locator('canvas').count()).toBe(0);
  });
});
