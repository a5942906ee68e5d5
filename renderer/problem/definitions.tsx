import { CloseButton, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { FormulaField } from './fields.js';
import { useForm } from './form.js';
import { latexOf } from './mathematics.js';

function NewDefinition() {
  const { values, set } = useForm();
  const [name, setName] = useState<string>();
  if (name === undefined) {
    return (
      <button type="button" className="link" onClick={() => setName('')}>
        Name a sub-formula
      </button>
    );
  }
  const valid = /^[\p{L}_][\p{L}\d_]*$/u.test(name) && values.entry(`let ${name}`) === undefined;
  const finish = (add: boolean) => {
    if (add && valid) set({ [`let ${name}`]: '0' });
    setName(undefined);
  };
  return (
    <TextInput
      autoFocus
      flex={1}
      aria-label="Name of the sub-formula"
      placeholder="A name, such as r; then Enter"
      value={name}
      error={name !== '' && !valid}
      onChange={({ target }) => setName(target.value.trim())}
      onBlur={() => finish(true)}
      onKeyDown={({ key }) => (key === 'Escape' || (key === 'Enter' && valid)) && finish(key === 'Enter')}
    />
  );
}

/** The `let` lines, above a row of links that ends with the one for a new line. */
export function Definitions({ children }: { children: ReactNode }) {
  const { values, set } = useForm();
  const definitions = values.keys.flatMap(
    (key) =>
      /^let\s+(.+)/i
        .exec(key)
        ?.slice(1)
        .map((name) => ({ key, name })) ?? [],
  );
  return (
    <>
      {definitions.map(({ key, name }) => (
        <div key={key} className="definition">
          <FormulaField
            name={key}
            label={`Definition of ${name}`}
            caption=""
            symbol={`${latexOf(name) ?? '?'} =`}
            after={<CloseButton size="xs" aria-label={`Remove ${name}`} onClick={() => set({ [key]: undefined })} />}
          />
        </div>
      ))}
      <div className="links">
        {children}
        <NewDefinition />
      </div>
    </>
  );
}
