// -Laplace u = f on the unit square with u = 0 on its boundary.
import { expr, Forest, integrate, norm, readMesh, Space, solve, test, trial } from 'residua';

const forest = new Forest(await readMesh(`${import.meta.dirname}/../meshes/square.amc`));
forest.refineAll(10);
const Xh = new Space(forest.mesh, 'P2');
const [u, v] = [trial(Xh), test(Xh)];
const exact = expr`sin(pi*x) * sin(pi*y)`;
const a = integrate(expr`dot(grad(${u}), grad(${v}))`);
const l = integrate(expr`2*pi^2 * ${exact} * ${v}`);
const uh = solve(a, l, { dirichlet: { boundary: 0 } });
console.log('L2 error', norm(uh, 'L2', { minus: exact }));
