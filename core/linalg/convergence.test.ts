// Each method and preconditioner behaves as its theory says.
import { describe, expect, it } from 'vitest';
import { boxMesh } from '../../tests/support/meshes.js';
import { gridMesh } from '../../tests/support/shapes.js';
import {
  centredSquare,
  elasticSystem,
  ellipticSystem,
  fresh,
  gradedMesh,
  KELLOGG,
  refinedBox,
  relativeResidual,
  stokesSystem,
} from '../../tests/support/systems.js';
import { buildRows } from '../kernels/solve/algebra.js';
import { type LinearSystem, type SolverOptions, type SolverReport, solveLinear } from './solve.js';

function solved(system: LinearSystem, options: SolverOptions): SolverReport {
  const own = fresh(system);
  const report = solveLinear(own, options);
  expect(relativeResidual(own)).toBeLessThan(1.001e-8);
  return report;
}

const count = (system: LinearSystem, options: SolverOptions = {}): number =>
  solved(system, { method: 'cg', ...options }).iterations;

const falls = (values: readonly number[]): boolean => values.every((value, i) => i === 0 || value < values[i - 1]);

describe('multigrid', () => {
  it.each([
    [1, 9],
    [2, 10],
    [3, 12],
    [4, 19],
  ])('needs for P%i at most %i iterations on uniform and graded triangles', (degree, most) => {
    for (const levels of [3, 5, degree < 3 ? 7 : 6]) {
      expect(count(ellipticSystem(refinedBox(2, levels), degree))).toBeLessThanOrEqual(most);
    }
    const graded = gradedMesh(centredSquare(), 3, 140, 2);
    for (const diffusion of ['1', KELLOGG]) {
      expect(count(ellipticSystem(graded, degree, { diffusion }))).toBeLessThanOrEqual(most);
    }
  });

  it('needs no more iterations on finer tetrahedra', () => {
    const [coarse, fine] = [3, 4].map((levels) => count(ellipticSystem(refinedBox(3, levels), 2)));
    expect(fine).toBeLessThanOrEqual(Math.min(coarse + 1, 9));
    expect(count(ellipticSystem(gradedMesh(boxMesh(3), 6, 45, 3), 2))).toBeLessThanOrEqual(10);
  });

  it.each([
    ['triangle', 150],
    ['quadrangle', 150],
    ['tetrahedron', 20],
    ['hexahedron', 20],
  ] as const)('coarsens a grid of %s cells algebraically', (kind, steps) => {
    expect(count(ellipticSystem(gridMesh(kind, steps), 1))).toBeLessThanOrEqual(12);
  });

  it('does better in elasticity when its aggregates can rotate', () => {
    const system = elasticSystem(gridMesh('quadrangle', 80), 1);
    expect(count(system)).toBeLessThanOrEqual(16);
    expect(count({ ...system, elastic: false })).toBeGreaterThan(1.6 * count(system));
  });

  it.each(['1e-60', '1e60'])('does not mind a coefficient of %s', (diffusion) => {
    const mesh = refinedBox(2, 5);
    expect(count(ellipticSystem(mesh, 2, { diffusion }))).toBe(count(ellipticSystem(mesh, 2)));
  });

  it.each([
    ['gmres', {}, 34],
    ['minres', {}, 66],
    ['gmres', { viscosity: 1e-3, reaction: 100 }, 17],
    ['gmres', { viscosity: 1e-3, reaction: 100, outlet: true }, 25],
  ] as const)('bounds the count of %s for Stokes with %j', (method, data, most) => {
    for (const levels of [4, 6]) {
      expect(count(stokesSystem(refinedBox(2, levels), data), { method })).toBeLessThanOrEqual(most);
    }
  });
});

