/**
 * The matrices that precondition a pressure. The Schur complement S = B A^-1 B^T of a flow with A = -div(nu grad) + c has
 *
 *     S^-1 ~ (M / nu)^-1 + (L / c)^-1,
 *
 * with the pressure's mass matrix M and Laplacian L (Cahouet and Chabard, Int. J. Numer. Methods Fluids 8, 1988).
 */
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import type { Csr } from '../../kernels/csr.js';
import { assembleMatrix } from '../assembly/assemble.js';
import { test, trial } from '../expression.js';
import { geometryOrder } from '../integrate.js';
import type { Space } from '../space.js';
import type { Flow } from './types.js';

/** The solver's pressure is the true one over `unit`. */
export function pressureMatrices(
  space: Space,
  { viscosity, reaction }: Flow,
  unit: number,
): { schur: Csr; laplacian?: Csr } {
  const { mesh, degree } = space;
  const [p, q] = [trial(space).formula, test(space).formula];
  const matrixOf = (integrand: Formula): Csr =>
    assembleMatrix(
      [{ region: mesh, integrand: formula`${unit ** 2} * ${integrand}`, order: 2 * degree + 2 + geometryOrder(mesh) }],
      space,
    );
  const laplacian = reaction && matrixOf(formula`dot(grad(${p}), grad(${q})) / ${reaction}`);
  // A reaction that vanishes in some region is left out everywhere.
  return {
    schur: matrixOf(formula`${p} * ${q} / ${viscosity}`),
    laplacian: laplacian?.values.every(Number.isFinite) ? laplacian : undefined,
  };
}
