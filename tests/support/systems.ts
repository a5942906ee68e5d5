// Linear systems for the solvers' tests and benchmarks.
import { expr, integrate, test, trial } from '../../core/fem/integrate.js';
import { Space } from '../../core/fem/space.js';
import { blockMatrix, multiply, transpose } from '../../core/linalg/sparse.js';
import type { LinearSystem } from '../../core/linalg/types.js';
import { Forest } from '../../core/mesh/forest/forest.js';
import type { Mesh } from '../../core/mesh/mesh.js';
import { BOUNDARY } from '../../core/mesh/neighbours.js';
import { boxMesh } from './meshes.js';

/** The unit box with 2^levels steps a side, made by bisection. */
export function refinedBox(dimension: number, levels: number): Mesh {
  const forest = new Forest(boxMesh(dimension));
  forest.refineAll(dimension * levels);
  return forest.mesh;
}

/** Bisects `uniform` times everywhere, then `depth` times the cells whose distance from the origin is below `reach` sizes. */
export function gradedMesh(macro: Mesh, uniform: number, depth: number, reach = 1): Mesh {
  const forest = new Forest(macro);
  forest.refineAll(uniform);
  for (let round = 0; round < depth; round++) {
    const { mesh } = forest;
    const d = mesh.worldDimension;
    const distance = (vertex: number): number => Math.hypot(...mesh.coordinates.subarray(vertex * d, (vertex + 1) * d));
    const radius = reach * 2 ** (-(uniform + round) / d);
    const isNear = (cell: number): boolean => mesh.cellVertices(cell).some((vertex) => distance(vertex) < radius);
    forest.adapt(new Int8Array(mesh.cellCount).map((_, cell) => Number(isNear(cell))));
  }
  return forest.mesh;
}

/** Marks the DOFs on the boundary, or on those of its sides whose centre's x it `accepts`. */
export function boundaryFlags(space: Space, accepts: (x: number) => boolean = () => true): Uint8Array {
  const { mesh, components } = space;
  const fixed = new Uint8Array(space.size);
  for (let side = mesh.neighbours.indexOf(BOUNDARY); side >= 0; side = mesh.neighbours.indexOf(BOUNDARY, side + 1)) {
    const xs = mesh.sideVertices(side).map((vertex) => mesh.coordinates[vertex * mesh.worldDimension]);
    if (!accepts(xs.reduce((sum, x) => sum + x) / xs.length)) continue;
    const cell = Math.floor(side / mesh.sideStride);
    const element = space.element(mesh.blockOf(cell));
    for (const local of element.nodesOn(element.cell.facets[side % mesh.sideStride])) {
      const first = space.nodesOf(cell)[local] * components;
      fixed.fill(1, first, first + components);
    }
  }
  return fixed;
}

export interface Coefficients {
  readonly diffusion?: string;
  readonly convection?: string;
  readonly reaction?: string;
}

/** -div(a grad u) + b . grad u + c u = 1 + x, with u = 0 on the boundary. */
export function ellipticSystem(mesh: Mesh, degree: number, given: Coefficients = {}): LinearSystem {
  const space = new Space(mesh, `P${degree}`);
  const [u, v] = [trial(space), test(space)];
  let form = expr`dot(${given.diffusion ?? '1'} * grad(${u}), grad(${v}))`;
  if (given.convection) form = expr`${form} + dot(${given.convection}, grad(${u})) * ${v}`;
  if (given.reaction) form = expr`${form} + ${given.reaction} * ${u} * ${v}`;
  return {
    matrix: integrate(form).matrix,
    rhs: integrate(expr`(1 + x) * ${v}`).values,
    x: new Float64Array(space.size),
    fixed: boundaryFlags(space),
    symmetric: given.convection === undefined,
    spaces: [space],
  };
}

/** The same system with its own copy of the first guess. */
export const fresh = (system: LinearSystem): LinearSystem => ({ ...system, x: system.x.slice() });

export const length = (values: Float64Array): number => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));

/** |b - Ax| / |b|, with the Dirichlet values moved into b. */
export function relativeResidual({ matrix, rhs, x, fixed }: LinearSystem): number {
  const residual = multiply(matrix, x).map((value, i) => (fixed?.[i] ? 0 : rhs[i] - value));
  const lift = multiply(
    matrix,
    x.map((value, i) => (fixed?.[i] ? value : 0)),
  );
  return length(residual) / length(rhs.map((value, i) => (fixed?.[i] ? 0 : value - lift[i])));
}

/** Linear elasticity under its own weight, clamped at x = 0. */
export function elasticSystem(mesh: Mesh, degree: number): LinearSystem {
  const space = new Space(mesh, `P${degree}`, 'vector');
  const [u, v] = [trial(space), test(space)];
  const weight = mesh.dimension === 2 ? '[0, -1]' : '[0, 0, -1]';
  return {
    matrix: integrate(expr`2 * ddot(D(${u}), D(${v})) + 1.5 * div(${u}) * div(${v})`).matrix,
    rhs: integrate(expr`dot(${weight}, ${v})`).values,
    x: new Float64Array(space.size),
    fixed: boundaryFlags(space, (x) => x === 0),
    symmetric: true,
    spaces: [space],
    elastic: true,
  };
}

/** Taylor-Hood for a stirred fluid in the unit box, closed or with an outlet at x = 1. */
export function stokesSystem(mesh: Mesh, { viscosity = 1, reaction = 0, outlet = false } = {}): LinearSystem {
  const spaces = [new Space(mesh, 'P2', 'vector'), new Space(mesh, 'P1')];
  const [[u, p], [v, q]] = [spaces.map(trial), spaces.map(test)];
  const a = integrate(expr`${viscosity} * ddot(grad(${u}), grad(${v})) + ${reaction} * dot(${u}, ${v})`).matrix;
  const b = integrate(expr`-div(${u}) * ${q}`).matrix;
  const size = spaces[0].size + spaces[1].size;
  const [rhs, fixed] = [new Float64Array(size), new Uint8Array(size)];
  rhs.set(integrate(expr`dot(${mesh.dimension === 2 ? '[y^2, 0]' : '[y^2, 0, x]'}, ${v})`).values);
  fixed.set(boundaryFlags(spaces[0], (x) => !outlet || x < 1));
  const saddle = {
    schur: integrate(expr`${p} * ${q} / ${viscosity}`).matrix,
    laplacian: reaction > 0 ? integrate(expr`dot(grad(${p}), grad(${q})) / ${reaction}`).matrix : undefined,
    constantPressure: !outlet,
  };
  const matrix = blockMatrix([
    [a, transpose(b)],
    [b, undefined],
  ]);
  return { matrix, rhs, x: new Float64Array(size), fixed, symmetric: true, spaces, saddle };
}

/** The system without Dirichlet DOFs and with a load of zero sum. */
export function floating(system: LinearSystem): LinearSystem {
  const mean = system.rhs.reduce((sum, value) => sum + value, 0) / system.rhs.length;
  return { ...fresh(system), rhs: system.rhs.map((value) => value - mean), fixed: undefined, constantKernel: true };
}

/** The square (-1, 1)^2 in 8 triangles. */
export function centredSquare(): Mesh {
  const mesh = boxMesh(2, 2);
  return mesh.with({ coordinates: mesh.coordinates.map((x) => 2 * x - 1) });
}

export const KELLOGG = 'if(x * y > 0, 161.4476387975881, 1)';
