// The rows that the panels and dialogs are made of: a label on the left, a control on the right.
import { NativeSelect, SegmentedControl, Switch, TextInput } from '@mantine/core';
import { ChevronRight } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import type { Vec3 } from '../../core/view/options.js';
import { brief } from '../format.js';

export function Section({ title, open = true, children }: { title: string; open?: boolean; children: ReactNode }) {
  const [chosen, setChosen] = useState<boolean>();
  const expanded = chosen ?? open;
  return (
    <section className="section" aria-label={title}>
      <h2>
        <button type="button" aria-expanded={expanded} onClick={() => setChosen(!expanded)}>
          <ChevronRight size={13} />
          {title}
        </button>
      </h2>
      {expanded && <div className="section-body">{children}</div>}
    </section>
  );
}

export function Row({ label, hint, children }: { label: string; hint?: string; children: (id: string) => ReactNode }) {
  const id = useId();
  return (
    <div className="row" title={hint}>
      <label htmlFor={id}>{label}</label>
      {children(id)}
    </div>
  );
}

export interface Control<T> {
  readonly label: string;
  readonly value: T;
  readonly hint?: string;
  onChange(value: T): void;
}

export function Toggle({ label, hint, value, onChange }: Control<boolean>) {
  return (
    <Row label={label} hint={hint}>
      {(id) => (
        <Switch
          id={id}
          checked={value}
          withThumbIndicator={false}
          onChange={({ target }) => onChange(target.checked)}
        />
      )}
    </Row>
  );
}

type Choices<T> = Control<T> & { readonly choices: readonly (readonly [value: NoInfer<T>, label: string])[] };

const asData = <T extends string>({ choices }: Choices<T>) => choices.map(([value, label]) => ({ value, label }));

export function Choice<T extends string>(props: Choices<T>) {
  const { label, hint, value, onChange } = props;
  return (
    <Row label={label} hint={hint}>
      {(id) => (
        <NativeSelect
          id={id}
          value={value}
          data={asData(props)}
          onChange={({ target }) => onChange(target.value as T)}
        />
      )}
    </Row>
  );
}

export function Segments<T extends string>(props: Choices<T>) {
  const { label, hint, value, onChange } = props;
  return (
    <Row label={label} hint={hint}>
      {() => (
        <SegmentedControl
          aria-label={label}
          value={value}
          data={asData(props)}
          onChange={(next) => onChange(next as T)}
        />
      )}
    </Row>
  );
}

interface NumberProps extends Control<number | null> {
  readonly id?: string;
  /** Without one the field cannot be left empty. */
  readonly placeholder?: string;
  accepts?(value: number): boolean;
}

/** Takes `1e-4` and a decimal comma, and passes on only what it accepts. */
export function NumberInput({ id, label, value, placeholder, accepts, onChange }: NumberProps) {
  const [typed, setTyped] = useState<string>();
  const read = (text: string) => {
    if (text.trim() === '') return placeholder === undefined ? undefined : null;
    const number = Number(text.replace(',', '.'));
    return Number.isFinite(number) && accepts?.(number) !== false ? number : undefined;
  };
  return (
    <TextInput
      id={id}
      aria-label={label}
      value={typed ?? (value === null ? '' : brief(value, 6))}
      placeholder={placeholder}
      error={typed !== undefined && read(typed) === undefined}
      onBlur={() => setTyped(undefined)}
      onChange={({ target }) => {
        setTyped(target.value);
        const number = read(target.value);
        if (number !== undefined) onChange(number);
      }}
    />
  );
}

export function NumberRow(props: NumberProps) {
  return (
    <Row label={props.label} hint={props.hint}>
      {(id) => <NumberInput id={id} {...props} />}
    </Row>
  );
}

export const wholeFrom = (low: number, high: number) => (value: number) =>
  Number.isInteger(value) && value >= low && value <= high;

export function VectorRow({ label, value, onChange, size }: Control<Vec3> & { size: number }) {
  const change = (axis: number, entry: number | null) => onChange(value.with(axis, entry ?? 0) as unknown as Vec3);
  return (
    <Row label={label}>
      {() => (
        <div className="beside">
          {['x', 'y', 'z'].slice(0, size).map((name, axis) => (
            <NumberInput
              key={name}
              label={`${label} ${name}`}
              value={value[axis]}
              onChange={(entry) => change(axis, entry)}
            />
          ))}
        </div>
      )}
    </Row>
  );
}
