// The adaptive loop on the L-shape with a program's own form, estimator and marker.
import { adapt, expr, integrate, norm, project, readMesh, Space, solve, test, trial } from 'residua';

const exact = expr`(x^2 + y^2)^(1/3) * sin(2/3 * if(y < 0, atan2(y, x) + 2*pi, atan2(y, x)))`;
const history = [];

const last = adapt(await readMesh(`${import.meta.dirname}/../meshes/lshape.amc`), {
  tolerance: 0.01,
  solve(mesh) {
    const Xh = new Space(mesh, 'P1');
    const [u, v] = [trial(Xh), test(Xh)];
    const a = integrate(expr`dot(grad(${u}), grad(${v}))`);
    return solve(a, integrate(expr`0 * ${v}`), { dirichlet: { boundary: exact } });
  },
  // Zienkiewicz and Zhu: the distance of the gradient from a continuous one, cell by cell.
  estimate(uh) {
    const { mesh } = uh.space;
    const gap = expr`grad(${uh}) - ${project(new Space(mesh, 'P1', 'vector'), expr`grad(${uh})`)}`;
    return integrate(expr`dot(${gap}, ${gap}) * ${test(new Space(mesh, 'P0'))}`, { order: 2 });
  },
  // Bisect twice wherever the squared indicator is above the mean.
  mark: ({ indicators, estimate }) =>
    Int8Array.from(indicators, (e) => (e * indicators.length > estimate ** 2 ? 2 : 0)),
  onStep: ({ dofs, solution }) => history.push({ dofs, error: norm(solution, 'H1', { minus: exact }) }),
});

const [before, after] = [history.at(-5), history.at(-1)];
console.log(last.message);
console.log('rate in DOFs', Math.log(after.error / before.error) / Math.log(after.dofs / before.dofs));
