/** The resolved conditions as users see them: in the terminal, in the JSON document and in the window. */
import type { Mesh } from '../mesh/mesh.js';
import { BOUNDARY } from '../mesh/neighbours.js';
import { type Boundaries, OUTER, type Rule } from './boundaries.js';
import { wholeBoundaryName } from './regions.js';
import type { ConditionRow, ConditionTable } from './types.js';

/** What a rule's formulas come to, which only the equation knows. */
export interface Completion {
  /** For a value that the file does not give. */
  readonly fallback: string;
  hasRobin(rule: Rule): boolean;
}

export function conditionTable(boundaries: Boundaries, mesh: Mesh, completion: Completion): ConditionTable {
  const { rules } = boundaries;
  const { neighbours, parts, dimension } = mesh;
  const ruleAt = new Map<number, Rule>();
  for (const [index, { dimension: own, members }] of boundaries.domainsOn(mesh).entries()) {
    for (const side of own === dimension - 1 ? members : []) ruleAt.set(side, rules[index]);
  }
  const glued = new Set(mesh.gluing?.sides);
  const holdsOn = (side: number): Rule | 'periodic' | 'interface' =>
    ruleAt.get(side) ?? (glued.has(side) ? 'periodic' : (ruleAt.get(neighbours[side]) ?? 'interface'));
  const row = (part: string | null, rule: ReturnType<typeof holdsOn>): ConditionRow => {
    if (typeof rule === 'string')
      return { part, unknown: 'u', kind: rule, value: null, byDefault: rule === 'interface' };
    return {
      part,
      unknown: 'u',
      kind: rule.essential ? 'dirichlet' : 'natural',
      value: rule.value?.text ?? completion.fallback,
      ...(completion.hasRobin(rule) && { robinFactor: rule.robin?.text }),
      byDefault: rule.place === undefined,
    };
  };
  const rowsOf = (part: string | null, sides: Iterable<number>): ConditionRow[] =>
    Array.from(new Set(Array.from(sides, holdsOn)), (rule) => row(part, rule));

  const unnamed = new Set(glued);
  for (const side of ruleAt.keys()) if (neighbours[side] === BOUNDARY) unnamed.add(side);
  const rows = parts.flatMap(({ name, dimension: own, members }, index) => {
    if (own !== dimension - 1)
      return rules
        .filter(({ part }) => part === index)
        .slice(0, 1)
        .map((rule) => row(name, rule));
    for (const side of members) unnamed.delete(side);
    return rowsOf(name, members);
  });
  return {
    rows: [...rows, ...rowsOf(null, unnamed)],
    listed: boundaries.listed.map((part) => (part === OUTER ? null : parts[part].name)),
    whole: wholeBoundaryName(mesh),
  };
}
