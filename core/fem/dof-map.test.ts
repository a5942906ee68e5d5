import { describe, expect, it } from 'vitest';
import { boxMesh, glued, scrambled, seeded, unitShifts } from '../../tests/support/meshes.js';
import { gridMesh } from '../../tests/support/shapes.js';
import { CELLS, entitiesOf, facetKind, SIMPLICES } from '../element/cells.js';
import { Family } from '../element/element.js';
import { lagrange } from '../element/lagrange.js';
import { ellipticEstimate } from '../estimate/residual-estimate.js';
import { expr, test, trial } from './expression.js';
import { Field } from './field.js';
import { integrate } from './integrate.js';
import { interpolate } from './interpolate.js';
import { norm } from './norms.js';
import { solve } from './solve.js';
import { Space } from './space.js';

/**
 * The element of Crouzeix and Raviart (1973) on a triangle or tetrahedron: linear, with a node in the middle of each
 * side. The basis function of the side opposite vertex i is 1 - d b_i, where b_i is the barycentric coordinate.
 */
function crouzeixRaviart(kind) {
  const cell = CELLS[kind];
  const d = cell.dimension;
  const sidesOf = ({ edges, faces }) => (d === 2 ? edges : faces);
  const sides = sidesOf(cell);
  const opposites = sides.map((side) => cell.vertices.findIndex((_, vertex) => !side.includes(vertex)));
  const nodes = opposites.map((vertex) => cell.vertices[vertex].map((x) => (1 - x) / d));
  const sideWith = (corners) => sides.findIndex((side) => side.every((vertex) => corners.includes(vertex)));
  const evaluate = (point, axes = []) => {
    const hats = lagrange(kind, 1).evaluate(point, axes);
    return Float64Array.from(opposites, (vertex) => Number(axes.length === 0) - d * hats[vertex]);
  };
  return {
    cell,
    degree: 1,
    size: d + 1,
    nodes,
    countOn: (entity) => Number(entity === SIMPLICES[d - 1]),
    nodesOn(corners, entity = facetKind(corners.length)) {
      if (entity === kind) return sides.map((side) => sideWith(side.map((i) => corners[i])));
      return corners.length === d ? [sideWith(corners)] : [];
    },
    pointsOn: (entity) => (entity === kind ? nodes : entity === SIMPLICES[d - 1] ? [CELLS[entity].centre] : []),
    evaluate,
    tabulate: (points, axes) => Float64Array.from(points.flatMap((point) => [...evaluate(point, axes)])),
  };
}

class CrouzeixRaviart extends Family {
  name = 'CR';
  degree = 1;
  continuous = false;
  broken = false;
  elements = { triangle: crouzeixRaviart('triangle'), tetrahedron: crouzeixRaviart('tetrahedron') };

  element(kind) {
    return this.elements[kind];
  }
}

const family = new CrouzeixRaviart();

it.each(Object.keys(CELLS))("Lagrange's nodes are those of the entities of a cell of kind %s", (kind) => {
  for (const degree of [0, 1, 2, 3, 6]) {
    const element = lagrange(kind, degree);
    expect(entitiesOf(CELLS[kind]).reduce((sum, entity) => sum + element.countOn(entity), 0)).toBe(element.size);
  }
});

describe.each([
  ['triangle', [8, 16]],
  ['tetrahedron', [6, 12]],
])('a second element, on cells of kind %s,', (kind, divisions) => {
  const spaceOn = (n) => new Space(scrambled(gridMesh(kind, n), seeded(n)), family);

  it('has one unknown for each side, across periodic walls too', () => {
    const { mesh, size } = spaceOn(3);
    expect(size).toBe(mesh.domain('sides').members.length);
    const torus = glued(boxMesh(mesh.dimension, 3), ...unitShifts(mesh.dimension));
    expect(new Space(torus, family).size).toBe((torus.cellCount * (mesh.dimension + 1)) / 2);
  });

  it('holds the linear functions, and jumps by nothing in the mean', () => {
    const space = spaceOn(2);
    const linear = interpolate(space, '1 + x - 2*y + 3*z');
    expect(norm(linear, 'L2', { minus: '1 + x - 2*y + 3*z' })).toBeLessThan(1e-14);
    expect(ellipticEstimate(linear).estimate).toBeLessThan(1e-13);
    const any = new Field(space, Float64Array.from({ length: space.size }, seeded(1)));
    const jumps = (order) => integrate('internal_sides', expr`jump(${any})^2`, { order });
    expect(jumps(1)).toBeLessThan(1e-28);
    expect(jumps(2)).toBeGreaterThan(0.1);
  });

  it('converges with the orders 2 and 1', () => {
    const exact = 'sin(2*x + y) * exp(z)';
    const [coarse, fine] = divisions.map((n) => {
      const space = spaceOn(n);
      const [u, v] = [trial(space), test(space)];
      const stiffness = integrate(expr`dot(grad(${u}), grad(${v}))`);
      const uh = solve(stiffness, integrate(expr`-div(grad(${exact})) * ${v}`), { dirichlet: { boundary: exact } });
      return ['L2', 'H1'].map((name) => norm(uh, name, { minus: exact }));
    });
    const orders = coarse.map((error, i) => Math.log2(error / fine[i]));
    expect(orders).toEqual([expect.closeTo(2, 1), expect.closeTo(1, 1)]);
  });
});
