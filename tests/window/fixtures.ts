import { copyFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BranchWriter, writeField, writeMesh } from '../../core/formats/index.js';
import { projectPath } from '../support/paths.js';
import { cornerFunction, fieldOf, gradedCorner, gridMesh, withBoundaries } from '../support/shapes.js';

export const CORNER = `% A comment that has to survive.
macro file name:      corner.amc
polynomial degree:    1    % and so has this one
let r:                sqrt(x^2 + y^2)
let phi:              if(y < 0, atan2(y, x) + 2*pi, atan2(y, x))
exact solution:       r^(2/3) * sin(2*phi/3)
adapt->strategy:      doerfler
adapt->tolerance:     0.3
`;

/** Writes the files that the flows open, and gives the path of one by its name. */
export async function writeFixtures(parent: string): Promise<(name: string) => string> {
  const path = (name: string) => join(parent, 'données d’essai', name);
  mkdirSync(path('elsewhere'), { recursive: true });
  const square = gridMesh('triangle', 4);
  const sides = (x: number) => (x === 0 ? 'inlet' : x === 1 ? 'outlet' : 'walls');
  await writeMesh(path('channel.msh'), withBoundaries(square, sides));
  await writeMesh(path('rod.geo.gz'), gridMesh('edge', 4));
  await writeMesh(path('block.amc'), gridMesh('tetrahedron', 2));
  copyFileSync(projectPath('examples', 'meshes', 'lshape.amc'), path('corner.amc'));
  await writeField(
    path('bowl.field'),
    fieldOf(withBoundaries(square, sides), 'P2', (x, y) => x * x + y * y + 0.01),
  );
  await writeField(
    path('swirl.field.gz'),
    fieldOf(square, 'P1', (x, y) => [0.5 - y, 2 * (x - 0.5)], 'vector'),
  );
  await writeField(
    path('ball.field'),
    fieldOf(gridMesh('tetrahedron', 3), 'P2', (x, y, z) => x * x + y * y + z * z),
  );
  await writeField(path('deep.field'), fieldOf(gradedCorner(44), 'P2', cornerFunction));
  await writeField(
    path('orphan.field'),
    fieldOf(square, 'P1', (x) => x),
    { meshName: 'stray' },
  );
  renameSync(path('stray.geo'), path('elsewhere/stray.geo'));
  const branch = new BranchWriter(path('rising.branch'));
  for (const t of [1, 2, 3, 4]) await branch.append(t, { u: fieldOf(square, 'P1', (x) => t * x) });
  writeFileSync(path('corner.dat'), CORNER);
  writeFileSync(path('meshless.dat'), 'macro file name: gone.amc\n');
  writeFileSync(
    path('broken.amc'),
    'DIM: 2\nDIM_OF_WORLD: 2\nnumber of vertices: 3\nnumber of elements: 1\nvertex coordinates:\n0 0\n1 x\n',
  );
  return path;
}
