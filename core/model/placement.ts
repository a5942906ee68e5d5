/** From the parts that a Model names to the cells and sides of one mesh. */
import { allSides, sidesAsDomain } from '../fem/sides.js';
import type { Mesh } from '../mesh/mesh.js';
import { Domain } from '../mesh/mesh.js';
import { type Condition, OUTER } from './model.js';

/** A condition with the sides that it gets on some mesh. */
export interface Placed extends Omit<Condition, 'part'> {
  readonly domain: Domain;
}

export const partOf = (mesh: Mesh, part: number): Domain =>
  part === OUTER ? mesh.domain('outer_sides') : new Domain(mesh, mesh.parts[part]);

/** What is left of each part when those before it have taken their sides. Edges and points are never taken. */
export function shareSides(mesh: Mesh, parts: readonly number[]): Domain[] {
  const taken = new Set<number>();
  let outerTaken = false;
  return parts.map((part, index) => {
    const whole = part === OUTER ? allSides(mesh, 'boundary') : partOf(mesh, part);
    if (whole.dimension < mesh.dimension - 1) return whole;
    const isFree = (side: number): boolean => !taken.has(side) && !(outerTaken && mesh.neighbours[side] < 0);
    const nothingLeft = outerTaken && part === OUTER;
    const free = index === 0 ? whole.members : nothingLeft ? [] : whole.members.filter(isFree);
    if (part === OUTER) outerTaken = true;
    else for (const side of free) taken.add(side);
    return sidesAsDomain(mesh, part === OUTER ? 'the boundary' : `the boundary ${whole.name}`, free);
  });
}

/** The conditions with disjoint sides. The strongest comes last, so that it decides the nodes where two meet. */
export function placeConditions(mesh: Mesh, conditions: readonly Condition[]): Placed[] {
  const parts = conditions.map(({ part }) => part);
  return shareSides(mesh, parts)
    .map((domain, index) => ({ domain, fixed: conditions[index].fixed, natural: conditions[index].natural }))
    .filter(({ domain }) => domain.members.length > 0)
    .reverse();
}
