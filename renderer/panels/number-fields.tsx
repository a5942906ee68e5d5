// Fields into which numbers are typed.
import { TextInput } from '@mantine/core';
import { CornerDownLeft } from 'lucide-react';
import { createContext, type KeyboardEvent, useContext, useEffect, useId, useRef, useState } from 'react';
import { TYPED_DIGITS } from '../../core/view/numbers.js';
import { brief } from '../format.js';
import { type Entry, type EntryValues, isBeginning, readEntries } from './entries.js';

/** Names what the fields inside belong to. They start afresh when it changes. */
export const FieldScope = createContext('');

interface Props {
  /** Of the first field. */
  readonly id?: string;
  readonly entries: readonly Entry[];
  /** The entries are one value, which is not complete while the user moves between them. */
  readonly together?: boolean;
  /** Why numbers that are each acceptable do not go together. */
  refuse?(values: EntryValues): string | undefined;
  onChange(values: EntryValues): void;
}

interface Draft {
  /** The values that it was typed over. If something else changes those, it is void. */
  readonly over: string;
  readonly texts: readonly (string | undefined)[];
  /** The user has tried to apply it. */
  readonly offered: boolean;
}

const shown = (value: number | null): string => (value === null ? '' : brief(value, TYPED_DIGITS + 1));

function Fields({ id, entries, together, refuse, onChange }: Props) {
  const over = JSON.stringify(entries.map(({ value }) => value));
  const [kept, setDraft] = useState<Draft>();
  if (kept !== undefined && kept.over !== over) setDraft(undefined);
  const draft = kept?.over === over ? kept : undefined;
  const texts = draft?.texts ?? [];
  // A paste is still being edited as the user wrote it, though it holds already.
  const [pasted, setPasted] = useState<{ index: number; text: string; value: number | null }>();
  const typing = useRef(false);
  const reasonId = useId();

  const offer = (next = texts) => {
    if (next.every((text) => text === undefined)) return;
    const { values, sound } = readEntries(entries, next, refuse);
    setDraft(sound ? undefined : { over, texts: next, offered: true });
    if (sound && JSON.stringify(values) !== over) onChange(values);
  };
  // Closing a dialog or changing tabs by a key takes a field away without a blur.
  const leave = useRef(offer);
  leave.current = offer;
  useEffect(() => () => leave.current(), []);

  const edit = (index: number, text: string) => {
    const next = entries.map((_, i) => (i === index ? text : texts[i]));
    // An empty field shows its placeholder as though that held, so it has to.
    const whole = !typing.current || (text === '' && entries[index].placeholder !== undefined);
    typing.current = false;
    setPasted(whole ? { index, text, value: readEntries(entries, next).values[index] } : undefined);
    if (whole) offer(next);
    else setDraft({ over, texts: next, offered: false });
  };
  const press = ({ key, ctrlKey, metaKey }: KeyboardEvent) => {
    typing.current = !((ctrlKey || metaKey) && key.toLowerCase() === 'v');
    if (key === 'Enter') offer();
    if (key === 'Escape') setDraft(undefined);
  };

  const { faults, conflict, sound } = readEntries(entries, texts, refuse);
  const early = draft?.offered === false;
  const reasons = faults.map((fault, i) => (early && isBeginning(texts[i] ?? '') ? undefined : fault));
  const marks = reasons.map((fault) => fault ?? (early ? undefined : conflict));
  const reason = marks.find(Boolean);
  return (
    <div className="numbers">
      <div className="beside">
        {entries.map(({ label, value, placeholder }, i) => {
          const text = texts[i] ?? (pasted?.index === i && pasted.value === value ? pasted.text : shown(value));
          return (
            <TextInput
              key={label}
              id={i === 0 ? id : undefined}
              // A form is not sent while one of its fields holds something else than it shows.
              ref={(input) => input?.setCustomValidity(faults[i] ?? conflict ?? '')}
              aria-label={label}
              aria-errormessage={marks[i] && reasonId}
              autoComplete="off"
              spellCheck={false}
              title={text.length > 6 ? text : undefined}
              style={{ flexGrow: Math.min(10, Math.max(6, (shown(value) || (placeholder ?? '')).length + 2)) }}
              value={text}
              placeholder={placeholder}
              error={marks[i] !== undefined}
              onKeyDown={press}
              onKeyUp={() => {
                typing.current = false;
              }}
              onChange={({ target }) => edit(i, target.value)}
              onBlur={({ relatedTarget, currentTarget }) => {
                typing.current = false;
                setPasted(undefined);
                // A visit to another window is no end of typing.
                if (document.activeElement === currentTarget) return;
                const inside = currentTarget.closest('.numbers')?.contains(relatedTarget);
                if (!inside || (sound && !together)) offer();
              }}
            />
          );
        })}
        {draft && sound && <CornerDownLeft className="unapplied" size={13} aria-label="Enter applies it" />}
      </div>
      {reason && (
        <p id={reasonId} role="alert">
          {reason}
        </p>
      )}
    </div>
  );
}

/**
 * Fields for numbers, side by side. What is typed key by key is passed on at Enter or on leaving, and what is pasted at
 * once. A refused text stays in its field, marked and with the reason, until it is mended or Escape takes it back.
 */
export function NumberFields(props: Props) {
  return <Fields key={useContext(FieldScope)} {...props} />;
}
