// Linear systems for the solvers' tests and benchmarks.
import { expr, integrate, test, trial } from '../../core/fem/integrate.js';
import { Space } from '../../core/fem/space.js';
import { multiply } from '../../core/linalg/sparse.js';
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

/** Marks the DOFs on the boundary, or on those of its sides whose vertices `accepts` all. */
export function boundaryFlags(space: Space, accepts: (x: number) => boolean = () => true): Uint8Array {
  const { mesh, components } = space;
  const fixed = new Uint8Array(space.size);
  for (let side = mesh.neighbours.indexOf(BOUNDARY); side >= 0; side = mesh.neighbours.indexOf(BOUNDARY, side + 1)) {
    if (!mesh.sideVertices(side).every((vertex) => accepts(mesh.coordinates[vertex * mesh.worldDimension]))) continue;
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

/** |b - Ax| / |b|, with the rows of the identity for Dirichlet DOFs. */
export function relativeResidual({ matrix, rhs, x, fixed }: LinearSystem): number {
  const residual = multiply(matrix, x).map((value, i) => (fixed?.[i] ? 0 : rhs[i] - value));
  return length(residual) / length(rhs.map((value, i) => (fixed?.[i] ? x[i] : value)));
}
