import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fieldText, folderWith, SQUARE_GEO } from '../../tests/support/formats.js';
import { InputError } from '../base/errors.js';
import { mapPoint } from '../mesh/geometry.js';
import { MissingMeshError, readField, readFields, readMesh, writeField } from './index.js';
import { valuesAsListed } from './rheolef/field-write.js';

const meshOf = (text: string | Uint8Array, name = 'a.geo') => readMesh(join(folderWith({ [name]: text }), name));
const fieldOf = (text: string, options = {}) => readField(join(folderWith({ 'u.field': text }), 'u.field'), options);

function msh(nodes: string[], elements: string[]): string {
  const section = (name: string, rows: string[]) =>
    `$${name}\n${rows.length}\n${rows.map((row, i) => `${i + 1} ${row}\n`).join('')}$End${name}\n`;
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section('Nodes', nodes)}${section('Elements', elements)}`;
}

const FAN = ['0 0 0', '1 0 0', '0 1 0', '0 -1 0', '0 0 1'];

describe('a mesh as people save it', () => {
  it.each(
    Object.entries({
      'a byte-order mark': `\ufeff${SQUARE_GEO}`,
      'UTF-16': Buffer.from(`\ufeff${SQUARE_GEO}`, 'utf16le'),
      'Latin-1 comments': Buffer.from(`# carré\n${SQUARE_GEO.replace('1 1\n', '1 1 # côté\n')}`, 'latin1'),
      'CR LF and tabs': SQUARE_GEO.replaceAll('\n', '\r\n\r\n').replaceAll(' ', '\t'),
      'CR alone': SQUARE_GEO.replaceAll('\n', '\r'),
      capitals: SQUARE_GEO.toUpperCase().replace('TOP', 'top').replace('BOUNDARY', 'boundary'),
      'Fortran exponents and decimal commas': SQUARE_GEO.replace('1 1\n', '0.1D+01 1,0\n'),
      'order tokens and bare rows': SQUARE_GEO.replaceAll('\nt ', '\nt p1 ').replaceAll('\ne ', '\n'),
      'no edge list': SQUARE_GEO.replace(/^(e .*| edges.*)\n/gm, ''),
      'version 2': SQUARE_GEO.replace(/4\nheader[\s\S]*end header/, '2 2 4 2 5').replace('2 1 1\n3', '1 1 1\ne 3 2'),
    }),
  )('is the clean mesh: %s', async (_, text) => {
    const [found, clean] = [await meshOf(text), await meshOf(SQUARE_GEO)];
    expect([found.coordinates, found.blocks, found.parts]).toEqual([clean.coordinates, clean.blocks, clean.parts]);
  });

  it('is known by its content whatever its name', async () => {
    expect((await meshOf(msh(FAN, ['2 0 1 2 3']), 'wrong.geo')).worldDimension).toBe(2);
    expect((await meshOf(SQUARE_GEO, 'square.txt')).cellCount).toBe(2);
  });

  it('may give all the nodes of a curved row', async () => {
    const header = 'mesh\n4\nheader\ndimension 2\norder 2\nnodes 6\ntriangles 1\nend header\n';
    const mesh = await meshOf(
      `${header}.5 0\n0 0\n.7 .7\n1 0\n0 .5\n0 1\nt p2 1 3 5 0 2 4\ndomain\narc\n1 1 1\ne 3 5\ndomain\ntip\n2 0 1\n5\n`,
    );
    expect([...mesh.coordinates]).toEqual([0, 0, 1, 0, 0, 1]);
    expect(mapPoint(mesh, 0, [0.5, 0.5])).toEqual([0.7, 0.7]);
    expect([mesh.sideVertices(mesh.domain('arc').members[0]), [...mesh.domain('tip').members]]).toEqual([[1, 2], [2]]);
  });

  it('keeps the values of unsorted kinds with their elements', async () => {
    const folder = folderWith({
      'old.geo': 'mesh\n1 2 5 2\n0 0\n1 0\n1 1\n0 1\n2 0\nq 0 1 2 3\nt 1 4 2\n',
      'u.field': fieldText('P0', [4, 3], 'old'),
    });
    await writeField(join(folder, 'v.field'), await readField(join(folder, 'u.field')));
    const copy = await readField(join(folder, 'v.field'));
    expect([...valuesAsListed(copy)]).toEqual([3, 4]);
    expect(copy.space.mesh.cellVertices(copy.values.indexOf(4)).length).toBe(4);
  });
});

