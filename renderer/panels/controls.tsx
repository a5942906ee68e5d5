// The rows that the panels and dialogs are made of: a label on the left, a control on the right.
import { NativeSelect, SegmentedControl, Switch } from '@mantine/core';
import { ChevronRight } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { vec3 } from '../../core/view/geometry/vectors.js';
import type { Vec3 } from '../../core/view/options.js';
import type { Entry } from './entries.js';
import { NumberFields } from './number-fields.js';

export { allowing, wholeFrom } from '../../core/view/allowed.js';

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

interface NumberProps extends Control<number | null>, Entry {
  readonly id?: string;
  /** Why an acceptable number does not go with other settings. */
  refuse?(value: number | null): string | undefined;
}

export function NumberInput({ id, refuse, onChange, ...entry }: NumberProps) {
  return (
    <NumberFields
      id={id}
      entries={[entry]}
      refuse={([value]) => refuse?.(value)}
      onChange={([value]) => onChange(value)}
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

interface VectorProps extends Control<Vec3> {
  /** How many entries are shown; the others keep their values. */
  readonly size: number;
  /** The names of the coordinates. */
  readonly axes?: readonly string[];
  refuse?(value: Vec3): string | undefined;
}

export function VectorRow({ label, hint, value, size, axes = ['x', 'y', 'z'], refuse, onChange }: VectorProps) {
  const vector = (entries: readonly (number | null)[]) => vec3(value.map((old, axis) => entries[axis] ?? old));
  return (
    <Row label={label} hint={hint}>
      {() => (
        <NumberFields
          together
          entries={axes.slice(0, size).map((name, axis) => ({ label: `${label} ${name}`, value: value[axis] }))}
          refuse={(entries) => refuse?.(vector(entries))}
          onChange={(entries) => onChange(vector(entries))}
        />
      )}
    </Row>
  );
}
