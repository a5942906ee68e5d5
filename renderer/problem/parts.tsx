import { NativeSelect } from '@mantine/core';
import { type ReactNode, useEffect, useRef } from 'react';
import { MESH, type PartInfo } from '../../core/protocol/messages.js';
import { hex } from '../../core/view/theme.js';
import { Section } from '../panels/controls.js';
import { changeProblem, type Tab } from '../state/store.js';
import { describeKey, isScalar, zeroOf } from './catalogue.js';
import { type Condition, Conditions, keyFor, WHOLE_BOUNDARY } from './conditions.js';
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

function Boundary({
  tab,
  part,
  conditions,
  fallback,
}: {
  tab: Tab;
  part: PartInfo;
  conditions: Conditions;
  fallback: string;
}) {
  const { values, kind, mesh, set } = useForm();
  const condition = conditions.on(part);
  const scalar = isScalar(kind);
  const zero = zeroOf(kind, mesh?.worldDimension ?? 2);
  const valueKey = (chosen: Condition) => (chosen === 'dirichlet' ? 'dirichlet value' : 'neumann value');
  const given = values.get(keyFor(values, valueKey(condition), part));
  const names = { dirichlet: 'Dirichlet', neumann: scalar ? 'Neumann' : 'Traction', robin: 'Robin' };
  const choose = (chosen: Condition) => {
    set(conditions.give(part, chosen, zero));
    changeProblem(tab.id, { part: part.name });
  };
  const label = (value: string, name: string) => (value === condition && given ? `${name}: ${given}` : name);
  const select = (
    <NativeSelect
      aria-label={`Condition on ${part.name}`}
      value={condition}
      data={Object.entries(names).map(([value, name]) => ({ value, label: label(value, name) }))}
      onChange={({ target }) => choose(target.value as Condition)}
    />
  );
  const flux = scalar ? 'A\\,\\partial_n u' : '\\sigma n';
  const symbol = { dirichlet: 'u', neumann: flux, robin: `${flux} + \\alpha u` }[condition];
  const keyed = conditions.general(part) !== condition;
  return (
    <PartRow tab={tab} part={part} summary={select}>
      {condition === 'robin' && (
        <FormulaField
          caption=""
          name={keyFor(values, 'robin factor', part)}
          label={`Robin factor on ${part.name}`}
          symbol="\alpha ="
          placeholder={values.get('robin factor')}
          whenEmpty={keyed ? '1' : undefined}
        />
      )}
      <FormulaField
        caption=""
        key={condition}
        name={keyFor(values, valueKey(condition), part)}
        label={`Value on ${part.name}`}
        symbol={`${symbol} =`}
        placeholder={values.get(valueKey(condition)) ?? fallback}
        whenEmpty={keyed && !conditions.own('robin factor', part) ? zero : undefined}
      />
    </PartRow>
  );
}

/** `fallback` says what data is where none is given. */
export function Boundaries({ tab, fallback }: { tab: Tab; fallback: string }) {
  const { mesh, values } = useForm();
  if (mesh === undefined || mesh.closed) return null;
  const named = mesh.parts.filter(({ dimension }) => dimension === mesh.dimension - 1);
  const parts = named.length > 0 ? named : [WHOLE_BOUNDARY];
  const conditions = new Conditions(values, parts);
  const unkeyed = (condition: Condition, key: string) =>
    parts.some((part) => conditions.on(part) === condition && !conditions.own(key, part));
  const general = (key: string, label: string, symbol: string, used: boolean) =>
    (used || values.entry(key)) && <FormulaField name={key} label={label} symbol={symbol} placeholder={fallback} />;
  return (
    <Section title="Boundaries">
      {parts.map((part) => (
        <Boundary key={part.name} tab={tab} part={part} conditions={conditions} fallback={fallback} />
      ))}
      {general('dirichlet value', 'Dirichlet value', 'g', unkeyed('dirichlet', 'dirichlet value'))}
      {general('neumann value', 'Neumann value', 'g_N', unkeyed('neumann', 'neumann value'))}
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
