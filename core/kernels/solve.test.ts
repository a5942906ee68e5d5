import { afterEach, describe, expect, it } from 'vitest';
import { boxMesh, glued, unitShifts } from '../../tests/support/meshes.js';
import { gridMesh } from '../../tests/support/shapes.js';
import {
  elasticSystem,
  ellipticSystem,
  floating,
  fresh,
  gradedMesh,
  length,
  refinedBox,
  relativeResidual,
  stokesSystem,
} from '../../tests/support/systems.js';
import { type LinearSystem, type SolverOptions, solveLinear } from '../linalg/solve.js';
import { multiply } from '../linalg/sparse.js';
import { Forest } from '../mesh/forest/forest.js';
import { configure } from './kernels.js';
import { METHODS, PRECONDITIONERS } from './solve-task.js';

afterEach(() => configure({ backend: 'native', threads: 2 }));

/** Solves on the addon and on the twin, checks both against the system and each other, and gives their counts. */
function solveTwice(system: LinearSystem, options: SolverOptions = {}): number[] {
  const runs = (['native', 'js'] as const).map((backend) => {
    configure({ backend });
    const own = fresh(system);
    const report = solveLinear(own, { relativeTolerance: 1e-9, ...options });
    expect(relativeResidual(own)).toBeLessThan(1.00001e-9);
    expect(Math.abs(report.relativeResidual - relativeResidual(own))).toBeLessThan(1e-15);
    return { x: own.x, report };
  });
  // A residual says less about a pressure than about the other unknowns.
  const share = system.saddle ? 2e-7 : 2e-9;
  expect(length(runs[0].x.map((value, i) => value - runs[1].x[i]))).toBeLessThan(share * length(runs[0].x));
  expect(runs[0].report.method).toBe(runs[1].report.method);
  return runs.map(({ report }) => report.iterations);
}

describe('the addon and its twin', () => {
  const mesh = refinedBox(2, 3);
  const lifted = (system: LinearSystem): LinearSystem => ({
    ...system,
    x: system.x.map((_, i) => (system.fixed?.[i] ? Math.sin(i) / 100 : 0)),
  });
  const symmetric = lifted(ellipticSystem(mesh, 2));
  const convective = lifted(ellipticSystem(mesh, 2, { convection: '[10, 5]' }));

  it.each(METHODS)('take the same steps in %s with each preconditioner', (method) => {
    const systems = ['cg', 'minres', 'symmlq'].includes(method) ? [symmetric] : [symmetric, convective];
    for (const system of systems) {
      for (const preconditioner of PRECONDITIONERS) {
        const options = { method, preconditioner, iluLevel: 1, ssorOmega: 1.2, ssorIterations: 2 };
        const [native, twin] = solveTwice(system, options);
        const slack = preconditioner === 'multigrid' ? 2 : 1 + twin / 20;
        expect(Math.abs(native - twin), `${preconditioner}: ${native} and ${twin}`).toBeLessThanOrEqual(slack);
      }
    }
  });

  const torus = (): LinearSystem => {
    const forest = new Forest(glued(boxMesh(2, 2), ...unitShifts(2)));
    forest.refineAll(6);
    return floating(ellipticSystem(forest.mesh, 2));
  };
  const cases: [string, () => LinearSystem, number][] = [
    ['a graded mesh', () => ellipticSystem(gradedMesh(boxMesh(2), 4, 40, 2), 2), 11],
    ['tetrahedra', () => ellipticSystem(refinedBox(3, 2), 2), 12],
    ['a curve', () => ellipticSystem(refinedBox(1, 8), 3), 1],
    ['quadrangles', () => ellipticSystem(gridMesh('quadrangle', 20), 2), 11],
    ['prisms', () => ellipticSystem(gridMesh('prism', 6), 1), 9],
    [
      'unused vertices',
      () =>
        ellipticSystem(
          gridMesh('triangle', 24, (x, y) => x < 0.5 || y < 0.5),
          1,
        ),
      11,
    ],
    ['a pure Neumann problem', () => floating(ellipticSystem(refinedBox(2, 4), 2)), 12],
    ['a periodic problem', torus, 12],
    ['elasticity', () => elasticSystem(gridMesh('triangle', 12), 2), 25],
    ['Stokes', () => stokesSystem(mesh), 34],
    ['quasi-Stokes with an outlet', () => stokesSystem(mesh, { reaction: 1000, outlet: true }), 31],
    ['strong convection', () => ellipticSystem(refinedBox(2, 5), 1, { convection: '[200, 100]' }), 42],
    ['a matrix without spaces', () => ({ ...ellipticSystem(refinedBox(2, 5), 1), spaces: undefined }), 14],
  ];
  it.each(cases)('agree on %s, by multigrid and directly', (_, make, most) => {
    const system = make();
    expect(Math.max(...solveTwice(system))).toBeLessThanOrEqual(most);
    expect(Math.max(...solveTwice(system, { method: 'direct' }))).toBe(1);
  });

  it('agree on the product', () => {
    const x = convective.rhs.map((_, i) => Math.cos(i));
    const native = multiply(convective.matrix, x);
    configure({ backend: 'js' });
    expect(length(multiply(convective.matrix, x).map((value, i) => value - native[i]))).toBeLessThan(
      1e-15 * length(native),
    );
  });
});

it.each([
  ['bisection levels', () => ellipticSystem(refinedBox(2, 6), 2)],
  ['aggregates', () => elasticSystem(gridMesh('quadrangle', 70), 1)],
  ['convection', () => ellipticSystem(refinedBox(3, 4), 1, { convection: '[50, 0, 20]' })],
])('gives the same bits on any number of threads, with %s', (_, make) => {
  const system = make();
  const [first, ...others] = [1, 2, 5].map((threads) => {
    configure({ threads });
    const own = fresh(system);
    solveLinear(own);
    return Buffer.from(own.x.buffer);
  });
  for (const other of others) expect(other.equals(first)).toBe(true);
});
