import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { coarseDisc, gridMesh, warped, withBoundaries } from '../../tests/support/shapes.js';
import { CELLS } from '../element/cells.js';
import { expr, test, trial } from './expression.js';
import { Field } from './field.js';
import { blockForm, dual } from './form.js';
import { integrate } from './integrate.js';
import { interpolate } from './interpolate.js';
import { norm } from './norms.js';
import { project } from './project.js';
import { Space } from './space.js';

const KINDS = ['edge', 'triangle', 'quadrangle', 'tetrahedron', 'prism', 'hexahedron'];
const named = (kind, n = 2) =>
  withBoundaries(gridMesh(kind, n), (x) => (x < 1e-9 ? 'left' : x > 1 - 1e-9 ? 'right' : 'rest'));
const square = named('triangle');

describe.each(KINDS)('on cells of kind %s', (kind) => {
  const mesh = named(kind);
  const d = CELLS[kind].dimension;

  it.each(['P1', 'P2', 'P3d', 'P4', 'P6'])('%s holds the polynomials of its degree', (approximation) => {
    const space = new Space(approximation === 'P6' ? gridMesh(kind, 1) : mesh, approximation);
    const polynomial = `(0.3 + x - 0.5*y + 0.7*z)^${space.degree}`;
    expect(norm(interpolate(space, polynomial), 'H1', { minus: polynomial })).toBeLessThan(2e-12);
    expect(norm(project(space, polynomial), 'L2', { minus: polynomial })).toBeLessThan(2e-12);
  });

  it('the divergence theorem holds, on curved cells too', () => {
    const bent = warped(gridMesh(kind, 2), 2, (x, y, z) =>
      [x + 0.1 * x * x + 0.1 * y * y, y + 0.1 * x * z, z - 0.1 * x * x].slice(0, d),
    );
    for (const where of [mesh, bent]) {
      const flow = interpolate(new Space(where, 'P2', 'vector'), ['x^2 + y', 'x*y*z', 'z^2 + x'].slice(0, d));
      const outflow = integrate('boundary', expr`dot(${flow}, normal)`, { order: 8 });
      expect(outflow).toBeCloseTo(integrate(where, expr`div(${flow})`, { order: 8 }), 12);
    }
  });

  it('integration by parts holds for discontinuous functions', () => {
    const space = new Space(mesh, 'P2d');
    const [p, q] = [1, 2].map(
      (seed) =>
        new Field(
          space,
          new Float64Array(space.size).map((_, i) => Math.sin(seed * i * i)),
        ),
    );
    const [u, v] = [trial(space), test(space)];
    const inside = integrate(expr`grad(${u} * ${v})[0]`);
    const between = integrate(
      'internal_sides',
      expr`(jump(${u}) * average(${v}) + average(${u}) * jump(${v})) * normal[0]`,
    );
    const outside = integrate('boundary', expr`${u} * ${v} * normal[0]`);
    expect(inside.apply(p, q)).toBeCloseTo(between.add(outside).apply(p, q), 11);
  });

  it('a space on a boundary couples with the space inside', () => {
    const [Xh, Wh] = [new Space(mesh, 'P2'), new Space(mesh.domain('right'), 'P1d')];
    const [uh, wh] = [interpolate(Xh, '2*x + y^2'), interpolate(Wh, '1 + y')];
    const exact = d === 1 ? 2 : 43 / 12;
    expect(integrate('right', expr`${trial(Xh)} * ${test(Wh)}`).apply(uh, wh)).toBeCloseTo(exact, 12);
    expect(integrate(expr`${trial(Wh)} * ${test(Xh)}`).apply(wh, uh)).toBeCloseTo(exact, 12);
    expect(norm(interpolate(new Space(mesh.domain('right'), 'P2'), uh), 'L2', { minus: '2 + y^2' })).toBeLessThan(
      1e-13,
    );
  });
});

