import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';
import { viewOf } from '../../tests/support/pictures.js';
import { coarseDisc, fieldOf, gridMesh, warped } from '../../tests/support/shapes.js';
import { BranchWriter } from '../formats/index.js';
import { screenEm } from '../view/camera/framing.js';
import { type Figure, layOut } from '../view/figure/figure.js';
import { extentOf, perAxis } from '../view/geometry/vectors.js';
import type { Size, Vec3, ViewOptions } from '../view/options.js';
import type { Scene } from '../view/scene/scene.js';
import { exportHandlers } from './exports.js';
import { sceneOf } from './pictures.js';
import { Sources } from './sources.js';

const rendered = vi.hoisted((): Scene[] => []);
vi.mock('../view/image/render.js', () => ({
  renderImage: async (scene: Scene) => String(rendered.push(scene)),
  async renderAnimation(scenes: AsyncIterable<Scene>) {
    for await (const scene of scenes) rendered.push(scene);
    return '';
  },
}));

const sources = new Sources(() => '');
const handlers = exportHandlers(sources);
const folder = mkdtempSync(join(tmpdir(), 'residua-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const target = { path: join(folder, 'picture'), inputs: [] };
const subjectOf = (quantity: string) =>
  ({ source: { kind: 'branch', path: join(folder, 'all.branch') }, frame: 0, quantity }) as const;

beforeAll(async () => {
  const channel = warped(gridMesh('triangle', 2), 1, (x, y) => [500_034 + 0.05 * x, 0.004 * y]);
  await new BranchWriter(join(folder, 'all.branch')).append(0, {
    rod: fieldOf(gridMesh('edge', 4), 'P1', (x) => x * x),
    disc: fieldOf(coarseDisc(1), 'P1', (x, y) => x + 2 * y),
    channel: fieldOf(channel, 'P1', (_, y) => y),
    block: fieldOf(gridMesh('tetrahedron', 1), 'P1', (x, y, z) => x + y + z),
  });
});
afterEach(() => void rendered.splice(0));

const pointIn = ({ bounds }: Scene, shares: readonly number[]): Vec3 =>
  perAxis((c) => bounds.min[c] + shares[c] * extentOf(bounds)[c]);

function shows({ projection, clip }: Figure, point: Vec3): boolean {
  const [x, y] = projection.toScreen(point);
  return x > clip.left - 0.01 && x < clip.right + 0.01 && y > clip.top - 0.01 && y < clip.bottom + 0.01;
}

const between = (min: number, max: number) => fc.integer({ min: 100 * min, max: 100 * max }).map((x) => x / 100);
const sizes = (min: number, max: number) =>
  fc.record({ width: fc.integer({ min, max }), height: fc.integer({ min, max }) });
const GRID = Array.from({ length: 13 ** 3 }, (_, i) =>
  [1, 13, 169].map((stride) => (Math.floor(i / stride) % 13) / 12),
);

it.each([
  ['rod', ''],
  ['disc', ''],
  ['disc', '-cut -normal 1 1 -origin 0 0'],
  ['disc', '-elevation'],
  ['channel', ''],
  ['block', ''],
])('an export of any size shows all that the pane shows of the %s %s', async (quantity, flags) => {
  const subject = subjectOf(quantity);
  const cases = fc.record({
    pane: sizes(200, 1400),
    size: sizes(60, 3000),
    zoom: between(0.5, 6),
    centre: fc.option(fc.tuple(between(0, 1), between(0, 1), between(0, 1))),
    azimuth: between(-180, 180),
    labels: fc.boolean(),
    animated: fc.boolean(),
  });
  const property = fc.asyncProperty(cases, async ({ pane, size, zoom, centre, azimuth, labels, animated }) => {
    const whole = await sceneOf(sources, { subject, options: viewOf(flags), size: pane });
    const camera = { ...whole.camera, zoom, azimuth, centre: centre && pointIn(whole, centre) };
    const options: ViewOptions = { ...viewOf(flags), labels, camera };
    const question = { ...target, subject, options, size, pane: { size: pane, drawnFor: pane } };
    if (animated) await handlers.exportAnimation({ ...question, titles: ['t = 0'], framesPerSecond: 1 });
    else await handlers.exportImage({ ...question, format: 'png' });
    const [seen, printed] = [await sceneOf(sources, { subject, options, size: pane }), rendered.pop() as Scene];
    const [before, after] = [layOut(seen, camera, pane, screenEm(pane)), layOut(printed, printed.camera, size)];
    const lost = GRID.filter(
      (shares) => shows(before, pointIn(seen, shares)) && !shows(after, pointIn(printed, shares)),
    );
    expect(lost.length).toBe(0);
  });
  await fc.assert(property, { seed: 3, numRuns: 40, endOnFailure: true });
});

it('an export draws back no further than it must, and keeps the colours of "Fit to zoom"', async () => {
  const [pane, size]: Size[] = [1200, 400].map((width) => ({ width, height: 400 }));
  const drawing = { subject: subjectOf('disc'), options: viewOf('-zoom 9 -visible-range -nolabel') };
  await handlers.exportImage({ ...target, ...drawing, size, format: 'png', pane: { size: pane, drawnFor: pane } });
  const [seen, [printed]] = [await sceneOf(sources, { ...drawing, size: pane }), rendered];
  expect(Math.abs(printed.camera.zoom - 3)).toBeLessThan(0.05);
  expect([printed.scale?.min, printed.scale?.max]).toEqual([seen.scale?.min, seen.scale?.max]);
});
