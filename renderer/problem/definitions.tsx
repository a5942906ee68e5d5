// The panel's `let` lines.
import { CloseButton, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { splitKey } from '../../core/formats/dat-key.js';
import { isDefinable } from '../../core/problem/keys/spelling.js';
import { FormulaField } from './fields.js';
import { useForm } from './form.js';
import { latexOf } from './mathematics.js';

function NewDefinition({ onEnter }: { onEnter(name: string): void }) {
  const { values, set } = useForm();
  const [name, setName] = useState<string>();
  if (name === undefined) {
    return (
      <button type="button" className="link" onClick={() => setName('')}>
        Name a sub-formula
      </button>
    );
  }
  const taken = values.entry(`let ${name}`) !== undefined;
  const valid = isDefinable(name) && !taken;
  const add = () => {
    set({ [`let ${name}`]: '0' });
    setName(undefined);
  };
  return (
    <TextInput
      autoFocus
      flex={1}
      aria-label="Name of the sub-formula"
      placeholder="A name, such as r; then Enter"
      value={name}
      error={name !== '' && !valid && (taken ? `${name} is defined already.` : `${name} cannot be a name.`)}
      onChange={({ target }) => setName(target.value.trim())}
      onBlur={() => (valid ? document.hasFocus() && add() : name === '' && setName(undefined))}
      onKeyDown={(event) => {
        if (event.key === 'Escape') setName(undefined);
        if (event.key !== 'Enter' || !valid) return;
        event.preventDefault();
        add();
        onEnter(name);
      }}
    />
  );
}

/** The `let` lines, above a row of links that ends with the one for a new line. */
export function Definitions({ children }: { children: ReactNode }) {
  const { values, set } = useForm();
  const [newest, setNewest] = useState<string>();
  const definitions = values.keys.flatMap((key) => {
    const name = splitKey(key).defines;
    return name === undefined ? [] : [{ key, name }];
  });
  return (
    <>
      {definitions.map(({ key, name }) => (
        <div key={key} className="definition">
          <FormulaField
            name={key}
            label={`Definition of ${name}`}
            caption=""
            fresh={name === newest}
            symbol={`${latexOf(name) ?? '?'} =`}
            after={<CloseButton size="xs" aria-label={`Remove ${name}`} onClick={() => set({ [key]: undefined })} />}
          />
        </div>
      ))}
      <div className="links">
        {children}
        <NewDefinition onEnter={setNewest} />
      </div>
    </>
  );
}
