/** The conditions of a Model on the meshes of one run. */
import { type CompiledNodalValues, compileNodalValues } from '../fem/compile.js';
import { constraining } from '../fem/constraints.js';
import type { Field } from '../fem/field.js';
import type { Mesh } from '../mesh/mesh.js';
import { mergeConstantConditions } from './merged-conditions.js';
import type { Fixed, Model } from './model.js';
import { type Placed, placeConditions } from './placement.js';

export class Conditions {
  private readonly placed = new WeakMap<Mesh, readonly Placed[][]>();
  private readonly values = new Map<Fixed, CompiledNodalValues>();

  constructor(private readonly model: Model) {}

  /** Those of one unknown, by its place in the Model. */
  on(mesh: Mesh, unknown = 0): readonly Placed[] {
    const placed =
      this.placed.get(mesh) ??
      this.model.unknowns.map(({ conditions, shape }) =>
        mergeConstantConditions(mesh, placeConditions(mesh, conditions), shape),
      );
    this.placed.set(mesh, placed);
    return placed[unknown];
  }

  /** Writes the Dirichlet values of one time into the unknowns' fields. Returns flags for their DOFs, field after field. */
  impose(fields: readonly Field[], time = 0): Uint8Array {
    const flags = new Uint8Array(fields.reduce((sum, { values }) => sum + values.length, 0));
    let first = 0;
    for (const [unknown, { space, values }] of fields.entries()) {
      for (const { domain, fixed } of this.on(space.mesh, unknown)) {
        if (fixed === undefined) continue;
        const compiled = this.values.get(fixed) ?? compileNodalValues(fixed.value);
        this.values.set(fixed, compiled);
        compiled(space, domain, { t: time }, constraining(space, fixed.components, values, flags.subarray(first)));
      }
      first += values.length;
    }
    return flags;
  }
}