describe('a number', () => {
  it('is the measure when only a domain is given', () => {
    expect(integrate(square)).toBeCloseTo(1, 14);
    expect(integrate(square.domain('rest'))).toBeCloseTo(2, 14);
    expect(integrate(coarseDisc(4))).toBeCloseTo(Math.PI, 3);
    expect(integrate(coarseDisc(4).domain('boundary'))).toBeCloseTo(2 * Math.PI, 3);
  });

  it('may be a vector or a matrix', () => {
    expect(integrate(square, '[x, 3*y^2]', { order: 2 })).toEqual([expect.closeTo(0.5, 14), expect.closeTo(1, 14)]);
    expect(integrate(square, 'grad([x*y, y])', { order: 1 }).map((row) => row.map((x) => Math.round(2 * x)))).toEqual([
      [1, 1],
      [0, 2],
    ]);
  });

  it('uses the rule of the stated order', () => {
    expect(integrate(gridMesh('edge', 1), 'x^2', { order: 1 })).toBeCloseTo(0.25, 14);
  });

  it('holds JavaScript functions, and fields nonlinearly and from other meshes', () => {
    const uh = interpolate(new Space(square, 'P1'), (x, y) => x + y);
    expect(integrate(expr`exp(${uh}) * ${(x) => Math.exp(-x)}`, { order: 12 })).toBeCloseTo(Math.E - 1, 12);
    expect(integrate(square, expr`dot(${(x, y) => [x, y]}, grad(${uh}))`, { order: 1 })).toBeCloseTo(1, 14);
    expect(integrate(gridMesh('quadrangle', 3), uh, { order: 1 })).toBeCloseTo(1, 12);
  });

  it('has the weight r and the hoop terms on an axisymmetric mesh', () => {
    const cylinder = square.with({ coordinateSystem: 'rz' });
    const uh = interpolate(new Space(cylinder, 'P1', 'vector'), '[x, -2*y]');
    expect(integrate(cylinder)).toBeCloseTo(0.5, 14);
    expect(integrate(expr`div(${uh})^2`, { order: 3 })).toBeCloseTo(0, 14);
    expect(integrate(expr`ddot(D(${uh}), D(${uh}))`, { order: 3 })).toBeCloseTo(3, 13);
    const strain = project(new Space(cylinder, 'P0', 'tensor'), expr`D(${uh})`);
    expect([...strain.values.subarray(0, 4)].map((x) => Math.round(x) + 0)).toEqual([1, 0, -2, 1]);
    expect(integrate(expr`norm(div(${strain}))`, { order: 1 })).toBeCloseTo(0, 10);
  });

  it('takes tangential derivatives on a surface', () => {
    const roof = warped(gridMesh('triangle', 2), 1, (x, y) => [x, y, x]);
    expect(integrate(roof, 'norm(grad(z))^2', { order: 0 })).toBeCloseTo(Math.SQRT1_2, 14);
    expect(integrate(roof, 'abs(normal[2])', { order: 0 })).toBeCloseTo(1, 14);
  });
});

