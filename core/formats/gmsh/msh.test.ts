import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { folderWith, partsByPlace, sampleMesh } from '../../../tests/support/formats.js';
import { boxMesh, glued, scrambled, seeded, unitShifts } from '../../../tests/support/meshes.js';
import type { Field } from '../../fem/field.js';
import { Space } from '../../fem/space.js';
import type { Mesh } from '../../mesh/mesh.js';
import { readField, readMesh, writeMesh } from '../index.js';
import { parseMsh, parseMshFields } from './msh-read.js';
import { formatMsh } from './msh-write.js';

const section = (name: string, ...lines: (string | number)[]) => `$${name}\n${lines.join('\n')}\n$End${name}\n`;
const numbered = (name: string, rows: string[]) =>
  section(name, rows.length, ...rows.map((row, i) => `${i + 1} ${row}`));
const msh = (nodes: string[], elements: string[], ...more: string[]) =>
  [section('MeshFormat', '2.2 0 8'), numbered('Nodes', nodes), numbered('Elements', elements), ...more].join('');
const view = (kind: string, names: string[], step: number, rows: string[]) =>
  section(kind, names.length, ...names.map((name) => `"${name}"`), '1\n0\n3', step, 1, rows.length, ...rows);
const textOf = (mesh: Mesh) => [...formatMsh(mesh)].join('');

function read(text: string): { mesh: Mesh; said: string[] } {
  const said: string[] = [];
  return { mesh: parseMsh(Buffer.from(text), 'a.msh', 'a', (message) => said.push(message)), said };
}

const fieldOf = (text: string, warn = expect.unreachable as (message: string) => void) =>
  parseMshFields(Buffer.from(text), 'a.msh', 'a', warn).get('u') as Field;

const line = (...more: string[]) =>
  msh(['0 0 0', '1 0 0', '3 0 0', '4 0 0'], ['1 0 1 2', '1 0 2 3', '1 0 3 4'], ...more);
const RING = section('Periodic', 1, '0 2 1', 1, '4 1');

describe('$Periodic', () => {
  it.each(['', 'Affine 1 0 0 4 0 1 0 0 0 0 1 0 0 0 0 1\n', 'Affine 1 0 0 -4 0 1 0 0 0 0 1 0 0 0 0 1\n'])(
    'joins the ends of a line: %s',
    (affine) => {
      const { mesh, said } = read(line(RING.replace('1\n4 1', `${affine}1\n4 1`)));
      expect([said, new Space(mesh, 'P1').size, [...(mesh.gluing?.transformations?.[0] ?? [])]]).toEqual([
        [],
        3,
        [1, 4],
      ]);
    },
  );

  it('is completed from the points, where Gmsh 2 lists no node or only those inside a curve', () => {
    const nodes = ['0 0 0', '2 0 0', '2 2 0', '0 2 0', '1 0 0', '1 2 0', '1 1 0'];
    const triangles = ['1 5', '5 2', '2 3', '3 6', '6 4', '4 1'].map((edge) => `2 0 ${edge} 7`);
    const links = ['0 2 1\n1\n2 1', '0 3 4\n1\n3 4', '0 4 1\n1\n4 1', '1 2 4\n0', '1 3 1\n1\n6 5'];
    const { mesh, said } = read(msh(nodes, triangles, section('Periodic', 5, ...links)));
    expect([said, mesh.domain('boundary').members.length, mesh.gluing?.transformations?.length]).toEqual([[], 0, 2]);
  });

  it.each([
    [RING.replace('4 1', '4 one'), /a.msh:\d+: \$Periodic is ignored.*found 'one'/],
    [RING.replace('4 1', '3 1'), /a.msh:19: .* point 2 to 1 has sides with no partner/],
    [RING.replace('4 1', '9 1'), /one of the two is not in the mesh/],
  ])('gets a warning if it is faulty, and the mesh opens (%#)', (links, warning) => {
    const { mesh, said } = read(line(links));
    expect([mesh.cellCount, mesh.gluing, said]).toEqual([3, undefined, [expect.stringMatching(warning)]]);
  });

  it('is written so that exactly the same walls are glued again, in any unit of length', () => {
    const walls = ({ gluing }: Mesh) => Array.from(gluing?.sides ?? []).join();
    const property = fc.property(
      fc.integer({ min: 1, max: 3 }),
      fc.nat(),
      fc.boolean(),
      fc.integer({ min: -20, max: 20 }),
      (d, seed, all, power) => {
        const random = seeded(seed);
        const whole = glued(scrambled(boxMesh(d, 3), random), ...unitShifts(d).slice(seed % d));
        const { sides = new Int32Array(), vertices = sides } = whole.gluing ?? {};
        const kept = Array.from(sides, (_, i) => all || i === 0 || random() < 0.7);
        const gluing = {
          sides: sides.filter((_, i) => kept[i >> 1]),
          vertices: vertices.filter((_, i) => kept[Math.floor(i / (2 * d))]),
        };
        const mesh = whole.with({ gluing, coordinates: whole.coordinates.map((x) => x * 10 ** power) });
        const back = read(textOf(mesh));
        expect([back.said, walls(back.mesh)]).toEqual([[], walls(mesh)]);
        expect(back.mesh.gluing?.vertices).toEqual(gluing.vertices);
      },
    );
    fc.assert(property, { seed: 5, numRuns: 40 });
  });

  it('glues a view only if its values are periodic', () => {
    const text = (last: number) => line(RING, view('NodeData', ['u'], 0, ['1 5', '2 6', '3 7', `4 ${last}`]));
    expect([...fieldOf(text(5)).values]).toEqual([5, 6, 7]);
    const warn = vi.fn();
    expect([...fieldOf(text(8), warn).values]).toEqual([5, 6, 7, 8]);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/'u' is not periodic/)]]);
  });
});

