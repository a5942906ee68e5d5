// One key as a field of the panel, with its fault underlined.
import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { InputError } from '../../core/base/errors.js';
import { quoteValue, unquoteValue, withoutComment } from '../../core/formats/dat.js';
import { parseFormula } from '../../core/formula/parse.js';
import type { Key } from '../../core/physics/key.js';
import { findKey } from '../../core/problem/keys/spelling.js';
import type { Edits } from '../../core/problem/values.js';
import { sentence } from '../format.js';
import { Choice, Row, Toggle } from '../panels/controls.js';
import { choiceLabel, choiceOf } from './catalogue.js';
import { type PanelForm, useForm } from './form.js';
import { latexOf, Mathematics } from './mathematics.js';

/** A fault, with its stretch of the value. */
interface Flaw {
  readonly reason: string;
  readonly start: number;
  readonly length: number;
}

/** A value as the file holds it. What would be cut off stands in quotes, so that the solver sees all that the field shows. */
function written(text: string, key: Key | undefined): string {
  const hasOwnQuotes = key?.type === 'names' && withoutComment(text) === text && !text.endsWith('\\');
  return hasOwnQuotes ? text : quoteValue(text);
}

const shown = (value: string, key: Key | undefined): string => (key?.type === 'names' ? value : unquoteValue(value));

/** What is plain from the value alone, and so can be shown at each key press. */
function flawIn(text: string, key: Key | undefined, formula: boolean): Flaw | undefined {
  const start = key?.type === 'text' || key?.type === 'names' ? -1 : text.indexOf('%');
  if (start >= 0) return { reason: `"%" cannot stand in a ${formula ? 'formula' : 'number'}`, start, length: 1 };
  try {
    if (formula && text.trim() !== '') parseFormula(text);
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { reason: error.reason, start: (error.place.column ?? 1) - 1, length: error.place.length ?? text.length };
  }
}

function reportedFlaw({ values, fault }: PanelForm, key: string, text: string): Flaw | undefined {
  const own = values.entry(key)?.place;
  const { line, column, length = text.length } = fault?.place ?? {};
  if (fault === undefined || line === undefined || own?.line !== line) return undefined;
  const start = Math.max(0, (column ?? 0) - (own.column ?? 0)) + text.length - text.trimStart().length;
  return { reason: fault.reason, start, length };
}

function Underlined({ text, flaw }: { text: string; flaw: Flaw }) {
  const end = flaw.start + flaw.length;
  return (
    <>
      {text.slice(0, flaw.start)}
      <mark>{text.slice(flaw.start, end) || '\u00a0\u00a0'}</mark>
      {text.slice(end)}
    </>
  );
}

interface ValueProps {
  readonly name: string;
  readonly label: string;
  readonly placeholder?: string;
  /** Written in place of nothing, where removing the key would mean something else. */
  readonly whenEmpty?: string;
  /** Further edits that go with any new value. */
  readonly along?: Edits;
  /** Takes the focus when it appears, with its text selected. */
  readonly fresh?: boolean;
}

/** The value of one key, with its fault underlined. A copy of the text gives the box its height and bears the line. */
function ValueInput({
  name,
  label,
  placeholder,
  whenEmpty,
  along,
  fresh,
  id,
  formula,
}: ValueProps & { id?: string; formula: boolean }) {
  const form = useForm();
  const messageId = useId();
  const stored = form.values.get(name) ?? '';
  // The file trims a value, so what is being typed is kept for as long as the file holds what it led to.
  const [typed, setTyped] = useState<{ text: string; stored: string }>();
  const [focused, setFocused] = useState(false);
  const area = useRef<HTMLTextAreaElement>(null);
  const key = findKey(name, form.physics.name);
  const text = typed?.stored === stored ? typed.text : shown(stored, key);
  const flaw = flawIn(text, key, formula) ?? reportedFlaw(form, name, text);
  const latex = focused && formula && flaw === undefined && /[^\d.\s]/.test(text) ? latexOf(text) : undefined;
  const [marked, { countMarked, endTyping }] = [flaw !== undefined, form];
  useEffect(() => {
    if (!marked) return;
    countMarked((count) => count + 1);
    return () => countMarked((count) => count - 1);
  }, [marked, countMarked]);
  // A field that is taken off the page is never told that it has lost the focus.
  useEffect(() => () => endTyping(name), [endTyping, name]);
  useEffect(() => {
    if (!fresh) return;
    area.current?.focus();
    area.current?.select();
  }, [fresh]);
  const type = (next: string) => {
    const value = written(next.trim(), key) || (whenEmpty ?? '');
    setTyped({ text: next, stored: value });
    form.set({ [name]: value, ...along }, typed ? 'continues' : 'begins');
  };
  const finish = () => {
    endTyping(name);
    setTyped(undefined);
  };
  return (
    <div className="value" data-formula={formula || undefined}>
      <div className="value-box">
        <div aria-hidden>{flaw ? <Underlined text={text} flaw={flaw} /> : text} </div>
        <textarea
          id={id}
          ref={area}
          rows={1}
          spellCheck={false}
          aria-label={label}
          aria-invalid={flaw !== undefined}
          aria-describedby={flaw && messageId}
          placeholder={stored || (placeholder ?? key?.default)}
          value={text}
          onChange={({ target }) => type(target.value.replace(/\s*\n\s*/g, ' '))}
          onKeyDown={(event) => {
            if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
            if (!event.ctrlKey && !event.metaKey) event.preventDefault();
            finish();
          }}
          onFocus={() => setFocused(true)}
          onBlur={() => {
            finish();
            setFocused(false);
          }}
        />
        {latex && (
          <div className="value-preview">
            <Mathematics latex={latex} />
          </div>
        )}
      </div>
      {flaw && (
        <div className="value-fault" id={messageId} role="alert">
          {sentence(flaw.reason)}
        </div>
      )}
    </div>
  );
}

interface FormulaProps extends ValueProps {
  readonly symbol: string;
  /** What stands before the symbol; by default the label. */
  readonly caption?: string;
  readonly after?: ReactNode;
}

export function FormulaField({ symbol, caption, after, ...props }: FormulaProps) {
  const { physics } = useForm();
  const id = useId();
  return (
    <div className="formula-row" title={findKey(props.name, physics.name)?.help}>
      <label htmlFor={id}>
        <span>{caption ?? props.label}</span>
        <Mathematics latex={symbol} />
      </label>
      <ValueInput id={id} formula {...props} />
      {after}
    </div>
  );
}

/** A key as a list if it has choices, else as text. */
export function KeyField(props: ValueProps) {
  const form = useForm();
  const { name, label } = props;
  const key = findKey(name, form.physics.name);
  const choose = (value: string) => form.set({ [name]: value || undefined });
  if (key?.type === 'boolean') {
    const on = /^(true|t|yes|y|on|1)\b/i.test(form.values.get(name) ?? key.default ?? '');
    return <Toggle label={label} hint={key.help} value={on} onChange={(next) => choose(String(next))} />;
  }
  if (key?.choices === undefined) {
    return (
      <Row label={label} hint={key?.help}>
        {(id) => <ValueInput id={id} formula={key?.type === 'formula'} {...props} />}
      </Row>
    );
  }
  const value = choiceOf(form.values, key);
  const names = new Set([...(key.default ? [] : ['']), ...key.choices.map((choice) => choice.name), value]);
  const choices = [...names].map((choice) => [choice, choiceLabel(choice || 'automatic')] as const);
  return <Choice label={label} hint={key.help} value={value} choices={choices} onChange={choose} />;
}
