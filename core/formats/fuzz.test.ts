import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fieldText, folderWith, SQUARE_GEO, sampleField, sampleMesh } from '../../tests/support/formats.js';
import { InputError } from '../base/errors.js';
import { Space } from '../fem/space.js';
import type { Mesh } from '../mesh/mesh.js';
import { submesh } from '../mesh/submesh.js';
import { formatMsh } from './gmsh/msh-write.js';
import { readBranch, readFields, readMesh } from './index.js';
import { formatGmsh } from './rheolef/exports.js';
import { formatGeo } from './rheolef/geo-write.js';
import { fileOrder } from './rheolef/node-order.js';
import { formatVtk } from './vtk/legacy-write.js';

const WORDS = [
  '0',
  '1',
  '2',
  '3',
  '7',
  '-1',
  '-0',
  '99999999',
  '4294967296',
  '1e308',
  '.5',
  'nan',
  'p2',
  'q',
  'T',
  '#t',
  'field',
  'domain',
  '\n',
  '\0',
  '',
];

/** The text with a few words replaced, repeated or dropped, and perhaps cut short. */
function damaged(text: string): fc.Arbitrary<string> {
  const words = text.split(/(\s+)/);
  const place = fc.noBias(fc.nat(words.length >> 1)).map((i) => 2 * i);
  const edit = fc.tuple(
    place,
    fc.oneof(
      fc.constantFrom(...WORDS),
      place.map((i) => words[i] ?? ''),
    ),
  );
  return fc
    .tuple(fc.array(edit, { minLength: 1, maxLength: 2 }), fc.noBias(fc.nat(8 * text.length)))
    .map(([edits, end]) => {
      return Object.assign([...words], Object.fromEntries(edits))
        .join('')
        .slice(0, end);
    });
}

/** What is accepted must be safe to use. */
function use(mesh: Mesh): void {
  const inRange = (list: Int32Array, count: number) => list.every((i) => i >= 0 && i < count);
  expect(mesh.coordinates.every(Number.isFinite)).toBe(true);
  expect(mesh.blocks.every(({ vertices }) => inRange(vertices, mesh.vertexCount))).toBe(true);
  const { cellNodes, coordinates } = mesh.geometry;
  expect(
    mesh.worldDimension === 0 || cellNodes.every((nodes) => inRange(nodes, coordinates.length / mesh.worldDimension)),
  ).toBe(true);
  for (const own of [mesh, ...mesh.parts.map(({ name }) => submesh(mesh.domain(name)))]) {
    const space = new Space(own, 'P3');
    expect(new Set(fileOrder(space).filter((node) => node >= 0)).size).toBe(space.nodeCount);
  }
}

const readers = {
  mesh: async (path: string) => use(await readMesh(path, { warn: () => {} })),
  fields: async (path: string) => {
    for (const field of Object.values(await readFields(path, { warn: () => {} }))) use(field.space.mesh);
  },
  branch: async (path: string) => {
    for await (const { fields } of readBranch(path, { warn: () => {} }))
      for (const field of Object.values(fields)) use(field.space.mesh);
  },
};

describe('a damaged file is read or refused, never more', () => {
  const [solid, plane] = [sampleMesh(['hexahedron', 'prism'], 1), sampleMesh(['quadrangle', 'triangle'], 1, 2)];
  const field = sampleField(plane, 'P2d');
  const vector = `mfield\n1 2\n#u0\n${fieldText('P0', [1, 2])}#u1\n${fieldText('P0', [3, 4])}`;
  const product = 'field\n2\nheader\nconstitution P0(square)*P1(square[top])\nsize 4\nend header\n1 2 3 4\n';
  it.each<[string, keyof typeof readers, Iterable<string>]>([
    ['square.geo', 'mesh', SQUARE_GEO],
    ['solid.geo', 'mesh', formatGeo(solid)],
    ['curved.geo', 'mesh', formatGeo(plane)],
    [
      'old.geo',
      'mesh',
      'mesh\n3 2 4 2 5\ncoordinate_system rz\n0 0\n1 0\n1 1\n0 1\nt 0 1 2\nt 0 2 3\n0 1\n1 2\n2 0\n2 3\n3 0\ndomain\na\n1 1 1\n2 3\n',
    ],
    ['solid.msh', 'mesh', formatMsh(solid)],
    ['view.msh', 'fields', formatMsh(plane, { name: 'u', field })],
    ['old.msh', 'fields', formatGmsh(field, String)],
    ['u.vtk', 'fields', formatVtk(plane, { fields: { field, other: sampleField(plane, 'P0', 5) } })],
    ['u.field', 'fields', `#u\n${vector}#p\n${product}`],
    ['u.branch', 'branch', `branch\n1 2 2\nt u p\n${`#t 0.5\n#u\n${vector}#p\n${product}`.repeat(2)}`],
  ])('%s', async (name, reader, pieces) => {
    const path = join(folderWith(), `damaged-${name}`);
    const text = [...pieces].join('');
    writeFileSync(path, text);
    await readers[reader](path);
    let refusals = 0;
    const property = fc.asyncProperty(damaged(text), async (content) => {
      writeFileSync(path, content);
      await readers[reader](path).catch((error) => {
        if (!(error instanceof InputError) || error.place.file === undefined) throw error;
        refusals++;
      });
    });
    await fc.assert(property, { seed: 11, numRuns: 150 });
    expect(refusals).toBeGreaterThan(10);
  });
});
