import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readMesh } from '../../core/formats/index.js';
import { solveLinear } from '../../core/linalg/solve.js';
import { runProgram } from '../support/cli.js';
import { describeNeeding, program } from '../support/needs.js';
import { scratchFolder } from '../support/paths.js';
import { ellipticSystem, relativeResidual } from '../support/systems.js';

const NOTCHED_DISC = `SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Rectangle(2) = {0, 0, 0, 2, 2};
BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;} Mesh.MeshSizeMax = 0.005;\n`;

describeNeeding('multigrid on a mesh from Gmsh', [program('gmsh')], () => {
  it('needs at most 25 iterations on 200,000 triangles that were never bisected', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'disc.geo'), NOTCHED_DISC);
    expect((await runProgram('gmsh', ['-2', 'disc.geo'], { cwd: folder, env: { HOME: folder } })).status).toBe(0);
    const mesh = await readMesh(join(folder, 'disc.msh'));
    expect(mesh.cellCount).toBeGreaterThan(200_000);
    for (const degree of [1, 2]) {
      const system = ellipticSystem(mesh, degree);
      expect(solveLinear(system, { method: 'cg' }).iterations).toBeLessThanOrEqual(25);
      expect(relativeResidual(system)).toBeLessThan(1e-8);
    }
  });
});
