/** CG's iterations for a relative residual of 1e-8, from a zero guess: `npm run bench -- solvers`. */
import { solveLinear } from '../../core/linalg/solve.js';
import { boxMesh } from '../../tests/support/meshes.js';
import { gridMesh } from '../../tests/support/shapes.js';
import { centredSquare, ellipticSystem, fresh, gradedMesh, KELLOGG, refinedBox } from '../../tests/support/systems.js';
import { printTable } from './measure.js';

const PRECONDITIONERS = ['multigrid', 'bpx', 'hb', 'ilu', 'ssor', 'diagonal'] as const;
const graded = gradedMesh(centredSquare(), 4, 140, 3);
const cases = [
  ['square', refinedBox(2, 5), 1],
  ['square', refinedBox(2, 7), 1],
  ['square', refinedBox(2, 9), 1],
  ['square', refinedBox(2, 7), 2],
  ['square', refinedBox(2, 6), 4],
  ['graded square', graded, 1],
  ['graded square, Kellogg', graded, 1, KELLOGG],
  ['graded square, Kellogg', graded, 4, KELLOGG],
  ['cube', refinedBox(3, 3), 2],
  ['cube', refinedBox(3, 5), 2],
  ['graded cube', gradedMesh(boxMesh(3), 6, 60, 3), 2],
  ['quadrangles', gridMesh('quadrangle', 300), 1],
] as const;

const rows = cases.map(([name, mesh, degree, diffusion]) => {
  const system = ellipticSystem(mesh, degree, { diffusion });
  const counts = PRECONDITIONERS.map(
    (preconditioner) => solveLinear(fresh(system), { method: 'cg', preconditioner }).iterations,
  );
  return [name, degree, system.x.length, ...counts];
});
printTable(['mesh', 'degree', 'DOFs', ...PRECONDITIONERS], rows);
