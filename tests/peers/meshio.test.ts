import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readField, readMesh, writeField, writeMesh } from '../../core/formats/index.js';
import { runProgram } from '../support/cli.js';
import { CELL_MIXES, expectSameField, folderWith, partsByPlace, sampleField, sampleMesh } from '../support/formats.js';
import { boxMesh, glued, unitShifts } from '../support/meshes.js';
import { describeNeeding, pythonModule } from '../support/needs.js';

/** Runs statements with each of the files as `name`, and what meshio reads from it as `mesh`. */
async function meshio(cwd: string, files: readonly string[], ...statements: string[]): Promise<void> {
  const loop = ['mesh = meshio.read(name, "gmsh" if name.endswith("msh") else None)', ...statements];
  const script = `import meshio, sys\nfor name in sys.argv[1:]:\n  ${loop.join('\n  ')}`;
  const { status, stdout, stderr } = await runProgram('/usr/bin/python3', ['-c', script, ...files], { cwd });
  expect(status, stdout + stderr).toBe(0);
}

const OLD = 'meshio.write("copy-" + name, mesh, "gmsh22", binary=False)';

describeNeeding('meshio', [pythonModule('meshio', 'python3-meshio')], () => {
  it('reads our .msh files whatever parts they have, and writes them back with the same meaning', async () => {
    const cwd = folderWith();
    const meshes = CELL_MIXES.flatMap((kinds) => {
      const mesh = sampleMesh(kinds, 2);
      const walls = mesh.parts.filter(({ dimension }) => dimension === mesh.dimension - 1);
      const unchosen = walls.map((part) => ({ ...part, name: '1', tag: 1, ungrouped: true as const }));
      return [mesh, ...[[], walls, unchosen].map((parts) => mesh.with({ parts }))];
    });
    const files = meshes.map((_, i) => `${i}.msh`);
    for (const [i, mesh] of meshes.entries()) await writeMesh(join(cwd, files[i]), mesh);
    await meshio(cwd, files, OLD);
    for (const [i, mesh] of meshes.entries()) {
      const back = await readMesh(join(cwd, `copy-${files[i]}`), { warn: expect.unreachable });
      expect([back.cellCount, partsByPlace(back)]).toEqual([mesh.cellCount, partsByPlace(mesh)]);
      expect(back.parts.some(({ ungrouped }) => ungrouped)).toBe(i % 4 === 3);
    }
  });

  it('keeps our periodic links', async () => {
    const cwd = folderWith();
    const meshes = [1, 2, 3].map((d) => glued(boxMesh(d, 3), ...unitShifts(d)));
    for (const [i, mesh] of meshes.entries()) await writeMesh(join(cwd, `${i}.msh`), mesh);
    await meshio(cwd, ['0.msh', '1.msh', '2.msh'], OLD);
    for (const [i, { gluing }] of meshes.entries()) {
      const back = await readMesh(join(cwd, `copy-${i}.msh`), { warn: expect.unreachable });
      expect(back.gluing).toEqual({
        ...gluing,
        transformations: expect.arrayContaining([...(gluing?.transformations ?? [])]),
      });
    }
  });

  it.each(['P0', 'P1', 'P2'])(
    'turns our %s field into VTK files that give it back, with its regions',
    async (approximation) => {
      const cwd = folderWith();
      const mesh = sampleMesh(['triangle'], 2);
      const field = sampleField(mesh, approximation);
      const copies = ['4.2', '5.1'].flatMap((version) => ['True', 'False'].map((binary) => [version, binary]));
      await writeField(join(cwd, 'u.msh'), field);
      const writes = copies.map(
        ([version, binary], i) => `meshio.vtk.write("${i}.vtk", mesh, "${version}", binary=${binary})`,
      );
      await meshio(cwd, ['u.msh'], 'mesh.cell_sets = {}', ...writes);
      for (const i of copies.keys()) {
        const back = await readField(join(cwd, `${i}.vtk`), { mark: 'u', warn: expect.unreachable });
        expectSameField(back, field);
        const found = Object.values(partsByPlace(back.space.mesh));
        for (const name of ['west 2', 'right 1']) expect(found).toContainEqual(partsByPlace(mesh)[name]);
      }
    },
  );
});
