/** Dirichlet conditions, imposed by interpolation: each DOF on the domain gets the value at its node. */
import type { Formula } from '../formula/tree.js';
import type { Domain } from '../mesh/mesh.js';
import { forNodalValues } from './interpolate.js';
import type { Space } from './space.js';

export interface Constraint {
  readonly domain: Domain;
  readonly value: Formula;
  /** Which components are prescribed; all of them when absent. */
  readonly components?: readonly boolean[];
}

/** Takes nodal values, writes those of the prescribed components into `x`, and flags their DOFs. */
export function constraining(
  space: Space,
  components: Constraint['components'],
  x: Float64Array,
  fixed: Uint8Array,
): (dof: number, value: number) => void {
  return (dof, value) => {
    if (components?.[dof % space.components] === false) return;
    x[dof] = value;
    fixed[dof] = 1;
  };
}

/** Writes Dirichlet values into `x` and flags their DOFs. Where domains meet, the later constraint holds. */
export function constrain(space: Space, constraints: readonly Constraint[], x: Float64Array, fixed: Uint8Array): void {
  for (const { domain, value, components } of constraints)
    forNodalValues(space, domain, value, constraining(space, components, x, fixed));
}
