import { formula } from '../formula/parse.js';
import { constant, type Formula, list } from '../formula/tree.js';
import type { Domain } from '../mesh/domain.js';
import { assembleVector } from './assembly/assemble.js';
import { total } from './cellwise.js';
import { test } from './expression.js';
import { geometryOrder } from './integrate.js';
import { forNodalValues } from './interpolate.js';
import { flatten } from './macros.js';
import type { Space } from './space.js';

export interface Constraint {
  readonly domain: Domain;
  readonly value: Formula;
  /** Which components are prescribed; all of them when absent. */
  readonly components?: readonly boolean[];
}

/** Writes Dirichlet values into `x` and flags their DOFs. Where domains meet, the later constraint holds. */
export function constrain(space: Space, constraints: readonly Constraint[], x: Float64Array, fixed: Uint8Array): void {
  for (const { domain, value, components } of constraints) {
    forNodalValues(space, domain, value, (dof, nodal) => {
      if (components?.[dof % space.components] === false) return;
      x[dof] = nodal;
      fixed[dof] = 1;
    });
  }
}

/** Means over the mesh, component by component, for problems that fix their solution only up to constants. */
export class Means {
  /** The integral of each basis function. */
  readonly masses: Float64Array;
  readonly measure: number;

  constructor(readonly space: Space) {
    const { mesh, components, degree } = space;
    const ones = list(Array.from({ length: components }, () => constant(1)));
    const integrand = formula`dot(${ones}, ${flatten(test(space).formula)})`;
    this.masses = assembleVector([{ region: mesh, integrand, order: degree + geometryOrder(mesh) }], space);
    this.measure = total(this.masses) / components;
  }

  private sums(values: Float64Array): number[] {
    const { components } = this.space;
    return Array.from({ length: components }, (_, c) => total(values, c, values.length, components) / this.measure);
  }

  /** Takes constants off the source so that the load sums to 0. Returns how much of the load's size that was. */
  balance(load: Float64Array): number {
    const means = this.sums(load);
    const size = total(load.map(Math.abs));
    for (let i = 0; i < load.length; i++) load[i] -= means[i % means.length] * this.masses[i];
    return size === 0 ? 0 : (Math.max(...means.map(Math.abs)) * this.measure) / size;
  }

  /** Adds constants to a field's values so that its means are the wanted ones, or 0. */
  shift(values: Float64Array, wanted: readonly number[] = []): void {
    const means = this.sums(values.map((value, i) => value * this.masses[i]));
    const offsets = means.map((mean, c) => (wanted[c] ?? 0) - mean);
    for (let i = 0; i < values.length; i++) values[i] += offsets[i % offsets.length];
  }
}