describe('forms', () => {
  const [Xh, Qh] = [new Space(square, 'P2'), new Space(square, 'P0')];
  const [u, v, q] = [trial(Xh), test(Xh), test(Qh)];

  it('agree with the integral of the same expression', () => {
    const values = fc.float64Array({ minLength: Xh.size, maxLength: Xh.size, min: -1, max: 1, noNaN: true });
    const check = (first, second) => {
      const [uh, vh] = [new Field(Xh, first), new Field(Xh, second)];
      const term = (p, w) =>
        expr`dot([[2, x], [0, 1]] * grad(${p}), grad(${w})) + if(x < 0.5, ${p}, 0) * ${w} / (1 + h) + div(grad(${p})) * ${w}`;
      const wanted = integrate(term(uh, vh), { order: 5 });
      expect(integrate(term(u, v)).apply(uh, vh)).toBeCloseTo(wanted, 10);
      expect(dual(integrate(term(uh, v)), vh)).toBeCloseTo(wanted, 10);
      expect(dual(integrate(term(u, v)).transpose().scale(2).times(vh), uh)).toBeCloseTo(2 * wanted, 10);
    };
    fc.assert(fc.property(values, values, check), { seed: 5, numRuns: 10 });
  });

  it('lump to the row sums', () => {
    const Wh = new Space(gridMesh('edge', 2), 'P1');
    const { matrix } = integrate(expr`${trial(Wh)} * ${test(Wh)}`, { lumped: true });
    expect([...matrix.values]).toEqual([0.25, 0.5, 0.25].map((x) => expect.closeTo(x, 14)));
  });

  it('join into blocks', () => {
    const [a, b] = [integrate(expr`${u} * ${v}`), integrate(expr`${u} * ${q}`)];
    const [one, two] = [interpolate(Xh, 1), interpolate(Qh, 2)];
    expect(
      blockForm([
        [a, b.transpose()],
        [b, 0],
      ]).apply([one, two], [one, two]),
    ).toBeCloseTo(5, 13);
    expect(() => blockForm([[a, b]])).toThrow(/row 0 is in scalar P0/);
  });

  it.each([
    [() => integrate(expr`${u} * ${v} + sin(${u}) * ${v}`), /not linear in the trial function, in "sin\(u\)"/],
    [() => integrate(expr`${v} * x * ${v}`), /not linear in the test function, in "v\*x\*v"/],
    [() => integrate(expr`(${u} + 1) * ${v}`), /one term has it and another does not, in "u \+ 1"/],
    [() => integrate(expr`1 / ${v}`), /not linear in the test function/],
    [() => integrate(expr`grad(${u}) * ${v}`), /must be a scalar, not a vector of 2/],
    [() => integrate(expr`(grad(${u}) + ${u}) * ${v}`), /shapes disagree.*"grad\(u\) \+ u"/],
    [() => integrate(u), /no test function/],
    [() => integrate(expr`${v} + ${q}`), /test functions of 2 spaces/],
    [() => integrate(square, 'x'), /needs a quadrature order/],
    [() => integrate(square, 'x', { order: -1 }), /from 0 to 40/],
    [() => integrate(v, { degree: 2 }), /unknown option "degree"/],
    [() => integrate(v, { lumped: true }), /only a bilinear form/],
    [() => integrate('top', v), /no domain "top"; it has/],
    [() => integrate(expr`x`, { order: 1 }), /give a mesh or a domain/],
    [() => integrate(expr`jump(${v})`), /on sides only/],
    [() => integrate('internal_sides', q), /use jump or average/],
    [() => integrate('internal_sides', expr`grad(${v})[0]`), /use jump or average/],
    [() => integrate(expr`grad(${Math.sin})[0] * ${v}`), /has no derivative/],
    [() => integrate(expr`${() => undefined} * ${v}`), /returned undefined/],
    [() => integrate(named('triangle'), v), /does not hold the domain/],
    [() => integrate(expr`${v} *`), /found the end of the formula/],
    [() => interpolate(Xh, '[x, y]'), /the space holds scalars/],
  ])('refuse %s', (attempt, message) => {
    expect(attempt).toThrow(message);
  });
});

describe('the interior sides of a mesh that needs several slabs', () => {
  const n = 240;
  const mesh = gridMesh('triangle', n);
  const inner = mesh.domain('internal_sides');
  const length = 2 * (n - 1) + n * Math.SQRT2;

  it('are each met once, by a formula and by a function', () => {
    expect(integrate(inner, 'x', { order: 1 }) / length).toBeCloseTo(0.5, 12);
    expect(integrate(inner, (x) => x, { order: 1 }) / length).toBeCloseTo(0.5, 12);
  });

  it('are not disturbed by a function that integrates over other sides', () => {
    let calls = 0;
    const nested = (x) => {
      if (calls++ % 20000 === 0) integrate(square.domain('internal_sides'), 'y', { order: 1 });
      return x * x;
    };
    expect(integrate(inner, nested, { order: 2 })).toBeCloseTo(integrate(inner, 'x^2', { order: 2 }), 10);
  });
});
