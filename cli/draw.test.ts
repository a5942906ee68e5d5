import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { readField } from '../core/formats/read.js';
import { scratchFolder } from '../tests/support/paths.js';
import { SMALL, viewOf } from '../tests/support/pictures.js';
import { fieldOf, gridMesh } from '../tests/support/shapes.js';
import { drawField, drawSeries } from './draw.js';
import { DEFAULT_DRAW, type DrawSettings, readDrawFlag } from './draw-flags.js';

const opened = vi.hoisted(() => vi.fn());
vi.mock('./desktop.js', () => ({ desktopObstacle: () => undefined, openWorkbench: opened }));

const ramp = (factor = 1) => fieldOf(gridMesh('triangle', 2), 'P1', (x) => factor * x);

async function* records() {
  for (const value of [1, 7, 3]) yield { value, field: ramp(value) };
}

let folder: string;
let programs: string;
let said: string;

function request(flags: string, view = '') {
  const args = flags.split(' ').filter((word) => word !== '');
  let settings: DrawSettings = { ...DEFAULT_DRAW, size: SMALL };
  for (let at = 0; at < args.length; )
    ({ settings, next: at } = readDrawFlag(args, at, settings) ?? expect.unreachable());
  return { name: join(folder, 'u'), view: viewOf(view), settings, key: 't', rereadable: true };
}

const single = (flags: string, view = '') => {
  const { key: _, ...rest } = request(flags, view);
  return drawField(ramp(), rest);
};

beforeEach(() => {
  [folder, programs, said] = [scratchFolder(), scratchFolder(), ''];
  vi.stubEnv('PATH', programs);
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => {
    said += text;
    return true;
  });
});

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  opened.mockReset();
});

it('hands a computed field to the workbench in a file that it then removes', async () => {
  opened.mockImplementation(async ({ files }) =>
    expect((await readField(files[0])).at([0.3, 0.3])).toBeCloseTo(0.3, 12),
  );
  await single('', '-elevation');
  const [{ files, view }] = opened.mock.calls[0];
  expect(view.elevation).toBe(true);
  expect(() => readFileSync(files[0])).toThrow('ENOENT');
});

it('refuses a wrong view before any window opens', async () => {
  await expect(single('', '-domain lid')).rejects.toThrow('has no domain "lid"');
  expect(opened).not.toHaveBeenCalled();
});

it('says when a program is missing, and draws by itself', async () => {
  await single('-mayavi -noverbose');
  expect([said, opened.mock.calls.length]).toEqual([
    expect.stringMatching(/^Mayavi is not installed.*own viewer instead\n$/),
    1,
  ]);
  await single('-paraview -image-format tiff');
  expect(readdirSync(folder)).toEqual(['u.tif']);
});

it.skipIf(process.platform === 'win32')('runs a program beside its script, and keeps files only if asked', async () => {
  const log = join(programs, 'log');
  writeFileSync(join(programs, 'paraview'), `#!/bin/sh\necho "$@" * >> '${log}'\n`, { mode: 0o755 });
  await single('-paraview -noverbose');
  expect([said, readdirSync(folder)]).toEqual(['', []]);
  await single('-paraview -noclean -noexecute');
  expect(readFileSync(log, 'utf8')).toBe('--script=./u.py u.colour.vtk u.ink.vtk u.py u.vtk\n');
  expect([readdirSync(folder).length, said]).toEqual([4, expect.stringContaining('u.py')]);
  writeFileSync(join(programs, 'paraview'), '#!/bin/sh\nexit 3\n');
  await expect(single('-paraview')).rejects.toThrow('paraview failed (status 3)');
});

it('draws all frames on one scale, or on a widening one if the records come only once', async () => {
  const tops = async (rereadable: boolean) => {
    await drawSeries(records, { ...request('-image-format svg', '-n-iso 1'), rereadable });
    return readdirSync(folder).map(
      (name) => /.*>([\d.]+)<\/text>\n.*>t = /s.exec(readFileSync(join(folder, name), 'utf8'))?.[1],
    );
  };
  expect(await tops(true)).toEqual(['7', '7', '7']);
  expect(await tops(false)).toEqual(['1.0', '7', '7']);
});

async function texts(series: Parameters<typeof drawSeries>[0], view = '', rereadable = true): Promise<string[][]> {
  await drawSeries(series, { ...request('-image-format svg', view), rereadable });
  return readdirSync(folder).map((name) =>
    Array.from(readFileSync(join(folder, name), 'utf8').matchAll(/>([^<]*)<\/text>/g), ([, text]) => text),
  );
}

it.each([true, false])('tells late times apart in the titles (read twice: %s)', async (rereadable) => {
  async function* late() {
    for (const value of [100000.01, 100000.02, 100000.02 + 0.01]) yield { value, field: ramp() };
  }
  const titles = (await texts(late, '', rereadable)).map((frame) => frame.at(-1));
  expect(titles).toEqual(['t = 100000.01', 't = 100000.02', 't = 100000.03']);
});

it.each(['', '-umin 0 -umax 100'])('deforms all frames by one factor "%s"', async (view) => {
  async function* growing() {
    for (const value of [1, 4, 2])
      yield { value, field: fieldOf(gridMesh('triangle', 1), 'P1', (x) => [0, 1e-3 * value * x], 'vector') };
  }
  const captions = (await texts(growing, view)).map((frame) => frame.at(-1));
  expect(captions).toEqual(Array(3).fill('displacement drawn 42.4 times its size'));
});

it('keeps one logarithmic scale though a frame is zero, and one scale for a zoomed view', async () => {
  async function* fromRest() {
    for (const value of [0, 1, 1000]) yield { value, field: ramp(value) };
  }
  const legends = async (view: string) => (await texts(fromRest, view)).map((frame) => frame.slice(0, -1).join(' '));
  expect(new Set(await legends('-log')).size).toBe(1);
  const zoomed = await legends('-zoom 10 -visible-range');
  expect(new Set(zoomed).size).toBe(1);
  expect(zoomed[0]).toMatch(/ 566\.\d$/);
});

it('writes a film whose index points at its frames', async () => {
  await drawSeries(records, request('-image-format avi'));
  const film = readFileSync(join(folder, 'u.avi'));
  const [frames, index] = [film.indexOf('movi'), film.lastIndexOf('idx1')];
  expect([film.readUInt32LE(4), film.readUInt32LE(index + 4)]).toEqual([film.length - 8, 3 * 16]);
  const third = frames + film.readUInt32LE(index + 8 + 2 * 16 + 8);
  expect([film.toString('latin1', third, third + 4), film.readUInt16BE(third + 8)]).toEqual(['00dc', 0xffd8]);
});

it('reuses the data of an earlier run', async () => {
  writeFileSync(join(folder, 'u-1.vtk'), 'earlier');
  await drawSeries(records, { ...request('-paraview -noexecute'), reuseData: true });
  expect(readFileSync(join(folder, 'u-1.vtk'), 'utf8')).toBe('earlier');
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['u-0.vtk', 'u.py']));
});
