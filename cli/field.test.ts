import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { InputError } from '../core/base/errors.js';
import { integrate } from '../core/fem/integrate.js';
import { readField, readMesh, writeField } from '../core/formats/index.js';
import { fieldText, folderWith, SQUARE_GEO, sampleField, sampleMesh } from '../tests/support/formats.js';
import { printed, words } from '../tests/support/formats-cli.js';
import { run } from './field.js';

const FILES = {
  'u.field': fieldText('P1', [-1.5, 1, 2, 0.25]),
  'z.field.gz': gzipSync(fieldText('P0', [-7, -8])),
  'c.field': fieldText('P0', [6, 12]),
  'd.field': fieldText('P2d', [0, 1, 1, 0.25, 1, 0.25, 0, 1, 0, 0.25, 0.25, 0]),
  'v.field': fieldText('vector(P0)', [1, 2, 3, 4]),
  't.field': fieldText('tensor(P0)', [1, 2, 3, 4, 5, 6]),
  'm.field': `#uh\n${fieldText('P0', [1, 2])}#u\n${fieldText('P0', [3, 4])}`,
  'p.field': 'field\n3\nheader\nconstitution vector(P0){square}*P1{square}\nend header\n1 2 3 4 5 6 7 8\n',
  'n.field': fieldText('P1', ['nan', 1, 2, '-inf']),
};

const field = (line: string, cwd = folderWith(FILES), input?: string | Uint8Array) => printed(run, cwd, line, input);

/** The box [0, 2] x [0, 1] x [0, 1] with s = x + y - 1/2, and a plate with fields to draw. */
async function solidFolder(): Promise<string> {
  const folder = folderWith();
  const [solid, plate] = [sampleMesh(['tetrahedron'], 1), sampleMesh(['triangle'], 1)];
  await writeField(
    join(folder, 's.field'),
    sampleField(solid, 'P1', 'scalar', ([x, y]) => [x + y - 0.5]),
  );
  await writeField(join(folder, 'a.field'), sampleField(plate, 'P2'));
  await writeField(join(folder, 'w.field'), sampleField(plate, 'P1', 'vector'));
  return folder;
}

afterEach(() => vi.unstubAllEnvs());