describe('a view', () => {
  it('is put together from the partitions of its last step', () => {
    const part = (step: number, rows: string[]) => view('NodeData', ['u'], step, rows);
    const parts = [part(0, ['1 9', '2 9']), part(1, ['1 1', '2 2']), part(0, ['3 9', '4 9']), part(1, ['3 3', '4 4'])];
    expect([...fieldOf(line(...parts)).values]).toEqual([1, 2, 3, 4]);
  });

  const CORNERS = ['0 0 0', '1 0 0', '0 1 0', '0 0 1'];
  const monomials = (family: number, ...exponents: string[]) => {
    const rows = exponents.map((_, i) => exponents.map((_row, j) => Number(i === j)).join(' '));
    const { length } = rows;
    return section(
      'InterpolationScheme',
      '"S"',
      1,
      family,
      2,
      `${length} ${length}`,
      ...rows,
      `${length} 3`,
      ...exponents,
    );
  };

  it('follows its interpolation scheme', () => {
    const values = view('ElementNodeData', ['u', 'S'], 0, ['1 4 1 2 3 4']);
    const solid = fieldOf(msh(CORNERS, ['4 0 1 2 3 4'], monomials(5, '0 0 0', '1 0 0', '0 1 1', '0 0 3'), values));
    expect(solid.at([0.4, 0.1, 0.2])).toBeCloseTo(1 + 2 * 0.4 + 3 * 0.02 + 4 * 0.008, 13);
    const square = msh(
      ['0 0 0', '1 0 0', '1 1 0', '0 1 0'],
      ['3 0 1 2 3 4'],
      values,
      monomials(4, '0 0 0', '1 0 0', '0 1 0', '2 2 0'),
    );
    // Gmsh's own square runs from -1 to 1.
    expect(fieldOf(square).at([0.75, 0.1])).toBeCloseTo(1 + 2 * 0.5 - 3 * 0.8 + 4 * 0.16, 13);
  });

  it('is refused without the scheme that it needs', () => {
    const text = msh(CORNERS, ['4 0 1 2 3 4'], view('ElementNodeData', ['u', 'S'], 0, [`1 10${' 0'.repeat(10)}`]));
    expect(() => fieldOf(text)).toThrow(/needs the \$InterpolationScheme 'S'/);
  });

  it('may lie on quadrangles of eight nodes', () => {
    const points = [
      [0, 0],
      [2, 0],
      [2, 2],
      [0, 2],
      [1, 0],
      [2, 1],
      [1, 2],
      [0, 1],
    ];
    const u = ([x, y]: number[]) => x * x * y + y * y;
    const nodal = view(
      'NodeData',
      ['u'],
      0,
      points.map((point, i) => `${i + 1} ${u(point)}`),
    );
    for (const values of [nodal, view('ElementNodeData', ['u'], 0, [`1 8 ${points.map(u).join(' ')}`])]) {
      const field = fieldOf(
        msh(
          points.map((point) => `${point.join(' ')} 0`),
          ['16 0 1 2 3 4 5 6 7 8'],
          values,
        ),
      );
      expect(field.at([0.7, 1.2])).toBeCloseTo(u([0.7, 1.2]), 13);
    }
  });
});

describe('numbers that nobody chose', () => {
  const plain = read(msh(['0 0 0', '1 0 0', '0 1 0'], ['1 2 0 1 1 2', '1 2 0 2 2 3', '2 2 0 1 1 2 3'])).mesh;
  const labels = ({ parts }: Mesh) => parts.map(({ name, tag, ungrouped }) => `${name} ${tag} ${ungrouped}`).sort();

  it('stay so in a written .msh, alone or beside groups', () => {
    const mixed = plain.with({
      parts: [...plain.parts, { name: 'steel', tag: 1, dimension: 2, members: Int32Array.of(0) }],
    });
    expect(labels(plain)).toEqual(['1 1 true', '2 2 true']);
    for (const mesh of [plain, mixed]) {
      const back = read(textOf(mesh)).mesh;
      expect([labels(back), partsByPlace(back)]).toEqual([labels(mesh), partsByPlace(mesh)]);
    }
  });

  it.each(['.amc', '.geo', '.msh'])('do not become the Dirichlet type 1 in %s', async (suffix) => {
    const path = join(folderWith(), `a${suffix}`);
    for (const mesh of suffix === '.amc' ? [plain] : [plain, sampleMesh(['triangle'], 1)]) {
      await writeMesh(path, mesh);
      expect((await readMesh(path)).parts.filter(({ tag, ungrouped }) => tag === 1 && !ungrouped)).toEqual([]);
    }
  });
});

describe('the library', () => {
  it('sends warnings to standard error unless the caller takes them', async () => {
    const text = line(RING, view('NodeData', ['u'], 0, ['1 5', '2 6', '3 7', '4 8']));
    const folder = folderWith({ 'u.msh': text, 'a.msh': line(RING.replace('4 1', '3 1')) });
    const printed = vi.spyOn(console, 'warn').mockImplementation(() => {});
    await readMesh(join(folder, 'a.msh'), { warn: () => {} });
    await readMesh(join(folder, 'a.msh'));
    await readField(join(folder, 'u.msh'));
    expect(printed.mock.calls.flat()).toEqual([
      expect.stringMatching(/no partner/),
      expect.stringMatching(/not periodic/),
    ]);
    printed.mockRestore();
  });
});
