// A bar in plane strain, pulled by a unit stress. It lengthens by length * (1 - nu^2) / E.
import { expr, Forest, integrate, readMesh, Space, solve, test, trial } from 'residua';

const [E, nu] = [100, 0.3];
const [lambda, mu] = [(E * nu) / ((1 + nu) * (1 - 2 * nu)), E / (2 + 2 * nu)];
const [left, right, bottom] = [1, 2, 3];

const forest = new Forest(await readMesh(`${import.meta.dirname}/../meshes/beam.amc`));
forest.refineAll(6);
const Xh = new Space(forest.mesh, 'P2', 'vector');
const [u, v] = [trial(Xh), test(Xh)];
const a = integrate(expr`${lambda} * div(${u}) * div(${v}) + 2 * ${mu} * ddot(D(${u}), D(${v}))`);
const l = integrate(right, expr`dot(normal, ${v})`);
const uh = solve(a, l, { dirichlet: { [left]: [0, null], [bottom]: [null, 0] } });
console.log('extension', uh.at([4, 0.5])[0]);
