import { describe, expect, it } from 'vitest';
import { sampleMesh } from '../../../tests/support/formats.js';
import { seeded } from '../../../tests/support/meshes.js';
import { InputError } from '../../base/errors.js';
import type { Mesh } from '../../mesh/mesh.js';
import { parseVtk } from './legacy-read.js';
import { formatVtk } from './legacy-write.js';

const HEAD = '# vtk DataFile Version 3.0\ntitle\n';
const POINTS = 'POINTS 4 double\n0 0 0 1 0 0 1 1 0 0 1 0\n';
/** Two triangles, and the bottom and the top of their square. */
const SQUARE = `${HEAD}ASCII\nDATASET UNSTRUCTURED_GRID\n${POINTS}CELLS 4 14\n2 0 1\n3 0 1 2\n3 0 2 3\n2 2 3\nCELL_TYPES 4\n3 5 5 3\nCELL_DATA 4\n`;
const scalars = (name: string, type: string, values: string) =>
  `SCALARS ${name} ${type}\nLOOKUP_TABLE default\n${values}\n`;
const labels = ({ parts }: Mesh) =>
  parts
    .map(({ dimension, tag, members, ungrouped }) => `${dimension}:${tag}${ungrouped ? '?' : ''}=${members}`)
    .join(' ');

function read(text: string | Buffer) {
  const said: string[] = [];
  return { ...parseVtk(Buffer.from(text), 'a.vtk', 'a', (message) => said.push(message)), said };
}

describe('integer cell data', () => {
  it.each([
    [scalars('anything', 'int', '1 1 2 0'), '2:1=0 2:2=1 1:1?=2'],
    [scalars('colour', 'int', '0 5 6 0') + scalars('MaterialIDs', 'short', '0 0 2 0'), '2:0=0 2:2=1'],
    [scalars('gmsh:physical', 'int', '0 0 0 0') + scalars('gmsh:geometrical', 'int', '0 3 3 0'), '2:3=0,1'],
    [scalars('region', 'double', '0 4 -1 0'), '2:4=0'],
    [scalars('region', 'double', '0 4 0.5 0'), ''],
    [scalars('pressure', 'double', '1 1 2 0'), ''],
    [`${scalars('cell_id', 'int', '1 2 3 4')}GLOBAL_IDS numbers vtkIdType\n1 2 3 4\n`, ''],
  ])('gives regions, and boundaries whose numbers nobody chose (%#)', (data, parts) => {
    const { mesh, said } = read(SQUARE + data);
    expect([labels(mesh), said]).toEqual([parts, []]);
  });

  it('gets a warning if two arrays could be meant', () => {
    const { mesh, said } = read(SQUARE + scalars('a', 'int', '0 1 2 0') + scalars('b', 'int', '0 2 1 0'));
    expect([labels(mesh), said]).toEqual([
      '2:1=0 2:2=1',
      [expect.stringMatching(/from the cell data 'a', not from 'b'/)],
    ]);
  });

  it('is counted through polydata as VTK counts it, whatever the order of the lists', () => {
    const lists = 'POLYGONS 2 8\n3 0 1 2\n3 0 2 3\nLINES 1 4\n3 0 1 2\nCELL_DATA 3\n';
    const { mesh } = read(`${HEAD}ASCII\nDATASET POLYDATA\n${POINTS}${lists}${scalars('m', 'int', '7 1 2')}`);
    expect(labels(mesh)).toBe('2:1=0 2:2=1 1:7?=2,0');
  });

  it('brings back the regions that we wrote', () => {
    const cellData = { region: Float64Array.of(3, 3, 8, 3) };
    expect(labels(read([...formatVtk(sampleMesh(['triangle'], 1), { cellData })].join('')).mesh)).toBe(
      '2:3=0,1,3 2:8=2',
    );
  });
});

describe('a legacy VTK file', () => {
  it.each([
    [SQUARE.replace('3 5 5 3', '3 5 14 3'), /a.vtk:10: VTK's cell type 14, a pyramid, is not supported/],
    [SQUARE.replace('3 5 5 3', '3 5 23 3'), /a.vtk:10: expected 8 points on this quadrangle, found 3/],
    [SQUARE.replace('2 2 3\n', '2 2 4\n'), /a.vtk:11: expected a point number from 0 to 3/],
    [
      `${HEAD}ASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 1000 1000 1000\n`,
      /a.vtk:5: 1000000000 points .* the limit is/,
    ],
    [`${HEAD}ASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 400 400 400\n`, /64000000 points and no values/],
    [
      `${HEAD}ASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 400 400 400\nPOINT_DATA 64000000\n${scalars('u', 'int', '1')}`,
      /a.vtk:8: 64000000 numbers are announced/,
    ],
    [`${HEAD}ASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 2 3 1\n${POINTS}`, /do not fit its DIMENSIONS/],
    [`${SQUARE}SPLINES s float\n`, /a.vtk:15: expected a VTK keyword, found 'SPLINES'/],
  ])('is refused with its cause (%#)', (text, message) => expect(() => read(text)).toThrow(message));

  it('is read or refused, never more, when it is binary and damaged', () => {
    const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();
    const pieces = [
      `${HEAD}BINARY\nDATASET UNSTRUCTURED_GRID\nFIELD f 1\nnote 1 1 string\n`,
      Buffer.of(0xc2, 10, 10),
      '\nPOINTS 3 int\n',
      words(0, 0, 0, 10, 0, 0, 0, 13, 0),
      '\nCELLS 1 4\n',
      words(3, 0, 1, 2),
      '\nCELL_TYPES 1\n',
      words(5),
      '\nCELL_DATA 1\nSCALARS m int\nLOOKUP_TABLE default\n',
      words(32),
    ];
    const bytes = Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
    const { mesh } = read(bytes);
    expect([[...mesh.coordinates], labels(mesh)]).toEqual([[0, 0, 10, 0, 0, 13], '2:32=0']);
    const random = seeded(2);
    let refusals = 0;
    for (let run = 0; run < 3000; run++) {
      const damaged = Buffer.from(bytes).subarray(0, 4 * random() * bytes.length);
      damaged[Math.floor(random() * bytes.length)] = 256 * random() ** 2;
      try {
        read(damaged);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        refusals++;
      }
    }
    expect(refusals).toBeGreaterThan(1000);
  });
});
