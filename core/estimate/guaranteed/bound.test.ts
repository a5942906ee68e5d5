import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import { boxMesh, randomMarks, scrambled, seeded, simplexMesh } from '../../../tests/support/meshes.js';
import { coarseDisc, gridMesh, withBoundaries } from '../../../tests/support/shapes.js';
import { adapt } from '../../adapt/adapt.js';
import { expr, test, trial } from '../../fem/expression.js';
import { Field } from '../../fem/field.js';
import { integrate } from '../../fem/integrate.js';
import { interpolate } from '../../fem/interpolate.js';
import { norm } from '../../fem/norms.js';
import { solve } from '../../fem/solve.js';
import { Space } from '../../fem/space.js';
import { configure } from '../../kernels/kernels.js';
import { Forest } from '../../mesh/forest/forest.js';
import { guaranteedEstimate } from './guaranteed-estimate.js';

afterEach(() => configure({ backend: 'native' }));

const named = (mesh) => withBoundaries(mesh, (x) => (x < 1e-9 ? 'left' : 'rest'));

/** A box whose inner vertices are shaken but keep their side of x = 1/2, in a random order and randomly refined. */
function randomMesh(d, random) {
  const box = boxMesh(d, 2);
  const coordinates = box.coordinates.map((x, i) => (x === 0.5 && i % d > 0 ? x + 0.2 * (random() - 0.5) : x));
  const forest = new Forest(named(scrambled(box.with({ coordinates }), random)));
  for (let round = Math.floor((5 - d) * random()); round > 0; round--)
    forest.adapt(randomMarks(forest.mesh, random, 1, 2, 0.3));
  return forest.mesh;
}

/** The Galerkin solution for an exact one, with the options that describe its problem. */
function galerkin(mesh, degree, exact, { diffusion = 1, walls = ['left', 'rest'] } = {}) {
  const space = new Space(mesh, `P${degree}`);
  const [u, v] = [trial(space), test(space)];
  const source = expr`-div(${diffusion} * grad(${exact}))`;
  const neumann = expr`dot(${diffusion} * grad(${exact}), normal)`;
  const load = integrate(expr`${source} * ${v}`, { order: 2 * degree + 6 });
  for (const wall of ['left', 'rest'].filter((name) => !walls.includes(name))) {
    const { values } = integrate(wall, expr`${neumann} * ${v}`, { order: 2 * degree + 6 });
    for (const [i, value] of values.entries()) load.values[i] += value;
  }
  const dirichlet = Object.fromEntries(walls.map((wall) => [wall, exact]));
  const uh = solve(integrate(expr`dot(${diffusion} * grad(${u}), grad(${v}))`), load, { dirichlet });
  return { uh, options: { diffusion, source, dirichlet, neumann } };
}

function energyError(uh, exact, diffusion = 1) {
  const slope = expr`grad(${uh} - ${exact})`;
  return Math.sqrt(integrate(uh.space.mesh, expr`dot(${diffusion} * ${slope}, ${slope})`, { order: 18 }));
}

function randomCase(seed, d, degree) {
  const random = seeded(seed);
  const mesh = randomMesh(d, random);
  const between = (least, most) => least + (most - least) * random();
  const wave = () => [between(-5, 5), between(-5, 5), between(-5, 5)];
  const smooth = expr`sin(dot(${wave()}, [x, y, z]) + ${between(0, 6)}) * exp(dot(${wave()}, [x, y, z]) / 4)`;
  const walls = [['left', 'rest'], ['left'], ['rest'], []][Math.floor(4 * random())];
  if (random() < 0.35) {
    // Two materials, and a solution whose flux is continuous between them.
    const diffusion = expr`if(x < 0.5, ${10 ** between(-3, 3)}, 1)`;
    const exact = expr`(x - 0.5) * ${smooth} / ${diffusion}`;
    return { exact, ...galerkin(mesh, degree, exact, { diffusion, walls: ['left', 'rest'] }) };
  }
  const scale = 10 ** between(-2, 2);
  const diffusion = Array.from({ length: d }, (_, i) =>
    Array.from({ length: d }, (_entry, j) => scale * (i === j ? between(1, 6) : 0.4)),
  );
  return { exact: smooth, ...galerkin(mesh, degree, smooth, { diffusion, walls }) };
}

const DEGREES = [1, 2, 3].flatMap((d) => [1, 2, 3, 4].map((degree) => [d, degree]));

