/** The resolved conditions as users see them: in the terminal, in the JSON document and in the window. */
import { constantOf } from '../formula/evaluate.js';
import type { Formula } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import { BOUNDARY } from '../mesh/neighbours.js';
import type { Boundaries, Rule } from './boundaries.js';
import { lacksData } from './key-names.js';
import { OUTER, wholeBoundaryName } from './part-names.js';
import type { Settings } from './settings.js';
import type { ConditionRow, ConditionTable } from './types.js';

/** Whether a Robin factor counts. The key's own default, -1, has no place in a file. */
export function isImposed(settings: Settings, factor: Formula): boolean {
  const entries = constantOf(factor);
  if (entries?.length !== 1 || !(entries[0] <= 0)) return true;
  return entries[0] < 0 && factor.place?.file !== undefined && settings.flag('allow negative robin');
}

/** For a value that the file does not give. */
function fallbackOf(settings: Settings): string {
  if (settings.has('exact solution')) return 'from the exact solution';
  const { kind } = settings;
  const isDemo = (kind === 'elliptic' || kind === 'heat') && lacksData((key) => settings.has(key), kind);
  return isDemo ? 'from the default solution' : '0';
}

const partsWhere = ({ parts, dimension }: Mesh, holds: (side: number) => boolean): number[] =>
  parts.flatMap((part, index) =>
    part.dimension === dimension - 1 && part.members.length > 0 && part.members.every(holds) ? [index] : [],
  );

/** The places of the parts that have only outer sides. */
export const outerParts = (mesh: Mesh): number[] => partsWhere(mesh, (side) => mesh.neighbours[side] === BOUNDARY);

export function conditionTable(settings: Settings, boundaries: Boundaries, mesh: Mesh): ConditionTable {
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
      value: rule.value?.text ?? fallbackOf(settings),
      ...(rule.robin && isImposed(settings, rule.robin.formula) && { robinFactor: rule.robin.text }),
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
    outer: outerParts(mesh).map((part) => parts[part].name),
    interfaces: partsWhere(mesh, (side) => neighbours[side] >= 0 && !glued.has(side)).map((part) => parts[part].name),
    whole: wholeBoundaryName(mesh),
  };
}