describe('a faulty mesh', () => {
  const edit = (from: string, to: string) => SQUARE_GEO.replace(from, to);
  it.each([
    [edit('t 0 2 3', 't 0 2 4'), /:14: expected a node number from 0 to 3, found '4'/],
    [edit('t 0 2 3', 't 0 2 2'), /:14: element 1 is flat/],
    [edit('t 0 2 3', 't 0 2 3 1'), /:14: a row of kind triangle has 3/],
    [edit('0 1\nt', '2 2\nt'), /:14: element 1 is flat: its area is zero/],
    [edit('1 1\n', '1 nan\n'), /:11: expected a coordinate, found 'nan'/],
    [edit('1 1\n', '1 1/2\n'), /:11: expected a coordinate, found '1\/2'/],
    [edit('nodes 4', 'nodes 90000000'), /90000000 nodes are announced, but only \d+ bytes follow/],
    [edit('nodes 4', 'nodes 9000000000'), /:5: .* the limit is/],
    [edit('edges 5', 'edges 4'), /:19: .*more rows than were counted/],
    [edit('edges 5', 'order 3 edges 5'), /4 nodes are too few/],
    [edit('2 1 1\n3', '2 1 1\n5'), /:23: .* from 0 to 4, found '5'/],
    [edit('2 1 1\n3', '1 1 1\ne 1 3'), /:23: no element has the edge 1 3/],
    [edit('triangles 2', 'triangles 3').replace('t 0 2 3', 't 0 2 3\nt 2 0 1'), /:15: the mesh branches: element 2/],
    [SQUARE_GEO.slice(0, SQUARE_GEO.indexOf('e 2 3')), /cut off|end of the file/],
    ['// a square\nlc = 0.1;\nPoint(1) = {0, 0, 0, lc};\nMesh 2;\n', /Gmsh geometry script.*gmsh -2/],
    [fieldText('P1', [1]), /expected a mesh, found a field/],
    ['', /the file is empty/],
    [msh(FAN, ['2 0 1 2 3', '2 0 1 2 4', '2 0 1 2 5']), /:16: the mesh branches: element 3/],
    [msh(FAN, ['2 0 1 2 3', '2 0 1 3 4']), /:15: element 2 is flat/],
    [msh(FAN, ['2 0 1 2 9']), /:14: element 1 names the node 9/],
    [msh(FAN, ['7 0 1 2 3 4 5']), /:14: pyramids/],
    [msh(FAN, []), /no elements; mesh the model/],
    [msh(FAN, []).replace('2.2', '4.0'), /version 4 .*gmsh FILE -save/],
  ])('is refused with its cause (%#)', async (text, message) => {
    const error = await meshOf(text).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe('a field', () => {
  const long = (version: number, space: string, values: string) =>
    `field\n${version}\nheader\nconstitution ${space}\nsize 4\nend header\n${values}\n`;
  const scalars = [fieldText('P0', [1, 3]), fieldText('P0', [2, 4])];

  it.each([
    fieldText('vector(P0)', [1, 2, 3, 4]),
    fieldText('vector[d=2](P0d)', ['1', '2d0', '3,0', '+4.']).replace('1 4', '1 99'),
    long(2, 'vector(P0(square))', '1 3 2 4'),
    long(2, 'vector(P0(square))', scalars.join('')),
    long(3, 'vector(P0){square}', '1 2 3 4'),
    long(3, 'P0{square}*P0{square}', '1 3 2 4'),
    `#u\nmfield\n1 2\n#u0\n${scalars[0]}#u1\n${scalars[1]}`,
  ])('is the same vector in every spelling (%#)', async (text) => {
    const { space, values } = await fieldOf(text);
    expect([space.valued, [...values]]).toEqual(['vector', [1, 2, 3, 4]]);
  });

  it("follows the direction of the mesh's edges", async () => {
    const field = await fieldOf(fieldText('P3', [...new Array(16).keys()]));
    // The third edge runs from (1, 1) to (0, 0), and the first triangle has it as its edge from (0, 1) to (0, 0).
    expect([field.inCell(0, [0, 2 / 3])[0], field.inCell(0, [0, 1 / 3])[0]]).toEqual([
      expect.closeTo(8),
      expect.closeTo(9),
    ]);
  });

  it('gives every mark, and every factor of a product', async () => {
    const text = `#a\n${scalars[0]}#flow\n${long(3, 'vector(P0){square}*P1{square[top]}', '1 2 3 4 5 6')}${scalars[1]}`;
    const fields = await readFields(join(folderWith({ 'u.field': text }), 'u.field'));
    const values = Object.entries(fields).map(([name, field]) => `${name}: ${field.values}`);
    expect(values).toEqual(['a: 1,3', 'flow0: 1,2,3,4', 'flow1: 5,6', 'u: 2,4']);
    expect([...(await fieldOf(text, { mark: 'flow', factor: 1 })).values]).toEqual([5, 6]);
    await expect(fieldOf(text, { mark: 'flow' })).rejects.toThrow(/2 factors/);
  });

  it('names a missing mesh, and takes one that is given or on the search path', async () => {
    const text = fieldText('P1', [1, 2], 'plate[top]');
    const error = await fieldOf(text).catch((caught) => caught);
    expect([error instanceof MissingMeshError, error.meshName]).toEqual([true, 'plate']);
    expect((await fieldOf(text, { mesh: await meshOf(SQUARE_GEO) })).space.mesh.dimension).toBe(1);
    const elsewhere = folderWith();
    writeFileSync(join(elsewhere, 'plate.geo'), SQUARE_GEO);
    expect((await fieldOf(text, { searchPath: [elsewhere] })).space.size).toBe(2);
  });

  it.each([
    [fieldText('P1', [1, 2, 3, 4, 5]), /:1: the field has 5 values, but scalar P1 on square has 4/],
    [fieldText('P1', [1, 2, 'x', 4]), /:8: expected value 3 of the 4 .* found 'x'/],
    [fieldText('P1', [1, 2, '1,000', 4]), /found '1,000'; write a decimal point/],
    [fieldText('P1', [1, 2, 3, 4]).slice(0, -2), /found the end of the file/],
    [fieldText('P3[warburton]', [1]), /:4: the approximation 'P3\[warburton\]' is not supported/],
    [fieldText('P99', [1]), /:1: .*above the limit/],
    [fieldText('P1', [1], 'square[side]'), /:1: .*no domain "side"; it has top/],
    [SQUARE_GEO, /found a mesh/],
    ['', /the file is empty/],
  ])('is refused with its cause (%#)', (text, message) => expect(fieldOf(text)).rejects.toThrow(message));
});
