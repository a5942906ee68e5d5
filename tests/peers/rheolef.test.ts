import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import type { Field } from '../../core/fem/field.js';
import { integrate } from '../../core/fem/integrate.js';
import { BranchWriter, readField, writeField } from '../../core/formats/index.js';
import { residua, runProgram } from '../support/cli.js';
import { CELL_MIXES, expectSameField, folderWith, sampleField, sampleMesh } from '../support/formats.js';
import { describeNeeding, program } from '../support/needs.js';

/** Runs one of Rheolef's commands and reads the field that it prints. */
async function rheolef(folder: string, command: string, args: string[], input?: string): Promise<Field> {
  const { stdout, stderr, status } = await runProgram(command, args, { cwd: folder, input });
  expect(status, stderr).toBe(0);
  writeFileSync(join(folder, 'answer.field'), stdout);
  return readField(join(folder, 'answer.field'));
}

/** Rheolef's `field` leaves continuous data alone, so its `branch` does the projecting. */
async function projectedByRheolef(field: Field, approximation: string): Promise<Field> {
  const folder = folderWith();
  await writeField(join(folder, 'u.field'), field);
  const input = `branch\n1 1 -1\nt u\n#t 0\n#u\n${readFileSync(join(folder, 'u.field'), 'utf8')}`;
  return rheolef(folder, 'branch', ['-', '-proj', approximation, '-branch'], input);
}

describeNeeding('Rheolef', [program('field', 'rheolef'), program('branch', 'rheolef')], () => {
  const mixes = CELL_MIXES.map((kinds) => ({ kinds }));

  it.each(mixes)('finds our integrals on $kinds', async ({ kinds }) => {
    const field = sampleField(sampleMesh(kinds, 3), 'P3');
    const means = await projectedByRheolef(field, 'P0');
    expect(means.space.approximation).toBe('P0');
    for (const name of ['west', undefined]) {
      const over = (u: Field) => integrate(name ? u.space.mesh.domain(name) : u.space.mesh, u, { order: 8 });
      expect(over(means)).toBeCloseTo(over(field), 10);
    }
  });

  it.each(mixes)('puts every value of a curved P3 field at our node on $kinds', async ({ kinds }) => {
    const field = sampleField(sampleMesh(kinds, 5, 2), 'P3');
    expectSameField(await projectedByRheolef(field, 'P3d'), field, 1e-8);
  });

  it.each(mixes.slice(1))('finds our domains on $kinds', async ({ kinds }) => {
    const folder = folderWith();
    const mesh = sampleMesh(kinds, 8);
    await writeField(join(folder, 'u.field'), sampleField(mesh, 'P3', 'vector'));
    for (const name of ['boundary', 'right']) {
      const part = await rheolef(folder, 'field', ['u.field', '-domain', name, '-text']);
      expect(part.space.mesh.cellCount).toBe(mesh.domain(name).members.length);
      expectSameField(part, sampleField(part.space.mesh, 'P3', 'vector'));
    }
  });

  it.each(['P1', 'P2'])('reads %s on a mesh that had a vertex to spare', async (approximation) => {
    const tidy = sampleMesh(['triangle'], 2);
    const field = sampleField(
      tidy.with({ coordinates: Float64Array.from([...tidy.coordinates, 9, 9]) }),
      approximation,
    );
    const back = await projectedByRheolef(field, 'P2d');
    expect(back.space.mesh.vertexCount).toBe(tidy.vertexCount);
    expectSameField(back, field, 1e-8);
  });

  it('reads the mesh of a cut and of a level set', async () => {
    const cwd = folderWith();
    await writeField(join(cwd, 'u.field'), sampleField(sampleMesh(['tetrahedron'], 1), 'P1'));
    const cut = await residua(['field', 'u', '-cut', '-normal', '1', '2', '3', '-text'], { cwd });
    writeFileSync(join(cwd, 'cut.field'), cut.stdout);
    expectSameField(await rheolef(cwd, 'field', ['cut.field', '-text']), await readField(join(cwd, 'cut.field')));
    const level = await residua(['field', 'u', '-iso', '-text'], { cwd });
    const { stdout } = await runProgram('geo', ['-', '-size'], { cwd, input: level.stdout });
    expect(/\d+/.exec(stdout)?.[0] ?? 'none').toBe(/triangles (\d+)/.exec(level.stdout)?.[1]);
  });

  it('reads our axisymmetric tensors', async () => {
    const folder = folderWith();
    const mesh = sampleMesh(['triangle'], 2).with({ coordinateSystem: 'rz' });
    await writeField(join(folder, 'u.field'), sampleField(mesh, 'P2', 'tensor'));
    const hoop = await rheolef(folder, 'field', ['u.field', '-comp', '22', '-text']);
    expect(hoop.space.mesh.coordinateSystem).toBe('rz');
    expectSameField(
      hoop,
      sampleField(mesh, 'P2', 'scalar', ([x, y]) => [Math.sin(4 * x + 2 * y) + 4 * y]),
    );
  });

  it.each(['run.branch', 'run.branch.gz'])('reads %s, whose mesh changes', async (name) => {
    const folder = folderWith();
    const writer = new BranchWriter(join(folder, name));
    const fields = [1, 2, 3].map((seed) => sampleField(sampleMesh(['triangle'], seed), 'P3'));
    for (const [step, u] of fields.entries()) await writer.append(step / 10, { u });
    expectSameField(await rheolef(folder, 'branch', [name, '-extract', '2', '-branch']), fields[2]);
  });
});