describe('printing', () => {
  it.each([
    ['u -min', '-1.5'],
    ['-max u.field', '2'],
    ['u -max -min', '-1.5'],
    ['z -max', '-7'],
    ['z.field -min', '-8'],
    ['z.field.gz -min', '-8'],
    ['v -max', '4'],
    ['n -max', '2'],
    ['n -text', 'field 1 4 square P1 nan 1 2 -inf'],
    ['u -get-geo', 'square'],
    ['u -scale 3 -max', '2'],
    ['-label u -max', '2'],
    ['u -field', 'field 1 4 square P1 -1.5 1 2 0.25'],
    ['u -round 1 -text', 'field 1 4 square P1 -1 1 2 0'],
    ['u -round 0.75 -max', '2.25'],
    ['m -max', '2'],
    ['m -catchmark u -max', '4'],
    ['m -mark u -min', '3'],
    ['m -catch uh -min', '1'],
    ['v -text', 'field 1 4 square vector[d=2](P0) 1 2 3 4'],
    ['v -comp 1 -text', 'field 1 2 square P0 2 4'],
    ['t -comp 10 -text', 'field 1 2 square P0 2 5'],
    ['t -comp 11 -min', '3'],
    ['p -comp 1 -text', 'field 1 4 square P1 5 6 7 8'],
    ['p -text', 'field 3 header constitution vector[d=2](P0){square}*P1{square} size 8 end header 1 2 3 4 5 6 7 8'],
    ['u -domain top -text', 'field 1 2 square[top] P1 2 0.25'],
    ['c -domain top -text', 'field 1 1 square[top] P0 12'],
    ['c -proj -text', 'field 1 4 square P1 9 3 9 15'],
    ['-proj c -lumped-proj -text', 'field 1 4 square P1 9 6 9 12'],
    ['u -proj P0 -text', 'field 1 2 square P0 0.5 0.25'],
    ['d -proj -text', 'field 1 9 square P2 0 1 1 0 0.25 1 0.25 0.25 0'],
    ['u -bamg-bb', '2 1 4 2 -1.5 1 2 0.25'],
    ['u -gmsh-pos', 'View "scalar" { ST(0,0,0,1,0,0,1,1,0){-1.5,1,2}; ST(0,0,0,1,1,0,0,1,0){-1.5,2,0.25}; };'],
    ['u -gmsh', /2 2 2 99 2 1 3 4 \$EndElements \$NodeData 1 "scalar" 1 0 3 0 1 4 1 -1.5 2 1 3 2 4 0.25 \$End/],
    ['v -gmsh', /\$ElementData 1 "vector" 1 0 3 0 3 2 1 1 2 0 2 3 4 0 \$End/],
    ['d -gmsh', /\$ElementNodeData .* 2 1 6 0 1 1 0.25 1 0.25 2 6 0 1 0 0.25 0.25 0 \$End/],
    ['u -vtk -label heat', /POINT_DATA 4 SCALARS heat double LOOKUP_TABLE default -1.5 1 2 0.25$/],
    ['--help', /-bamg-bb .* -image-format FORMAT .* -n-iso N/],
  ])('field %s', async (line, wanted) => {
    const found = words((await field(line)).stdout);
    if (typeof wanted === 'string') expect(found).toBe(wanted);
    else expect(found).toMatch(wanted);
  });

  it('prints 15 digits, or as many as asked, and rounds to 2^-26 by default', async () => {
    const cwd = folderWith({ 'a.field': fieldText('P0', [1 / 3, 0]) });
    const outputs = [];
    for (const line of ['', '-ndigit 3', '-round']) outputs.push((await field(`a -max ${line}`, cwd)).stdout);
    expect(outputs).toEqual(['0.333333333333333\n', '0.333\n', '0.33333332836628\n']);
  });

  it('reads standard input, packed or not', async () => {
    for (const input of [FILES['c.field'], gzipSync(FILES['c.field'])]) {
      expect((await field('- -max', undefined, input)).stdout).toBe('12\n');
    }
  });

  it('finds meshes through -I, RHEOPATH and the folder of the field', async () => {
    const cwd = folderWith(FILES);
    mkdirSync(join(cwd, 'far'));
    for (const name of ['square.geo', 'c.field']) renameSync(join(cwd, name), join(cwd, 'far', name));
    await expect(field('u -max', cwd)).rejects.toThrow(/u.field:1: the mesh 'square.geo' was not found/);
    for (const line of ['u -Ifar', 'u -I far']) expect((await field(`${line} -max`, cwd)).stdout).toBe('2\n');
    for (const line of ['far/c', 'c -Ifar']) expect((await field(`${line} -max`, cwd)).stdout).toBe('12\n');
    vi.stubEnv('RHEOPATH', 'far');
    expect((await field('u -max', cwd)).stdout).toBe('2\n');
  });

  it("converts another program's file, and writes the mesh that the result names", async () => {
    const cwd = folderWith(FILES);
    writeFileSync(join(cwd, 'g.msh'), (await field('d -gmsh', cwd)).stdout);
    writeFileSync(join(cwd, 'back.field'), (await field('g.msh -text', cwd)).stdout);
    expect((await readField(join(cwd, 'back.field'))).values).toEqual((await readField(join(cwd, 'd.field'))).values);
  });

  it.each([
    ['', /expected a file name/],
    ['u c -max', /expected one input/],
    ['none -max', /none: no such file/],
    ['u -elevatoin', /unknown option -elevatoin; did you mean "-elevation"/],
    ['u -proj Q1 -max', /-proj: expected P0/],
    ['u -round 0 -max', /-round: expected a positive step/],
    ['u -comp 0 -max', /scalar field has no components/],
    ['v -comp 2 -max', /expected one of 0, 1/],
    ['u -domain left -max', /no domain "left"/],
    ['m -catchmark p -max', /no mark '#p'; its marks are 'uh', 'u'/],
    ['v -bamg-bb', /choose a component/],
    ['p -vtk', /product of 2 spaces/],
    ['u -iso 1 -bamg-bb', /-iso gives a mesh/],
  ])('refuses field %s', async (line, message) => {
    const error = await field(line).catch((caught) => caught);
    expect([error instanceof InputError, error.message]).toEqual([true, expect.stringMatching(message)]);
  });
});

