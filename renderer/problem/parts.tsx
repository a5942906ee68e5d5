import { NativeSelect } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { conditionText, UNNAMED } from '../../core/problems/condition-text.js';
import type { ConditionRow, ConditionTable } from '../../core/problems/types.js';
import { MESH, type PartInfo } from '../../core/protocol/subject.js';
import { hex } from '../../core/view/theme.js';
import { Section } from '../panels/controls.js';
import { changeProblem, type Tab } from '../state/store.js';
import { describeKey, isScalar, zeroOf } from './catalogue.js';
import { type Condition, conditionOf, giveCondition, keyFor } from './conditions.js';
import { FormulaField } from './fields.js';
import { useForm } from './form.js';

/** A boundary or region. It is picked here or in the picture, and then shows its data. */
function PartRow({
  tab,
  part,
  summary,
  children,
}: {
  tab: Tab;
  part: PartInfo;
  summary: ReactNode;
  children: ReactNode;
}) {
  const picked = tab.problem?.part === part.name;
  const element = useRef<HTMLDivElement>(null);
  const colour = tab.drawn[MESH]?.parts.find(({ name }) => name === part.name)?.colour;
  useEffect(() => {
    if (picked) element.current?.scrollIntoView({ block: 'nearest' });
  }, [picked]);
  return (
    <div className="part" data-picked={picked || undefined} ref={element}>
      <div className="part-head">
        <button
          type="button"
          className="part-name"
          aria-expanded={picked}
          onClick={() => changeProblem(tab.id, { part: picked ? null : part.name })}
        >
          <i style={{ background: colour && hex(colour) }} />
          {part.name}
        </button>
        {summary}
      </div>
      {picked && children}
    </div>
  );
}

/** A row of the table in words, for sides that have no choice of their own. */
function Stated({ row, children }: { row: ConditionRow; children?: ReactNode }) {
  const { kind } = useForm();
  return (
    <div className="part-head part-stated">
      <span>{children}</span>
      <span>
        {conditionText(row, kind)}
        {row.byDefault && <em className="by-default"> (by default)</em>}
      </span>
    </div>
  );
}

interface BoundaryProps {
  readonly tab: Tab;
  readonly part: PartInfo;
  readonly table: ConditionTable;
  /** More than one where parts overlap. */
  readonly rows: readonly ConditionRow[];
  readonly fallback: string;
}

function Boundary({ tab, part, table, rows: [row, ...more], fallback }: BoundaryProps) {
  const { values, kind, mesh, set } = useForm();
  // A choice shows at once, and gives way to the table that follows it.
  const [chosen, setChosen] = useState<{ condition: Condition; table: ConditionTable }>();
  const pending = chosen?.table === table ? chosen.condition : undefined;
  const condition = pending ?? conditionOf(row);
  const scalar = isScalar(kind);
  const zero = zeroOf(kind, mesh?.worldDimension ?? 2);
  const valueKey = condition === 'dirichlet' ? 'dirichlet value' : 'neumann value';
  const own = (key: string) => values.get(keyFor(values, key, part));
  const imposed = condition !== 'periodic' && condition !== 'interface';
  const names = {
    dirichlet: 'Dirichlet',
    neumann: scalar ? 'Neumann' : 'Traction',
    robin: 'Robin',
    ...(!imposed && { [condition]: condition === 'periodic' ? 'Periodic' : 'Interface' }),
  };
  const choose = (next: Condition) => {
    setChosen({ condition: next, table });
    set(giveCondition(values, table, part, next, zero));
    changeProblem(tab.id, { part: part.name });
  };
  const given = own(valueKey);
  const remark = given ? `: ${given}` : row.byDefault && pending === undefined ? ' (by default)' : '';
  const select = (
    <NativeSelect
      aria-label={`Condition on ${part.name}`}
      value={condition}
      data={Object.entries(names).map(([value, name]) => ({
        value,
        label: value === condition ? name + remark : name,
      }))}
      onChange={({ target }) => choose(target.value as Condition)}
    />
  );
  const flux = scalar ? 'A\\,\\partial_n u' : '\\sigma n';
  const symbol = condition === 'dirichlet' ? 'u' : condition === 'robin' ? `${flux} + \\alpha u` : flux;
  const isListed = condition === 'dirichlet' && table.listed.some((name) => name === null || name === part.name);
  return (
    <>
      <PartRow tab={tab} part={part} summary={select}>
        {condition === 'robin' && (
          <FormulaField
            caption=""
            name={keyFor(values, 'robin factor', part)}
            label={`Robin factor on ${part.name}`}
            symbol="\alpha ="
            placeholder={values.get('robin factor')}
            whenEmpty={values.get('robin factor') ?? '1'}
          />
        )}
        {imposed && (
          <FormulaField
            caption=""
            key={condition}
            name={keyFor(values, valueKey, part)}
            label={`Value on ${part.name}`}
            symbol={`${symbol} =`}
            placeholder={values.get(valueKey) ?? fallback}
            whenEmpty={isListed || own('robin factor') ? undefined : zero}
          />
        )}
      </PartRow>
      {more.map((other) => (
        <Stated key={JSON.stringify(other)} row={other}>
          in part
        </Stated>
      ))}
    </>
  );
}

