import { afterEach, describe, expect, it } from 'vitest';
import { boxMesh, scrambled, seeded } from '../../tests/support/meshes.js';
import { withBoundaries } from '../../tests/support/shapes.js';
import { equilibrationOf } from '../estimate/guaranteed/bound.js';
import { readProblem } from '../estimate/guaranteed/guaranteed-estimate.js';
import { Field } from '../fem/field.js';
import { interpolate } from '../fem/interpolate.js';
import { Space } from '../fem/space.js';
import * as twin from './equilibrate-twin.js';
import { configure, kernels } from './kernels.js';

afterEach(() => configure({ threads: 2 }));

const named = (mesh) => withBoundaries(mesh, (x) => (x < 1e-9 ? 'left' : 'rest'));

/** The field solves nothing, so much has to be drained. */
function taskOn(mesh, degree, dirichlet) {
  const uh = interpolate(new Space(named(mesh), `P${degree}`), 'sin(3*x + y*z)');
  const problem = { diffusion: 'if(x < 0.5, 3, 1)', source: 'exp(x - y)', neumann: 'cos(y + z)', dirichlet };
  return { ...equilibrationOf(uh, readProblem(uh, problem)), maxSteps: 6 };
}

describe.each([1, 2, 3])('in %i dimensions', (d) => {
  it.each([
    [1, { left: 0 }],
    [2, {}],
    [3, { rest: 0 }],
  ])('the addon agrees with its twin for degree %i and the walls %o', (degree, dirichlet) => {
    const task = taskOn(scrambled(boxMesh(d, d === 3 ? 2 : 6), seeded(degree)), degree, dirichlet);
    const [native, plain] = [kernels(), twin].map(({ equilibrate }) => equilibrate(task));
    expect(native.steps).toBe(plain.steps);
    for (const [cell, value] of plain.indicators.entries()) expect(native.indicators[cell] / value).toBeCloseTo(1, 8);
  });

  it('threads change no bit', () => {
    const task = taskOn(boxMesh(d, [0, 20000, 80, 10][d]), 2, { left: 0 });
    const [one, three] = [1, 3].map((threads) => {
      configure({ threads });
      return kernels().equilibrate(task).indicators;
    });
    expect(one.findIndex((value, cell) => value !== three[cell])).toBe(-1);
  });
});

describe('the addon', () => {
  const uh = new Field(new Space(named(boxMesh(2, 2)), 'P2'));
  const task = equilibrationOf(uh, readProblem(uh, { source: 'sin(x)', dirichlet: { left: 0 } }));
  const inner = task.neighbours.findIndex((other) => other >= 0);
  const changed = (array, at, value) => array.map((old, i) => (i === at ? value : old));

  it.each([
    { cellVertices: changed(task.cellVertices, 0, 99) },
    { cellNodes: changed(task.cellNodes, 0, -1) },
    { neighbours: changed(task.neighbours, inner, -1) },
    { naturalSides: changed(task.naturalSides, 0, inner) },
    { source: task.source.subarray(1) },
    { diffusion: new Float64Array(5) },
    { naturalMoments: new Float64Array() },
    { values: new Float32Array(task.values.length) },
    { tables: { ...task.tables, degree: 3 } },
    { tables: { ...task.tables, nodeOrders: changed(task.tables.nodeOrders, 9, 6) } },
  ])('refuses bad arguments (%#)', (change) => {
    expect(() => kernels().equilibrate({ ...task, ...change })).toThrow(TypeError);
  });
});