describe.each(DEGREES)('in %i dimensions with degree %i', (d, degree) => {
  it('the bound is never below the error, of the Galerkin solution or of any other function', () => {
    const check = (seed) => {
      const { uh, exact, options } = randomCase(seed, d, degree);
      const error = energyError(uh, exact, options.diffusion);
      const random = seeded(seed);
      const shaken = uh.values.map((value) => value + error * (random() - 0.5));
      const bent = interpolate(uh.space, expr`${uh} + ${3 * error} * x * (1 - x) * (1 + y)`);
      for (const field of [uh, new Field(uh.space, shaken), bent]) {
        const { estimate } = guaranteedEstimate(field, options);
        expect(estimate / energyError(field, exact, options.diffusion)).toBeGreaterThan(1 - 1e-9);
      }
    };
    fc.assert(fc.property(fc.noBias(fc.nat()), check), {
      seed: 8 + degree,
      numRuns: d === 3 ? 3 : 6,
      endOnFailure: true,
    });
  });

  it('it is sharp on a smooth problem', () => {
    const exact = expr`sin(2*x + y) * exp(y - z)`;
    for (const walls of [['left', 'rest'], ['left'], []]) {
      const size = d === 3 ? 3 : walls.length === 1 ? 24 : 6;
      const { uh, options } = galerkin(named(boxMesh(d, size)), degree, exact, { walls });
      const effectivity = guaranteedEstimate(uh, options).estimate / energyError(uh, exact);
      expect(effectivity).toBeGreaterThan(1);
      expect(effectivity).toBeLessThan(1.15);
    }
  });

  it('it vanishes for a polynomial of the space', () => {
    const exact = expr`(0.3 + x - 0.5*y + 0.7*z)^${degree}`;
    const { uh, options } = galerkin(randomMesh(d, seeded(1)), degree, exact, { walls: ['left'] });
    expect(guaranteedEstimate(interpolate(uh.space, exact), options).estimate).toBeLessThan(1e-12);
  });

  it('the addon agrees with its twin', () => {
    const { uh, options } = galerkin(
      named(scrambled(boxMesh(d, d === 3 ? 2 : 4), seeded(d))),
      degree,
      expr`sin(3*x + 2*y) * exp(z)`,
      {
        diffusion: expr`if(x < 0.5, 7, 1)`,
        walls: degree % 2 === 1 ? ['left'] : ['rest'],
      },
    );
    const native = guaranteedEstimate(uh, options).indicators;
    configure({ backend: 'js' });
    const twin = guaranteedEstimate(uh, options).indicators;
    expect(Math.max(...twin.map((value, i) => Math.abs(value - native[i])))).toBeLessThan(1e-12 * Math.max(...native));
  });
});

it('is the exact error for a quadratic solution on an interval', () => {
  const { uh, options } = galerkin(named(boxMesh(1, 4)), 1, expr`x * (1 - x)`);
  expect(guaranteedEstimate(uh, options).estimate).toBeCloseTo(0.25 / Math.sqrt(3), 13);
});

it('covers Dirichlet data that vanishes at every node', () => {
  const exact = expr`sin(4*pi*x) * exp(-4*pi*y)`;
  const uh = new Field(new Space(boxMesh(2, 4), 'P1'));
  const effectivity = guaranteedEstimate(uh, { dirichlet: { boundary: exact } }).estimate / energyError(uh, exact);
  expect(effectivity).toBeGreaterThan(1);
  expect(effectivity).toBeLessThan(1.25);
});

it('covers a source and a Neumann value whose projections vanish', () => {
  const wave = expr`cos(8*pi*x) * cosh(8*pi*y) / cosh(8*pi) / 25`;
  const zero = (d) => new Field(new Space(boxMesh(d, 2), 'P1'));
  const byFlux = guaranteedEstimate(zero(2), { neumann: expr`dot(grad(${wave}), normal)` });
  expect(byFlux.estimate).toBeGreaterThan(energyError(zero(2), wave));
  expect(guaranteedEstimate(zero(1), { source: 'cos(8*pi*x)' }).estimate).toBeGreaterThan(Math.SQRT1_2 / (8 * Math.PI));
});

it('holds where two cells meet in a vertex only', () => {
  const points = [0, 1, -1, 1, -1].map((s, i) => (i < 3 ? [s, 0] : [0, s]));
  const bow = new Forest(
    simplexMesh(points, [
      [0, 1, 3],
      [0, 2, 4],
    ]),
  );
  bow.refineAll(4);
  const exact = expr`sin(2*x + y)`;
  const { uh, options } = galerkin(
    withBoundaries(bow.mesh, (x) => (x < 0 ? 'left' : 'rest')),
    2,
    exact,
  );
  expect(guaranteedEstimate(uh, options).estimate / energyError(uh, exact)).toSatisfy(
    (ratio) => ratio > 1 && ratio < 1.3,
  );
});

it.each([2, 3])('is within 10%% of the error on a fine mesh in %i dimensions', (d) => {
  const exact = expr`sin(3*x + 2*y) * exp(z)`;
  const { uh, options } = galerkin(named(boxMesh(d, d === 2 ? 80 : 9)), 2, exact, { walls: ['rest'] });
  const effectivity = guaranteedEstimate(uh, options).estimate / energyError(uh, exact);
  expect(effectivity).toSatisfy((ratio) => ratio > 1 && ratio < 1.1);
});