describe('the other preconditioners', () => {
  const [coarse, fine] = [5, 7].map((levels) => ellipticSystem(refinedBox(2, levels), 1));
  const growth = (options: SolverOptions): number => count(fine, options) / count(coarse, options);

  it('need iterations like 1/h, log(1/h) or a constant', () => {
    for (const preconditioner of ['none', 'diagonal', 'ssor', 'ilu'] as const) {
      expect(growth({ preconditioner })).toBeGreaterThan(3.4);
    }
    expect(growth({ preconditioner: 'hb' })).toBeLessThan(1.8);
    expect(growth({ preconditioner: 'bpx' })).toBeLessThan(1.35);
    expect(count(fine, { preconditioner: 'bpx' })).toBeLessThan(0.45 * count(fine, { preconditioner: 'hb' }));
  });

  it.each([1, 2, 3, 4])('keep the count of BPX for P%i nearly constant, on graded meshes too', (degree) => {
    const meshes = [refinedBox(2, 4), refinedBox(2, 6), gradedMesh(boxMesh(2), 6, 60, 4)];
    const counts = meshes.map((mesh) => count(ellipticSystem(mesh, degree), { preconditioner: 'bpx' }));
    expect(Math.max(...counts)).toBeLessThan(1.5 * counts[0]);
  });

  it('take a jumping coefficient out with the diagonal', () => {
    const system = ellipticSystem(refinedBox(2, 4), 1, { diffusion: 'if(x < 0.5, 1e4, 1)' });
    expect(count(system, { preconditioner: 'diagonal' })).toBeLessThan(count(system, { preconditioner: 'none' }) / 7);
  });

  it('improve with the level of fill, up to the exact factors', () => {
    const counts = [0, 1, 2, 4, 8, 1000].map((iluLevel) => count(coarse, { preconditioner: 'ilu', iluLevel }));
    expect(falls(counts), String(counts)).toBe(true);
    expect(counts.at(-1)).toBe(1);
  });

  it('improve with more sweeps of SSOR, and with over-relaxation', () => {
    const ssor = (options: SolverOptions): number => count(coarse, { preconditioner: 'ssor', ...options });
    expect(falls([1, 2, 4].map((ssorIterations) => ssor({ ssorIterations })))).toBe(true);
    expect(falls([0.3, 0.7, 1.2].map((ssorOmega) => ssor({ ssorOmega })))).toBe(true);
  });
});

describe('the Krylov methods', () => {
  const history = (system: LinearSystem, options: SolverOptions): readonly number[] =>
    solved(system, { preconditioner: 'none', restart: 500, ...options }).history;
  const expectSameStart = (a: readonly number[], b: readonly number[]): void => {
    for (let k = 0; k < 12; k++) expect(a[k] / b[k]).toBeCloseTo(1, 12);
  };
  const poisson = ellipticSystem(refinedBox(2, 3), 2);
  const convective = ellipticSystem(refinedBox(2, 3), 2, { convection: '[20, 10]' });

  it.each(['cg', 'bicgstab', 'gmres', 'odir', 'ores', 'tfqmr', 'symmlq', 'minres'] as const)(
    'end after as many steps of %s as the matrix has eigenvalues',
    (method) => {
      const matrix = buildRows(40, 40, (row, emit) => emit(row, 1 + (row % 5)));
      const system = { matrix, rhs: new Float64Array(40).fill(1), x: new Float64Array(40), symmetric: true };
      expect(count(system, { method, preconditioner: 'none' })).toBe(5);
    },
  );

  it('give the Galerkin iterates in CG, ORes and SYMMLQ', () => {
    for (const method of ['ores', 'symmlq'] as const) {
      expectSameStart(history(poisson, { method }), history(poisson, { method: 'cg' }));
    }
  });

  it('give the least residuals in GMRES, MINRES and ODir', () => {
    const least = history(poisson, { method: 'gmres' });
    expect(falls(least)).toBe(true);
    for (const method of ['minres', 'odir'] as const) expectSameStart(history(poisson, { method }), least);
    expectSameStart(history(convective, { method: 'odir' }), history(convective, { method: 'gmres' }));
    expect(history(poisson, { method: 'cg' })[5]).toBeGreaterThan(2 * least[5]);
  });

  it('lose by restarting GMRES', () => {
    expect(falls([3, 10, 500].map((restart) => history(poisson, { method: 'gmres', restart }).length))).toBe(true);
  });

  it.each(['minres', 'symmlq', 'odir', 'ores', 'gmres'] as const)('solve an indefinite system by %s', (method) => {
    expect(history(ellipticSystem(refinedBox(2, 3), 2, { reaction: '(-60)' }), { method }).length).toBeLessThan(62);
  });
});
