/** Many natural conditions with constant data, as a few with data by cell. */
import { toFormula } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { sidesAsDomain } from '../fem/sides.js';
import { Space } from '../fem/space.js';
import { constantOf } from '../formula/evaluate.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Placed } from './placement.js';

/** Fewer conditions than this are quicker one by one. */
const MANY = 12;

/**
 * Each natural condition is an integral to compile. Where many have constant data, the constants become fields on the
 * cells instead, and one condition serves all sides that have the same place in their cells.
 */
export function mergeConstantConditions(mesh: Mesh, conditions: Placed[], shape: readonly number[]): Placed[] {
  if (conditions.length < MANY) return conditions;
  const { sideStride, neighbours, dimension } = mesh;
  const merged = new Map<string, { sides: number[]; value: Field; robin?: Field }>();
  const others = conditions.filter(({ fixed, natural, domain }) => {
    if (fixed || !natural || domain.dimension !== dimension - 1) return true;
    if (domain.members.some((side) => neighbours[side] >= 0)) return true;
    const { value, robin } = natural;
    const [values, factor] = [constantOf(value), robin && constantOf(robin)];
    if (values === undefined || (robin && factor === undefined)) return true;
    for (const side of domain.members) {
      const [cell, key] = [Math.floor(side / sideStride), `${side % sideStride} ${!robin}`];
      const group = merged.get(key) ?? {
        sides: [],
        value: new Field(new Space(mesh, 'P0', shape[0] ?? 'scalar')),
        robin: robin && new Field(new Space(mesh, 'P0')),
      };
      merged.set(key, group);
      group.sides.push(side);
      group.value.values.set(values, cell * values.length);
      group.robin?.values.set(factor ?? [], cell);
    }
    return false;
  });
  const together = Array.from(merged.values(), ({ sides, value, robin }) => ({
    domain: sidesAsDomain(mesh, 'sides with constant data', sides),
    natural: { value: toFormula(value), robin: robin && toFormula(robin) },
  }));
  return [...others, ...together];
}
