// The panel's section on boundary conditions.
import { NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { hasVector } from '../../core/physics/physics.js';
import { conditionText, UNNAMED } from '../../core/problem/condition-text.js';
import type { ConditionRow, ConditionTable } from '../../core/problem/types.js';
import { Section } from '../panels/controls.js';
import { changeProblem, type Tab } from '../state/store.js';
import { zeroText } from './catalogue.js';
import { type ConditionKind, ConditionLines, conditionOf, type DataKey, REST } from './conditions.js';
import { FormulaField } from './fields.js';
import { useForm } from './form.js';
import { PartRow } from './part-row.js';
import { LooseLine } from './strays.js';

/** A row of the table in words, for sides that have no choice of their own. */
function Stated({ row, children }: { row: ConditionRow; children?: ReactNode }) {
  const { physics } = useForm();
  return (
    <div className="part-head part-stated">
      <span>{children}</span>
      <span>
        {conditionText(row, physics)}
        {row.byDefault && <em className="by-default"> (by default)</em>}
      </span>
    </div>
  );
}

interface Shared {
  readonly tab: Tab;
  readonly table: ConditionTable;
  /** What data is where none is given. */
  readonly fallback: string;
}

interface BoundaryProps extends Shared {
  readonly lines: ConditionLines;
  readonly name: string;
  /** Its place among the mesh's parts, or `REST`. */
  readonly part: number;
  /** More than one where parts overlap. */
  readonly rows: readonly ConditionRow[];
}

function Boundary({ tab, table, fallback, lines, name, part, rows: [row, ...more] }: BoundaryProps) {
  const { values, physics, typingIn, set } = useForm();
  // A choice shows at once, and gives way to the table that follows it.
  const [chosen, setChosen] = useState<{ condition: ConditionKind; table: ConditionTable }>();
  const pending = chosen?.table === table ? chosen.condition : undefined;
  const condition = pending ?? conditionOf(row);
  const scalar = !hasVector(physics);
  const imposed = condition !== 'periodic' && condition !== 'interface';
  const names = {
    ...(condition === 'periodic' && { periodic: 'Periodic' }),
    ...((condition === 'interface' || table.interfaces.includes(name)) && { interface: 'Interface, no condition' }),
    dirichlet: 'Dirichlet',
    neumann: scalar ? 'Neumann' : 'Traction',
    robin: 'Robin',
  };
  const choose = (next: ConditionKind) => {
    setChosen({ condition: next, table });
    set(lines.give(part, next));
    changeProblem(tab.id, { part: name });
  };
  const valueKey = condition === 'dirichlet' ? 'dirichlet value' : 'neumann value';
  const inherited = (pending ? values.get(valueKey) : row.value) ?? fallback;
  const given = lines.own(valueKey, part) ?? (inherited.startsWith('from the ') ? undefined : inherited);
  const byDefault = row.byDefault && pending === undefined;
  // One number beside "Robin" would be taken for the factor.
  const value = given === undefined || condition === 'robin' || (byDefault && given === '0') ? '' : `: ${given}`;
  const remark = imposed ? value + (byDefault ? ' (by default)' : '') : '';
  const select = (
    <NativeSelect
      aria-label={`Condition on ${name}`}
      value={condition}
      data={Object.entries(names).map(([value, label]) => ({
        value,
        label: value === condition ? label + remark : label,
      }))}
      onChange={({ target }) => choose(target.value as ConditionKind)}
    />
  );
  const field = (key: DataKey, label: string, symbol: string, placeholder?: string) => (
    <FormulaField
      caption=""
      key={key}
      name={lines.key(key, part)}
      label={`${label} on ${name}`}
      symbol={`${symbol} =`}
      placeholder={placeholder}
      whenEmpty={lines.whenEmpty(key, part)}
      along={part === REST ? lines.sparing(key) : undefined}
    />
  );
  // A factor that the solver ignores stays in view, but for the 0 that only says Neumann.
  const ignored = part !== REST && (lines.own('robin factor', part) ?? '0') !== '0';
  const hasFactor = condition === 'robin' || ignored || (part !== REST && typingIn === lines.key('robin factor', part));
  const flux = scalar ? 'A\\,\\partial_n u' : '\\sigma n';
  const symbol = condition === 'dirichlet' ? 'u' : condition === 'robin' ? `${flux} + \\alpha u` : flux;
  return (
    <>
      <PartRow tab={tab} name={name} summary={select}>
        {hasFactor && field('robin factor', 'Robin factor', '\\alpha', row.robinFactor)}
        {imposed && field(valueKey, 'Value', symbol, inherited)}
      </PartRow>
      {more.map((other) => (
        <Stated key={JSON.stringify(other)} row={other}>
          in part
        </Stated>
      ))}
    </>
  );
}

/** The core's table of conditions. */
export function Boundaries(shared: Shared) {
  const { table, fallback } = shared;
  const { mesh, values, physics } = useForm();
  if (mesh === undefined || table.rows.length === 0) return null;
  const lines = new ConditionLines(values, mesh, table, zeroText(physics, mesh.worldDimension));
  const { wholeKeys } = lines;
  const named = mesh.parts
    .map(({ name, dimension }, part) => ({
      name,
      part,
      rows: dimension === mesh.dimension - 1 ? table.rows.filter((row) => row.part === name) : [],
    }))
    .filter(({ rows }) => rows.length > 0);
  const rest = table.rows.find((row) => row.part === null && row.kind !== 'periodic' && wholeKeys.length === 0);
  const restName = named.length > 0 ? UNNAMED : table.whole;
  const listed = rest ? [...named, { name: restName, part: REST, rows: [rest] }] : named;
  const others = table.rows.filter((row) => !listed.some(({ rows }) => rows.includes(row)));
  const ofRest: Record<DataKey, boolean> = {
    'dirichlet value': rest?.kind === 'dirichlet',
    'neumann value': rest?.kind === 'natural',
    'robin factor': rest?.robinFactor !== undefined,
  };
  const general = (key: DataKey, label: string, symbol: string) => {
    const inherited = key !== 'robin factor' && wholeKeys.length === 0 && lines.heirsOf(key).length > 0;
    const placeholder = key === 'robin factor' ? 'none' : fallback;
    return (
      !ofRest[key] &&
      (inherited || values.entry(key)) && (
        <FormulaField name={key} label={label} symbol={symbol} placeholder={placeholder} />
      )
    );
  };
  return (
    <Section title="Boundaries">
      {listed.map((boundary) => (
        <Boundary key={boundary.name} {...shared} {...boundary} lines={lines} />
      ))}
      {others.map((row) => (
        <Stated key={JSON.stringify(row)} row={row}>
          {row.part ?? UNNAMED}
        </Stated>
      ))}
      {wholeKeys.map((key) => (
        <LooseLine key={key} name={key} />
      ))}
      {general('dirichlet value', 'Dirichlet value', 'g')}
      {general('neumann value', 'Neumann value', 'g_N')}
      {general('robin factor', 'Robin factor', '\\alpha')}
    </Section>
  );
}