/** The core's table of conditions. `fallback` says what data is where none is given. */
export function Boundaries({ tab, fallback }: { tab: Tab; fallback: string }) {
  const { mesh, values } = useForm();
  const table = tab.problem?.conditions;
  if (mesh === undefined || table === undefined || table.rows.length === 0) return null;
  const rowsOf = (name: string | null) => table.rows.filter(({ part }) => part === name);
  const named = mesh.parts.filter(({ name, dimension }) => dimension === mesh.dimension - 1 && rowsOf(name).length > 0);
  const whole = named.length === 0 && !mesh.closed && rowsOf(null).length > 0;
  const listed = whole
    ? [{ part: { name: table.whole, dimension: 0 }, rows: rowsOf(null) }]
    : named.map((part) => ({ part, rows: rowsOf(part.name) }));
  const others = table.rows.filter((row) => !listed.some(({ rows }) => rows.includes(row)));
  const uses = (condition: Condition, key: string) =>
    others.some((row) => row.part === null && conditionOf(row) === condition) ||
    listed.some(({ part, rows }) => conditionOf(rows[0]) === condition && !values.get(keyFor(values, key, part)));
  const general = (key: string, label: string, symbol: string, used: boolean) =>
    (used || values.entry(key)) && <FormulaField name={key} label={label} symbol={symbol} placeholder={fallback} />;
  return (
    <Section title="Boundaries">
      {listed.map(({ part, rows }) => (
        <Boundary key={part.name} tab={tab} part={part} table={table} rows={rows} fallback={fallback} />
      ))}
      {others.map((row) => (
        <Stated key={JSON.stringify(row)} row={row}>
          {row.part ?? UNNAMED}
        </Stated>
      ))}
      {general('dirichlet value', 'Dirichlet value', 'g', uses('dirichlet', 'dirichlet value'))}
      {general('neumann value', 'Neumann value', 'g_N', uses('neumann', 'neumann value'))}
      {Number(values.get('robin factor') ?? 0) <= 0 || general('robin factor', 'Robin factor', '\\alpha', true)}
    </Section>
  );
}

export type Datum = readonly [key: string, label: string, symbol: string];

export function Regions({ tab, data }: { tab: Tab; data: readonly Datum[] }) {
  const { mesh, values, kind } = useForm();
  const regions = mesh?.parts.filter(({ dimension }) => dimension === mesh.dimension) ?? [];
  if (regions.length < 2) return null;
  const summary = (part: PartInfo) => data.filter(([key]) => values.get(keyFor(values, key, part))).map(([key]) => key);
  return (
    <Section title="Regions">
      {regions.map((part) => (
        <PartRow
          key={part.name}
          tab={tab}
          part={part}
          summary={<span className="dim">{summary(part).join(', ') || 'as above'}</span>}
        >
          {data.map(([key, label, symbol]) => (
            <FormulaField
              key={key}
              name={keyFor(values, key, part)}
              label={`${label} in ${part.name}`}
              caption={label}
              symbol={symbol}
              placeholder={values.get(key) ?? describeKey(key, kind)?.default}
            />
          ))}
        </PartRow>
      ))}
    </Section>
  );
}