it('drives the adaptive loop', () => {
  const exact = expr`exp(-30*(x^2 + y^2))`;
  const solved = (mesh) => galerkin(mesh, 2, exact);
  const { options } = solved(named(boxMesh(2, 2)));
  const last = adapt(named(boxMesh(2, 2)), {
    solve: (mesh) => solved(mesh).uh,
    estimate: (uh) => guaranteedEstimate(uh, options),
    tolerance: 3e-3,
  });
  expect(energyError(last.solution, exact)).toSatisfy((error) => error > 1e-3 && error < 3e-3);
});

describe('its assumptions', () => {
  const on = (mesh, approximation = 'P1', valued = 'scalar') => new Field(new Space(mesh, approximation, valued));
  const square = named(boxMesh(2, 4));
  const dirichlet = { boundary: 0 };

  it.each([
    [on(coarseDisc(2)), {}, /elements are curved/],
    [on(gridMesh('quadrangle', 2)), {}, /not all edges, triangles/],
    [on(square, 'P1d'), {}, /not continuous/],
    [on(square, 'P7'), {}, /degree is above 6/],
    [on(square, 'P1', 'vector'), {}, /not a scalar/],
    [on(square), { diffusion: '1 + x' }, /diffusion varies within the element at \(/],
    [on(square), { diffusion: 'if(x < 0.51, 1, 2)' }, /diffusion varies/],
    [on(square), { diffusion: '[[1, 0.5], [0, 1]]' }, /not symmetric/],
    [on(square), { diffusion: '[[1, 2], [2, 1]]' }, /not positive definite/],
    [on(square), { diffusion: 'if(x < 0.5, 0, 1)' }, /not positive definite/],
    [on(square), { source: 'u' }, /depends on u/],
    [on(square), { dirichlet, source: '1 / sqrt(x^2 + y^2)' }, /source does not seem to be square-integrable/],
    [on(square), { dirichlet, source: '((x - 0.4)^2 + (y - 0.3)^2)^(-0.6)' }, /square-integrable/],
    [on(square), { dirichlet, source: 'x^(-0.6)' }, /square-integrable/],
    [on(square), { dirichlet, source: 'abs(x - 0.4*y - 0.21)^(-0.75)' }, /square-integrable/],
    [on(boxMesh(3, 2)), { dirichlet, source: 'z^(-0.6)' }, /square-integrable/],
    [on(square), { dirichlet, source: 'log(x - 0.5)' }, /source is not finite/],
    [on(square), { dirichlet: { left: 0 }, neumann: '1 / sqrt(x)' }, /Neumann value does not seem/],
    [on(square), { dirichlet: { left: 0, rest: 1 } }, /Dirichlet value jumps/],
    [on(square), { dirichlet: { boundary: 'if(x < 0.3, 0, 1)' } }, /Dirichlet value seems to jump/],
    [on(square), { dirichlet: { internal_sides: 0 } }, /other than outer sides/],
    [on(square), { dirichlet: 0 }, /by boundary/],
    [on(square), { sorce: 0 }, /did you mean "source"/],
  ])('are checked (%#)', (uh, options, message) => {
    expect(() => guaranteedEstimate(uh, options)).toThrow(message);
  });

  it.each([
    '(x^2 + y^2)^(-0.4)',
    'x^(-0.4)',
    'if(x + 0.3*y < 0.6, 1, 0)',
    'exp(-1e4*((x - 0.4)^2 + y^2))',
    'sin(200*x)',
  ])('allow the source %s', (source) => {
    // The error of 0 is the solution, and no Galerkin approximation has more energy than that.
    const space = new Space(gridMesh('triangle', 24), 'P2');
    const [u, v] = [trial(space), test(space)];
    const load = integrate(expr`${source} * ${v}`, { order: 20 });
    const galerkin = solve(integrate(expr`dot(grad(${u}), grad(${v}))`), load, { dirichlet: { boundary: 0 } });
    const zero = new Field(new Space(gridMesh('triangle', 4), 'P1'));
    const { estimate } = guaranteedEstimate(zero, { dirichlet: { boundary: 0 }, source });
    expect(estimate).toBeGreaterThan(norm(galerkin, 'H1'));
    expect(guaranteedEstimate(on(square), { dirichlet, source }).estimate).toSatisfy(Number.isFinite);
  });

  it('name Dirichlet data that is too rough to cover', () => {
    const bound = (value) =>
      guaranteedEstimate(interpolate(new Space(square, 'P1'), value), { dirichlet: { boundary: value } });
    expect(bound('x^0.25').omits).toMatch(/Dirichlet value near \(0.125, /);
    expect(bound('sin(9*x)').omits).toBeUndefined();
  });
});
