// Turns a problem into one of another class. What has no meaning there waits in the file, as `%[heat] key: value`.
import { groupLines } from '../../core/formats/dat.js';
import { splitKey } from '../../core/formats/dat-key.js';
import { CLASSES, type ProblemKind, physicsNamed } from '../../core/physics/classes.js';
import { hasVector, leastDegree, type Physics, traitsOf } from '../../core/physics/physics.js';
import { belongsTo, findKey } from '../../core/problem/keys/spelling.js';
import { type Included, Values, withEdits } from '../../core/problem/values.js';
import { hasNoData, physicsOf, zeroText } from './catalogue.js';

const SET_ASIDE = new RegExp(`^%\\[(${CLASSES.map(({ name }) => name).join('|')})\\] ?`);

/** Keys that classes have in common but mean differently, with what the classes that share a value agree in. */
const MEANINGS: readonly (readonly [RegExp, (physics: Physics) => unknown])[] = [
  [/^(problem|initial value|estimator C3)$/, ({ name }) => name],
  [
    /^(exact solution|source|reaction|dirichlet (boundary|value)|neumann value|robin factor)$/,
    (physics) => !hasVector(physics) || physics.name,
  ],
  [/^adapt->(strategy|tolerance|max_iteration)$/, ({ inTime = false }) => inTime],
  [/^polynomial degree$/, leastDegree],
  [/^estimator$/, (physics) => traitsOf(physics).includes('goal')],
];

/** Whether a line written for one class holds in another. */
function carriesOver(key: string, from: ProblemKind, to: ProblemKind): boolean {
  const known = findKey(key);
  const meaning = MEANINGS.find(([names]) => names.test(known?.name ?? ''))?.[1];
  return (
    belongsTo(known, to) && (!belongsTo(known, from) || meaning?.(physicsNamed(from)) === meaning?.(physicsNamed(to)))
  );
}

/** A text's statements, each with the class that it is set aside for. */
function statementsOf(text: string) {
  const runs: { owner?: ProblemKind; lines: string[] }[] = [];
  for (const line of text.split('\n')) {
    const owner = SET_ASIDE.exec(line)?.[1] as ProblemKind | undefined;
    if (runs.length === 0 || runs[runs.length - 1].owner !== owner) runs.push({ owner, lines: [] });
    runs[runs.length - 1].lines.push(line.replace(SET_ASIDE, ''));
  }
  return runs.flatMap(({ owner, lines }) => groupLines(lines).map((statement) => ({ ...statement, owner })));
}

function exchangeLines(text: string, old: ProblemKind, kind: ProblemKind): string {
  const aside = (lines: string[], owner: ProblemKind) => lines.map((line) => `%[${owner}] ${line}`);
  const lines = statementsOf(text).flatMap(({ lines, key, value, owner }) => {
    if (owner !== undefined) return key && carriesOver(key, owner, kind) ? lines : aside(lines, owner);
    if (key === undefined) return lines;
    const known = findKey(key);
    if (belongsTo(known, old)) return carriesOver(key, old, kind) ? lines : aside(lines, old);
    // Such a line has only kept an included file's value out of the old class.
    if (value === '') return [];
    return belongsTo(known, kind)
      ? lines
      : aside(lines, CLASSES.find(({ name }) => belongsTo(known, name))?.name ?? old);
  });
  return lines.join('\n');
}

/** Whether the file plainly holds the body nowhere, which a temperature can bear and a solid or a flow cannot. */
function isFree(values: Values): boolean {
  const holds = (name: string) => values.linesOf(name).some(({ value }) => !(Number(value) <= 0));
  const fixed = values.linesOf('dirichlet value').some(({ part, value }) => part && value);
  return (
    /^(0|-\d+|none)$/i.test(values.get('dirichlet boundary') ?? '') &&
    !fixed &&
    !['reaction', 'robin factor'].some(holds)
  );
}

/** What a key starts as in a class that has not had it yet. Boundaries keep their kind of condition. */
function firstValue(key: string, value: string, physics: Physics, zero: string): string | undefined {
  switch (findKey(key)?.name) {
    case 'dirichlet boundary':
      return value;
    case 'dirichlet value':
    case 'neumann value':
      return splitKey(key).part === undefined ? undefined : zero;
    case 'reaction':
    case 'robin factor':
      return Number.isNaN(Number(value)) ? '1' : value;
    case 'adapt->tolerance':
      return physics.inTime && Number(value) === 0 ? '0.1' : value;
    case 'polynomial degree':
      return leastDegree(physics) > 1 && Number(value) < leastDegree(physics) ? String(leastDegree(physics)) : value;
    default:
      return undefined;
  }
}

/** The text for another class. A class that the problem has had before comes back as it was left. */
export function changeClass(text: string, kind: ProblemKind, dimension: number, included: Included = {}): string {
  const values = new Values(text, included);
  const [before, physics] = [physicsOf(values), physicsNamed(kind)];
  const old = before.name;
  if (kind === old) return text;
  // The line that names a class, once set aside, is the record that the problem has had that class.
  const had = statementsOf(text).flatMap(({ key, owner }) =>
    owner && findKey(key ?? '')?.name === 'problem' ? owner : [],
  );
  const isNew = (key: string) => !carriesOver(key, old, kind) && !had.some((other) => carriesOver(key, other, kind));
  const exchanged = exchangeLines(
    new Values(text).get('problem') ? text : withEdits(text, { problem: old }),
    old,
    kind,
  );
  const kept = new Values(exchanged);
  const zero = zeroText(physics, dimension);
  const edits: Record<string, string | undefined> = {};
  for (const key of Object.keys(included)) if (!belongsTo(findKey(key), kind) || isNew(key)) edits[key] = undefined;
  const start = (key: string, value: string | undefined) => {
    if (value && isNew(key) && !kept.get(key)) edits[key] = value;
  };
  const byDefault = hasVector(physics) && isFree(values) ? ['dirichlet boundary', 'neumann value', 'robin factor'] : [];
  for (const key of values.keys.filter((name) => !byDefault.includes(findKey(name)?.name ?? ''))) {
    const value = values.get(key);
    start(key, value && firstValue(key, value, physics, zero));
  }
  start('source', physics.firstSource?.(dimension) ?? (hasVector(physics) ? zero : '1'));
  if (!physics.inTime) start('adapt->strategy', 'doerfler');
  const changed = withEdits(exchanged, { problem: kind, ...edits }, included);
  // Without its initial value, a problem might have no data left, and so turn into ALBERTA's demo.
  const emptied = !hasVector(before) && !hasNoData(values) && hasNoData(new Values(changed, included));
  return emptied && !had.includes(kind) ? withEdits(changed, { source: '0' }) : changed;
}
