import { expect, it } from 'vitest';
import { gridMesh } from '../../tests/support/shapes.js';
import { expr, test, trial } from './expression.js';
import { blockForm } from './form.js';
import { integrate } from './integrate.js';
import { norm } from './norms.js';
import { solve } from './solve.js';
import { Space } from './space.js';

function laplacian(kind, n = 6) {
  const space = new Space(gridMesh(kind, n), 'P2');
  const [u, v] = [trial(space), test(space)];
  return { space, u, v, a: integrate(expr`dot(grad(${u}), grad(${v}))`) };
}

const exact = expr`x^2 - 3*x*y + z^2`;

it.each(['triangle', 'quadrangle', 'prism', 'hexahedron'])(
  'finds a quadratic on cells of kind %s by multigrid CG',
  (kind) => {
    const { a, v } = laplacian(kind, 4);
    const reports = [];
    const uh = solve(a, integrate(expr`-div(grad(${exact})) * ${v}`), {
      dirichlet: { boundary: exact },
      onReport: (r) => reports.push(r),
    });
    expect(norm(uh, 'H1', { minus: exact })).toBeLessThan(1e-9);
    expect(reports).toMatchObject([{ method: 'cg', preconditioner: 'multigrid' }]);
  },
);

it.each([
  ['unsymmetric', (w) => expr`dot([40, 10], grad(${w}))`],
  ['indefinite', (w) => expr`-300 * ${w}`],
])('solves an %s problem', (_, lower) => {
  const { a, u, v } = laplacian('triangle', 24);
  const l = integrate(expr`(${lower(exact)} - 2) * ${v}`);
  const uh = solve(a.add(integrate(expr`${lower(u)} * ${v}`)), l, { dirichlet: { boundary: exact } });
  expect(norm(uh, 'H1', { minus: exact })).toBeLessThan(1e-7);
});

it('gives a pure Neumann solution the mean 0, and refuses a load that allows none', () => {
  const { a, u, v } = laplacian('triangle');
  const uh = solve(a, integrate('boundary', expr`normal[0] * ${v}`));
  expect(norm(uh, 'L2', { minus: 'x - 0.5' })).toBeLessThan(1e-10);
  const drift = a.add(integrate(expr`grad(${u})[0] * ${v}`));
  for (const form of [a, drift]) expect(() => solve(form, integrate(v))).toThrow(/Is a Dirichlet condition missing/);
});

it('imposes boundary values by a Lagrange multiplier', () => {
  const { a, u, v, space } = laplacian('triangle');
  const mu = test(new Space(space.mesh.domain('boundary'), 'P2'));
  const b = integrate('boundary', expr`${u} * ${mu}`);
  const [uh] = solve(
    blockForm([
      [a, b.transpose()],
      [b, 0],
    ]),
    [integrate(expr`-2 * ${v}`), integrate(expr`${exact} * ${mu}`)],
  );
  expect(norm(uh, 'H1', { minus: exact })).toBeLessThan(1e-9);
});

it('never returns what is not a solution', () => {
  const { a, v } = laplacian('triangle');
  const dirichlet = { boundary: 0 };
  expect(() => solve(a, integrate(expr`log(-x) * ${v}`), { dirichlet })).toThrow(/the load is not finite/);
  expect(() => solve(a, integrate(v), { dirichlet, method: 'cg', preconditioner: 'none', maxIterations: 2 })).toThrow(
    /did not converge/,
  );
  expect(() => solve(a, integrate(laplacian('triangle').v), { dirichlet })).toThrow(/another mesh/);
  expect(() => solve(a, integrate(v), { dirichelt: dirichlet })).toThrow(
    /unknown option "dirichelt"; did you mean "dirichlet"/,
  );
});
