/** The resolved conditions as users see them: in the terminal, in the JSON document and in the window. */
import type { Mesh } from '../mesh/mesh.js';
import { BOUNDARY } from '../mesh/neighbours.js';
import { OUTER } from '../model/model.js';
import { type Boundaries, type BoundaryRule, isImposed } from './boundaries.js';
import { derivedFrom } from './given-data.js';
import { wholeBoundaryName } from './part-names.js';
import type { ProblemFile } from './problem-file.js';
import type { ConditionRow, ConditionTable } from './types.js';

/** A rule's rows. The free components of a Dirichlet boundary get one of their own if a line loads them. */
function rowsOfRule(file: ProblemFile, part: string | null, { fixed, natural, place }: BoundaryRule): ConditionRow[] {
  const origin = derivedFrom(file.physics, file.has);
  const fallback = origin ? `from the ${origin} solution` : '0';
  const robin = natural?.robin && isImposed(file, natural.robin) ? natural.robin : undefined;
  const row = (kind: 'dirichlet' | 'natural', value = fallback, robinFactor?: string): ConditionRow => ({
    part,
    unknown: 'u',
    kind,
    value,
    ...(robinFactor && { robinFactor }),
    byDefault: place === undefined,
  });
  return [
    ...(fixed ? [row('dirichlet', fixed.value?.text)] : []),
    ...(!fixed || natural?.value || robin ? [row('natural', natural?.value?.text, robin?.text)] : []),
  ];
}

const partsWhere = ({ parts, dimension }: Mesh, holds: (side: number) => boolean): number[] =>
  parts.flatMap((part, index) =>
    part.dimension === dimension - 1 && part.members.length > 0 && part.members.every(holds) ? [index] : [],
  );

/** The places of the parts that have only outer sides. */
export const outerParts = (mesh: Mesh): number[] => partsWhere(mesh, (side) => mesh.neighbours[side] === BOUNDARY);

export function conditionTable(file: ProblemFile, boundaries: Boundaries, mesh: Mesh): ConditionTable {
  const { rules, domains } = boundaries;
  const { neighbours, parts, dimension } = mesh;
  const ruleAt = new Map<number, BoundaryRule>();
  for (const [index, { dimension: own, members }] of domains.entries()) {
    for (const side of own === dimension - 1 ? members : []) ruleAt.set(side, rules[index]);
  }
  const glued = new Set(mesh.gluing?.sides);
  const holdsOn = (side: number): BoundaryRule | 'periodic' | 'interface' =>
    ruleAt.get(side) ?? (glued.has(side) ? 'periodic' : (ruleAt.get(neighbours[side]) ?? 'interface'));
  const rowsOf = (part: string | null, sides: Iterable<number>): ConditionRow[] =>
    [...new Set(Array.from(sides, holdsOn))].flatMap((rule) =>
      typeof rule === 'string'
        ? { part, unknown: 'u', kind: rule, value: null, byDefault: rule === 'interface' }
        : rowsOfRule(file, part, rule),
    );

  const unnamed = new Set(glued);
  for (const side of ruleAt.keys()) if (neighbours[side] === BOUNDARY) unnamed.add(side);
  const rows = parts.flatMap(({ name, dimension: own, members }, index) => {
    if (own !== dimension - 1)
      return rules
        .filter(({ part }) => part === index)
        .slice(0, 1)
        .flatMap((rule) => rowsOfRule(file, name, rule));
    for (const side of members) unnamed.delete(side);
    return rowsOf(name, members);
  });
  return {
    rows: [...rows, ...rowsOf(null, unnamed)],
    listed: boundaries.listed.map((part) => (part === OUTER ? null : parts[part].name)),
    outer: outerParts(mesh).map((part) => parts[part].name),
    interfaces: partsWhere(mesh, (side) => neighbours[side] >= 0 && !glued.has(side)).map((part) => parts[part].name),
    whole: wholeBoundaryName(mesh),
  };
}
