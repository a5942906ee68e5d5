import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  CELL_MIXES,
  expectSameField,
  folderWith,
  partsByPlace,
  SQUARE_GEO,
  sampleField,
  sampleMesh,
} from '../../tests/support/formats.js';
import { Field } from '../fem/field.js';
import { Space } from '../fem/space.js';
import { submesh } from '../mesh/submesh.js';
import { parseAmc } from './amc.js';
import { BranchWriter, readBranch, readField, readMesh, writeField, writeMesh } from './index.js';

const meshes = fc
  .tuple(fc.constantFrom(...CELL_MIXES), fc.nat(), fc.integer({ min: 1, max: 3 }))
  .map(([kinds, seed, order]) => sampleMesh(kinds, seed, order));
const approximations = fc.constantFrom('P0', 'P1', 'P2', 'P3', 'P4', 'P1d', 'P2d', 'P3d');
const valuedness = fc.constantFrom('scalar', 'vector', 'tensor');
const packing = fc.constantFrom('', '.gz');
const runs = { seed: 7, numRuns: 40 };

describe('writing then reading', () => {
  it.each(['.geo', '.msh'])('gives the same mesh and parts in %s', async (suffix) => {
    const folder = folderWith();
    const property = fc.asyncProperty(meshes, packing, async (mesh, gz) => {
      const path = join(folder, `a${suffix}${gz}`);
      await writeMesh(path, mesh);
      const back = await readMesh(path);
      expect(back.geometry.order).toBe(mesh.geometry.order);
      expectSameField(new Field(new Space(back, 'P1')), new Field(new Space(mesh, 'P1')));
      expect(partsByPlace(back)).toMatchObject(partsByPlace(mesh));
    });
    await fc.assert(property, runs);
  });

  it.each(['.field', '.msh', '.vtk'])('gives the same function in %s', async (suffix) => {
    const folder = folderWith();
    const property = fc.asyncProperty(
      meshes,
      approximations,
      valuedness,
      packing,
      async (mesh, approximation, valued, gz) => {
        const field = sampleField(mesh, approximation, valued);
        const path = join(folder, `résultat 1${suffix}${gz}`);
        await writeField(path, field);
        const back = await readField(path);
        expectSameField(back, field);
        if (suffix === '.field') expect([back.space.approximation, back.space.valued]).toEqual([approximation, valued]);
      },
    );
    await fc.assert(property, runs);
  });

  it('gives the same function on a domain', async () => {
    const path = join(folderWith(), 'part.field');
    const domains = fc.constantFrom('boundary', 'west', 'right', 'internal_sides');
    const property = fc.asyncProperty(meshes, domains, approximations, async (mesh, name, approximation) => {
      const field = sampleField(submesh(mesh.domain(name)), approximation);
      await writeField(path, field);
      expectSameField(await readField(path), field);
    });
    await fc.assert(property, runs);
  });

  it('gives the same records in a branch whose mesh changes', async () => {
    const folder = folderWith();
    const steps = fc.array(fc.tuple(fc.double({ noNaN: true }), meshes, approximations), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.asyncProperty(steps, packing, async (given, gz) => {
      const writer = new BranchWriter(join(folder, `run.branch${gz}`), { key: 'time' });
      const fields = given.map(([, mesh, name]) => ({
        u: sampleField(mesh, name, 'vector'),
        p: sampleField(mesh, 'P1'),
      }));
      for (const [i, [time]] of given.entries()) await writer.append(time, fields[i]);
      let count = 0;
      for await (const record of readBranch(writer.path, { warn: expect.unreachable })) {
        expect([record.key, record.value + 0]).toEqual(['time', given[count][0] + 0]);
        expectSameField(record.fields.u, fields[count].u);
        expectSameField(record.fields.p, fields[count++].p);
      }
      expect(count).toBe(given.length);
    });
    await fc.assert(property, { ...runs, numRuns: 12 });
  });

  it('keeps every bit of a value', async () => {
    const folder = folderWith();
    const space = new Space(await readMesh(join(folder, 'square.geo')), 'P2');
    const property = fc.asyncProperty(fc.float64Array({ minLength: 9, maxLength: 9 }), async (values) => {
      await writeField(join(folder, 'u.field'), new Field(space, values));
      expect((await readField(join(folder, 'u.field'))).values.map((x) => x + 0)).toEqual(values.map((x) => x + 0));
    });
    await fc.assert(property, runs);
  });

  it('writes the rows of a .geo file back as they were', async () => {
    const text = SQUARE_GEO.replace('e 1 2', 'e 2 1').replace('t 0 2 3', 't 3 2 0').replace('0 1 3 4', '0 -1 3 4');
    const folder = folderWith({ 'turned.geo': text });
    await writeMesh(join(folder, 'copy.geo'), await readMesh(join(folder, 'turned.geo')));
    expect(readFileSync(join(folder, 'copy.geo'), 'utf8').split(/\s+/)).toEqual(['#!geo', ...text.split(/\s+/)]);
  });

  it('spares a Gmsh script that has the name of the mesh', async () => {
    const folder = folderWith({ 'model.geo': 'Point(1) = {0, 0, 0};\n' });
    const field = sampleField(sampleMesh(['triangle'], 1), 'P1');
    await writeField(join(folder, 'model.field'), field);
    expectSameField(await readField(join(folder, 'model.field')), field);
    await expect(writeMesh(join(folder, 'model.geo'), field.space.mesh)).rejects.toThrow(/Gmsh geometry script/);
    expect(readFileSync(join(folder, 'model.geo'), 'utf8')).toMatch(/^Point/);
  });

  it('writes a vector with its own number of components as a product', async () => {
    const path = join(folderWith(), 'u.field');
    const field = sampleField(sampleMesh(['triangle'], 1), 'P2', 4);
    await writeField(path, field);
    expectSameField(await readField(path), field);
  });

  it.each(['.field', '.msh', '.vtk'])('writes a periodic field unglued in %s', async (suffix) => {
    const mesh = parseAmc(
      `DIM: 1\nDIM_OF_WORLD: 1\nnumber of vertices: 4\nnumber of elements: 3\nvertex coordinates:\n0\n1\n2\n3
element vertices:\n0 1\n1 2\n2 3\nnumber of wall transformations: 1\nwall transformations:\n1 3\n0 1\n`,
      'ring.amc',
    );
    const field = sampleField(mesh, 'P2', 'scalar', ([x]) => [x * (3 - x)]);
    const path = join(folderWith(), `u${suffix}`);
    await writeField(path, field);
    const back = await readField(path);
    expect([field.space.size, back.space.size]).toEqual([6, 7]);
    expectSameField(back, field);
  });
});
