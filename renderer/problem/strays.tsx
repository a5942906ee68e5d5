import { CloseButton } from '@mantine/core';
import { Section } from '../panels/controls.js';
import { strayWords } from './conditions.js';
import { FormulaField } from './fields.js';
import { useForm } from './form.js';
import { strayKeys } from './part-keys.js';

/** A line of the file that no row stands for. */
export function LooseLine({ name }: { name: string }) {
  const { set } = useForm();
  const remove = <CloseButton size="xs" aria-label={`Remove ${name}`} onClick={() => set({ [name]: undefined })} />;
  return (
    <div className="loose-line">
      <FormulaField name={name} label={name} symbol="" placeholder="" after={remove} />
    </div>
  );
}

/** What the file says of parts that its mesh lacks, as after a change of mesh. */
export function Strays() {
  const { values, mesh, set } = useForm();
  const [keys, words] = mesh ? [strayKeys(values, mesh), strayWords(values, mesh)] : [[], []];
  if (keys.length + words.length === 0) return null;
  return (
    <Section title="Not on this mesh">
      {words.map(({ name, removal }) => (
        <div key={name} className="loose-line">
          <div className="row">
            <span>{name}</span>
            <span>Dirichlet</span>
            <CloseButton size="xs" aria-label={`Remove the condition on ${name}`} onClick={() => set(removal)} />
          </div>
        </div>
      ))}
      {keys.map((key) => (
        <LooseLine key={key} name={key} />
      ))}
    </Section>
  );
}
