// A unit source in the disc, cooled through its rim: du/dn + 2u = 0. The centre has u = 1/4 + 1/4.
import { expr, Forest, integrate, readMesh, Space, solve, test, trial } from 'residua';

function onto(points) {
  for (let i = 0; i < points.length; i += 2) {
    const radius = Math.hypot(points[i], points[i + 1]);
    points.set([points[i] / radius, points[i + 1] / radius], i);
  }
}

const forest = new Forest(await readMesh(`${import.meta.dirname}/../meshes/disc.amc`), {
  project: [{ order: 2, onto }],
});
forest.refineAll(8);
const Xh = new Space(forest.mesh, 'P2');
const [u, v] = [trial(Xh), test(Xh)];
const a = integrate(expr`dot(grad(${u}), grad(${v}))`).add(integrate('boundary', expr`2 * ${u} * ${v}`));
const uh = solve(a, integrate(v));
console.log('u at the centre', uh.at([0, 0]));