describe('sections', () => {
  it.each([
    ['', 1, 0.5],
    ['-origin 1 0 0', 1, 1],
    ['-origin 0 0.25 0 -normal 0 2 0', 2, 1.5],
  ])('-cut %s prints a field and writes its mesh', async (plane, area, total) => {
    const cwd = await solidFolder();
    const { stdout, stderr } = await field(`s -cut ${plane} -text`, cwd);
    writeFileSync(join(cwd, 'out.field'), stdout);
    const cut = await readField(join(cwd, 'out.field'));
    expect(stderr).toContain('s-cut.geo.gz');
    expect(cut.space.mesh.worldDimension).toBe(2);
    expect([integrate(cut.space.mesh), integrate(cut, { order: 1 })]).toEqual(
      [area, total].map((x) => expect.closeTo(x, 12)),
    );
  });

  it('names the mesh of a cut by -name, and never overwrites an input', async () => {
    const cwd = folderWith({ 'a-cut.geo': SQUARE_GEO, 'a.field': fieldText('P0', [1, 2], 'a-cut') });
    await field('- -cut -text', cwd, FILES['u.field']);
    expect((await field('- -name line -noverbose -cut -text', cwd, FILES['u.field'])).stderr).toBe('');
    expect(readdirSync(cwd).filter((name) => name.endsWith('.gz'))).toEqual(['line-cut.geo.gz', 'output-cut.geo.gz']);
    await expect(field('a -cut -text', cwd)).rejects.toThrow(/this is an input/);
    expect((await field('a -cut -nocut -text', cwd)).stdout).toContain('1 2\na-cut\n');
  });

  it.each([
    ['-iso 0 -text', Math.SQRT1_2],
    ['-isovalue 0 -gmsh', Math.SQRT1_2],
    ['-iso -vtk', Math.SQRT2],
    ['-iso -text', Math.SQRT2],
  ])('%s prints the level set as a mesh', async (options, area) => {
    const cwd = await solidFolder();
    writeFileSync(join(cwd, 'level'), (await field(`s ${options}`, cwd)).stdout);
    expect(integrate(await readMesh(join(cwd, 'level')))).toBeCloseTo(area, 12);
  });
});

describe('drawing', () => {
  async function picture(line: string, cwd: string): Promise<string> {
    await field(`${line} -image-format svg -name picture`, cwd);
    return readFileSync(join(cwd, 'picture.svg'), 'utf8');
  }

  it.each([
    ['a', '-gray', '-color'],
    ['a', '-bw', '-color'],
    ['a', '-black-and-white', '-color'],
    ['a', '-nolabel', '-label'],
    ['a', '-noshowlabel', '-showlabel'],
    ['a', '-elevation', '-noelevation'],
    ['a', '-nofill', '-fill'],
    ['a', '-n-iso 4', '-n-iso 15'],
    ['w -comp 1', '-n-iso-negative 2', ''],
    ['a', '-subdivide 1', ''],
    ['a', '-scale 3', '-scale 1'],
    ['a', '-label heat', ''],
    ['a', '-resolution 300 200', ''],
    ['a', '-proj P1', ''],
    ['a', '-round 0.5', ''],
    ['a', '-domain west', ''],
    ['w', '-velocity', '-deformation'],
    ['w', '-comp 1', ''],
    ['s', '-cut', '-nocut'],
    ['s -cut', '-origin 1.5', '-origin 0.5'],
    ['s -cut', '-normal 0 1', '-normal 1'],
    ['s', '-iso 1', '-noiso'],
    ['s', '-isovalue', '-noisovalue'],
    ['s -resolution 200 150', '-volume', '-novolume'],
    ['s -resolution 200 150', '-stereo', '-nostereo'],
  ])('field %s %s changes the picture, and "%s" undoes it', async (input, option, opposite) => {
    const cwd = await solidFolder();
    const plain = await picture(input, cwd);
    expect((await picture(`${input} ${option}`, cwd)) === plain).toBe(false);
    if (opposite) expect((await picture(`${input} ${option} ${opposite}`, cwd)) === plain).toBe(true);
  });

  it.each(['-gnuplot', '-paraview', '-mayavi'])('%s -noexecute keeps its files with -noclean only', async (driver) => {
    const cwd = folderWith(FILES);
    const before = readdirSync(cwd);
    expect((await field(`u ${driver} -noexecute -noverbose`, cwd)).stderr).not.toMatch(/wrote/);
    expect(readdirSync(cwd)).toEqual(before);
    expect((await field(`u ${driver} -noexecute -noclean -verbose`, cwd)).stderr).toMatch(/u\./);
    expect(readdirSync(cwd).length).toBeGreaterThan(before.length);
  });

  it('draws by itself in place of plotmtv, and prints as well if asked', async () => {
    const cwd = folderWith(FILES);
    const { stdout, stderr } = await field('u -plotmtv -text -image-format svg', cwd);
    expect([stdout.slice(0, 5), stderr, existsSync(join(cwd, 'u.svg'))]).toEqual([
      'field',
      expect.stringMatching(/plotmtv/),
      true,
    ]);
  });
});
