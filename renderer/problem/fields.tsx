import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { InputError } from '../../core/base/errors.js';
import { withoutComment } from '../../core/formats/dat.js';
import { parseFormula } from '../../core/formula/parse.js';
import { sentence } from '../format.js';
import { Choice, Row, Toggle } from '../panels/controls.js';
import { choiceLabel, choiceOf, describeKey } from './catalogue.js';
import { type Form, useForm } from './form.js';
import { latexOf, Mathematics } from './mathematics.js';

/** A fault, with its stretch of the value. */
interface Flaw {
  readonly reason: string;
  readonly start: number;
  readonly length: number;
}

/** Where a value would turn into a comment, or join the next line; -1 if it can be written as it is. */
function unwritableAt(text: string): number {
  const { length } = withoutComment(text);
  return length < text.length ? length : text.search(/\\\s*$/);
}

/** What is plain from the value alone, and so can be shown at each key press. */
function flawIn(text: string, formula: boolean): Flaw | undefined {
  const start = unwritableAt(text);
  if (start >= 0) return { reason: `"${text[start]}" cannot stand in a value`, start, length: 1 };
  try {
    if (formula && text.trim() !== '') parseFormula(text);
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { reason: error.reason, start: (error.place.column ?? 1) - 1, length: error.place.length ?? text.length };
  }
}

function reportedFlaw({ values, fault }: Form, key: string, text: string): Flaw | undefined {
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
}

/** The value of one key, with its fault underlined. A copy of the text gives the box its height and bears the line. */
function ValueInput({
  name,
  label,
  placeholder,
  whenEmpty,
  id,
  formula,
}: ValueProps & { id?: string; formula: boolean }) {
  const form = useForm();
  const messageId = useId();
  const stored = form.values.get(name) ?? '';
  // The file trims a value, so what is being typed is kept for as long as the file holds what it led to.
  const [typed, setTyped] = useState<{ text: string; stored: string }>();
  const [focused, setFocused] = useState(false);
  const firstEdit = useRef(true);
  const text = typed?.stored === stored ? typed.text : stored;
  const flaw = flawIn(text, formula) ?? reportedFlaw(form, name, text);
  const latex = focused && formula && flaw === undefined && /[^\d.\s]/.test(text) ? latexOf(text) : undefined;
  const [marked, { countMarked }] = [flaw !== undefined, form];
  useEffect(() => {
    if (!marked) return;
    countMarked((count) => count + 1);
    return () => countMarked((count) => count - 1);
  }, [marked, countMarked]);
  const type = (next: string) => {
    const value = unwritableAt(next) >= 0 ? stored : next.trim() || (whenEmpty ?? '');
    setTyped({ text: next, stored: value });
    form.set({ [name]: value }, firstEdit.current ? 'begins' : 'continues');
    firstEdit.current = false;
  };
  const leave = () => {
    // An emptied line keeps its place while the user may still type into it.
    if (!firstEdit.current && stored === '' && !name.startsWith('let ')) form.set({ [name]: undefined }, 'continues');
    firstEdit.current = true;
    setTyped(undefined);
    setFocused(false);
  };
  return (
    <div className="value" data-formula={formula || undefined}>
      <div className="value-box">
        <div aria-hidden>{flaw ? <Underlined text={text} flaw={flaw} /> : text} </div>
        <textarea
          id={id}
          rows={1}
          spellCheck={false}
          aria-label={label}
          aria-invalid={flaw !== undefined}
          aria-describedby={flaw && messageId}
          placeholder={placeholder ?? describeKey(name, form.kind)?.default}
          value={text}
          onChange={({ target }) => type(target.value.replace(/\s*\n\s*/g, ' '))}
          onKeyDown={(event) => event.key === 'Enter' && !event.ctrlKey && !event.metaKey && event.preventDefault()}
          onFocus={() => setFocused(true)}
          onBlur={leave}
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
  const { kind } = useForm();
  const id = useId();
  return (
    <div className="formula-row" title={describeKey(props.name, kind)?.help}>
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
  const key = describeKey(name, form.kind);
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
  const value = choiceOf(form.values, name, form.kind);
  const names = new Set([...(key.default ? [] : ['']), ...key.choices.map((choice) => choice.name), value]);
  const choices = [...names].map((choice) => [choice, choiceLabel(choice || 'automatic')] as const);
  return <Choice label={label} hint={key.help} value={value} choices={choices} onChange={choose} />;
}
