// The symmetric interior penalty method for -Laplace u = f with u = 0 on the boundary.
import { expr, Forest, integrate, norm, readMesh, Space, solve, test, trial } from 'residua';

const forest = new Forest(await readMesh(`${import.meta.dirname}/../meshes/square.amc`));
const exact = expr`sin(pi*x) * sin(pi*y)`;

function errorAfter(bisections) {
  forest.refineAll(bisections);
  const Xh = new Space(forest.mesh, 'P2d');
  const [u, v] = [trial(Xh), test(Xh)];
  const consistency = (p, q) => expr`jump(${p}) * average(dot(grad(${q}), normal))`;
  const onSides = expr`30 / h * jump(${u}) * jump(${v}) - ${consistency(u, v)} - ${consistency(v, u)}`;
  const a = integrate(expr`dot(grad(${u}), grad(${v}))`).add(integrate('sides', onSides));
  return norm(solve(a, integrate(expr`2*pi^2 * ${exact} * ${v}`)), 'L2', { minus: exact });
}

console.log('L2 order', Math.log2(errorAfter(6) / errorAfter(2)));
