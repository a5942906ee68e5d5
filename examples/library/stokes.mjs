// Poiseuille flow with Taylor-Hood elements. Along a channel of length 4 the pressure falls by 32.
import { blockForm, expr, Forest, integrate, readMesh, Space, solve, test, trial } from 'residua';

const forest = new Forest(await readMesh(`${import.meta.dirname}/../meshes/beam.amc`));
forest.refineAll(6);
const Xh = new Space(forest.mesh, 'P2', 'vector');
const Qh = new Space(forest.mesh, 'P1');
const [u, v, q] = [trial(Xh), test(Xh), test(Qh)];
const a = integrate(expr`ddot(grad(${u}), grad(${v}))`);
const b = integrate(expr`-div(${u}) * ${q}`);
const system = blockForm([
  [a, b.transpose()],
  [b, 0],
]);
const [, ph] = solve(system, [0, 0], { dirichlet: [{ boundary: '[4*y*(1 - y), 0]' }] });
console.log('pressure drop', ph.at([0, 0.5]) - ph.at([4, 0.5]));
