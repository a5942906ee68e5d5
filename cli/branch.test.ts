import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { fieldText, folderWith, SQUARE_GEO } from '../tests/support/formats.js';
import { printed, words } from '../tests/support/formats-cli.js';
import { run } from './branch.js';

const desktop = vi.hoisted(() => ({ desktopObstacle: () => undefined, openWorkbench: vi.fn() }));
vi.mock('./desktop.js', () => desktop);

const record = (t: number, mesh = 'square') =>
  `#t ${t}\n#u\n${fieldText('P0', [6 * t, 12 * t], mesh)}#v\nmfield\n1 2\n${[t, -t].map((x) => fieldText('P1', [x, 0, 0, 1], mesh)).join('')}`;
const TEXT = `branch\n1 2 2\nt u v\n${record(0.5)}${record(1)}`;
const FILES = { 'a.branch': TEXT, 'ground.field': fieldText('P1', [0, 9, 0, 3]) };
const HEAD = '#!branch branch 1 1 1 t';

const branch = (line: string, cwd = folderWith(FILES), input?: string) => printed(run, cwd, line, input);

describe('printing', () => {
  const whole = [0.5, 1].map(
    (t) =>
      `#t ${t} #u field 1 2 square P0 ${6 * t} ${12 * t} #v field 1 8 square vector[d=2](P1) ${t} ${-t} 0 0 0 0 1 1`,
  );
  it.each([
    ['a', `#!branch branch 1 2 2 t u v ${whole.join(' ')}`],
    ['- -branch', `#!branch branch 1 2 2 t u v ${whole.join(' ')}`],
    ['a.branch -extract 1', `#!branch branch 1 2 1 t u v ${whole[1]}`],
    ['a -index 0 -if branch', `#!branch branch 1 2 1 t u v ${whole[0]}`],
    ['a -toc', '# i t 0 0.5 1 1'],
    ['a -extract 1 -mark u -scale -2', `${HEAD} u #t 1 #u field 1 2 square P0 -12 -24`],
    ['a -extract 1 -catchmark u -scale 0.111 -ndigit 2', `${HEAD} u #t 1 #u field 1 2 square P0 0.67 1.3`],
    ['a -extract 1 -mark u -round 5', `${HEAD} u #t 1 #u field 1 2 square P0 5 10`],
    ['a -extract 1 -mark u -proj', `${HEAD} u #t 1 #u field 1 4 square P1 9 3 9 15`],
    ['a -extract 1 -mark u -lumped-proj', `${HEAD} u #t 1 #u field 1 4 square P1 9 6 9 12`],
    ['a -extract 1 -mark u -proj P1d', `${HEAD} u #t 1 #u field 1 6 square P1d 6 6 6 12 12 12`],
    ['a -extract 1 -mark v -comp 1 -domain top', `${HEAD} v #t 1 #v field 1 2 square[top] P1 0 1`],
  ])('branch %s', async (line, wanted) => {
    const { stdout, stderr } = await branch(line, undefined, TEXT);
    expect([words(stdout), stderr]).toEqual([wanted, '']);
  });

  it('lists its options', async () => expect((await branch('--help')).stdout).toMatch(/-extract I[\s\S]*-umin X/));

  it('finds the mesh through -I', async () => {
    const cwd = folderWith(FILES);
    mkdirSync(join(cwd, 'far'));
    renameSync(join(cwd, 'square.geo'), join(cwd, 'far', 'square.geo'));
    await expect(branch('a', cwd)).rejects.toThrow(/'square.geo' was not found/);
    for (const line of ['a -Ifar', 'a -I far']) expect((await branch(line, cwd)).stdout).toContain('#t 1');
  });

  it('prints the records before one that is cut off, and warns', async () => {
    const { stdout, stderr } = await branch('-', undefined, TEXT.slice(0, -6));
    expect([stdout.match(/^#t .*/gm), stderr]).toEqual([['#t 0.5'], expect.stringMatching(/record 1 is cut off/)]);
  });

  it.each([
    ['a -extract 2', /no record 2; the branch has 2/],
    ['a -extract -1', /-extract: expected a whole number/],
    ['a -plotmtv', /unsupported for animations/],
    ['a -mark p', /no field "p"; it has u, v/],
    ['a -toc -gnuplot', /two outputs/],
    ['ground.field', /expected a line that starts with 'branch'/],
  ])('refuses branch %s', (line, message) => expect(branch(line)).rejects.toThrow(message));
});

describe('-vtk', () => {
  it('writes one file of numbered fields, which -if vtk reads back', async () => {
    const cwd = folderWith(FILES);
    await branch('a -vtk -name b', cwd);
    const { stdout } = await branch('- -input-format vtk -name c', cwd, readFileSync(join(cwd, 'b.vtk'), 'utf8'));
    const expected = words((await branch('a', cwd)).stdout).replaceAll('square', 'c-mesh');
    expect(words(stdout)).toBe(expected.replace('t u v', 'i u v').replace('#t 0.5', '#i 0').replace('#t 1', '#i 1'));
    expect(readdirSync(cwd)).toContain('c-mesh.geo.gz');
  });

  it('starts another file where the mesh changes', async () => {
    const cwd = folderWith({ 'other.geo': SQUARE_GEO, 'a.branch': TEXT.replace('2 2', '2 3') + record(2, 'other') });
    await branch('a -vtk', cwd);
    const arrays = (file: string) => readFileSync(join(cwd, file), 'utf8').match(/u_\d/g);
    expect([arrays('a.vtk'), arrays('a-2.vtk')]).toEqual([['u_0', 'u_1'], ['u_2']]);
  });
});

describe('drawing', () => {
  async function frames(options: string, cwd: string): Promise<string[]> {
    await branch(`a ${options} -image-format svg`, cwd);
    return readdirSync(cwd)
      .filter((name) => name.endsWith('.svg'))
      .map((name) => readFileSync(join(cwd, name), 'utf8'));
  }

  it('numbers the frames and names the key value in each', async () => {
    const drawn = await frames('', folderWith(FILES));
    expect(drawn.map((text) => /t = [\d.]+/.exec(text)?.[0])).toEqual(['t = 0.5', 't = 1']);
  });

  it.each([
    ['-noelevation', '-elevation'],
    ['-umin -20', ''],
    ['-umax 40', ''],
    ['-scale 2', '-scale 1'],
    ['-topography ground', ''],
    ['-proj', ''],
    ['-mark v', '-mark u'],
    ['-gray', '-color'],
    ['-label depth', ''],
  ])('%s changes the frames, and "%s" undoes it', async (option, opposite) => {
    const cwd = folderWith(FILES);
    const plain = String(await frames('', cwd));
    expect(String(await frames(option, cwd)) === plain).toBe(false);
    if (opposite) expect(String(await frames(`${option} ${opposite}`, cwd)) === plain).toBe(true);
  });

  it.each(['-gnuplot', '-paraview'])('%s writes a script and data for every record', async (driver) => {
    const cwd = folderWith(FILES);
    await branch(`a ${driver} -noexecute -noclean -name film`, cwd);
    expect(readdirSync(cwd).filter((name) => name.startsWith('film')).length).toBeGreaterThanOrEqual(3);
  });

  it('-skipvtk leaves the data of an earlier run as it is', async () => {
    const cwd = folderWith(FILES);
    await branch('a -paraview -noexecute -noclean', cwd);
    const data = join(cwd, readdirSync(cwd).find((name) => /\.vt[ku]$/.test(name)) ?? '');
    writeFileSync(data, 'kept');
    await branch('a -paraview -noexecute -noclean -skipvtk', cwd);
    expect(readFileSync(data, 'utf8')).toBe('kept');
  });

  it('-view opens the workbench on the file', async () => {
    await branch('a -view -umax 3');
    expect(desktop.openWorkbench).toHaveBeenCalledWith({
      files: ['a.branch'],
      view: expect.objectContaining({ max: 3, elevation: true }),
    });
  });
});
