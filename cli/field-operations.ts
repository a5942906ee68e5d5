// What `field` and `branch` do to values before they print or draw them.
import { InputError } from '../core/base/errors.js';
import { Field } from '../core/fem/field.js';
import type { FileSpaces } from '../core/formats/rheolef/spaces.js';
import type { CommonOptions } from './field-options.js';

// The heavier steps load their code on demand: `field -max` should start fast.

export function mapValues({ space, values }: Field, change: (value: number) => number): Field {
  return new Field(space, values.map(change));
}

export function rounded(field: Field, step: number | undefined): Field {
  if (step === undefined) return field;
  return mapValues(field, (value) => {
    const result = Number.isFinite(value / step) ? step * Math.floor(value / step + 0.5) : value;
    return 1 + Math.abs(result) === 1 ? 0 : result;
  });
}

/** Without an approximation, on the continuous space of the same degree. */
async function projected(field: Field, projection: CommonOptions['projection'], spaces: FileSpaces): Promise<Field> {
  if (projection === undefined) return field;
  const { space } = field;
  const { approximation = `P${Math.max(1, space.degree)}`, lumped } = projection;
  if (approximation === space.approximation && !lumped) return field;
  const target = spaces.on(space.mesh, approximation, space.valued === 'vector' ? space.components : space.valued);
  if (space.mesh.dimension === 0 && target.size === space.size) return new Field(target, field.values);
  return (await import('../core/fem/project.js')).project(target, field, { lumped });
}

async function componentOf(factors: readonly Field[], name: string, spaces: FileSpaces): Promise<Field> {
  if (factors.length > 1) {
    const factor = /^\d+$/.test(name) ? factors[Number(name)] : undefined;
    if (factor) return factor;
    throw new InputError(`found component ${name}; this product has the factors 0 to ${factors.length - 1}`);
  }
  const [{ space, values }] = factors;
  const { component } = new (await import('../core/view/geometry/quantity.js')).Quantity(factors[0], name);
  const scalars = new Float64Array(space.nodeCount).map((_, node) => values[node * space.components + component]);
  return new Field(spaces.on(space.mesh, space.approximation, 'scalar'), scalars);
}

/** `-domain`, `-proj` and `-comp`. The last commutes with the others, and saves them work by going first. */
export async function reduced(
  factors: readonly Field[],
  { view, projection }: CommonOptions,
  spaces: FileSpaces,
): Promise<Field[]> {
  const result: Field[] = [];
  for (const whole of view.component === null ? factors : [await componentOf(factors, view.component, spaces)]) {
    const field =
      view.domain === null ? whole : (await import('../core/view/geometry/quantity.js')).onDomain(whole, view.domain);
    result.push(await projected(field, projection, spaces));
  }
  return result;
}

/** The least or the greatest stored value, and the number of values that are not numbers. */
export function extreme(factors: readonly Field[], which: 'min' | 'max'): { value: number; skipped: number } {
  const sign = which === 'max' ? 1 : -1;
  let best = -Infinity;
  let skipped = 0;
  for (const { values } of factors) {
    for (let i = 0; i < values.length; i++) {
      if (sign * values[i] > best) best = sign * values[i];
      else if (Number.isNaN(values[i])) skipped++;
    }
  }
  const count = factors.reduce((sum, { values }) => sum + values.length, 0);
  if (count === 0) throw new InputError(`-${which}: the field has no values`);
  return { value: skipped === count ? Number.NaN : sign * best, skipped };
}
