// The panel's section on data by region.
import type { CoefficientKey } from '../../core/physics/key.js';
import { Section } from '../panels/controls.js';
import type { Tab } from '../state/store.js';
import { FormulaField } from './fields.js';
import { useForm } from './form.js';
import { Mathematics } from './mathematics.js';
import { keyFor } from './part-keys.js';
import { PartRow } from './part-row.js';

interface RegionsProps {
  readonly tab: Tab;
  readonly data: readonly CoefficientKey[];
  /** Shown only where the file gives them. */
  readonly rare: readonly CoefficientKey[];
  /** What data is where none is given. */
  readonly fallback: string;
}

export function Regions({ tab, data, rare, fallback }: RegionsProps) {
  const { mesh, values } = useForm();
  if (mesh === undefined) return null;
  const regions = mesh.parts.flatMap(({ name, dimension }, index) => {
    if (dimension !== mesh.dimension) return [];
    const fields = [...data, ...rare]
      .map((datum) => ({ ...datum, key: datum.name, own: keyFor(values, mesh, datum.name, index) }))
      .filter(({ own }, place) => place < data.length || values.entry(own));
    return [{ name, fields, given: fields.filter(({ own }) => values.get(own)) }];
  });
  const isShown = ({ name, fields }: (typeof regions)[number]) =>
    regions.length > 1 || name === tab.problem?.part || fields.some(({ own }) => values.entry(own));
  if (!regions.some(isShown)) return null;
  return (
    <Section title="Regions">
      {regions.map(({ name, fields, given }) => (
        <PartRow
          key={name}
          tab={tab}
          name={name}
          summary={
            <span
              className="part-summary"
              title={given.map(({ label, own }) => `${label}: ${values.get(own)}`).join('\n')}
            >
              {given.length === 0 && <span className="dim">as above</span>}
              {given.map(({ key, symbol, own }) => (
                <span key={key}>
                  <Mathematics latex={symbol} /> = {values.get(own)}
                </span>
              ))}
            </span>
          }
        >
          {fields.map(({ key, label, symbol, own, default: byDefault }) => (
            <FormulaField
              key={key}
              name={own}
              label={`${label} in ${name}`}
              caption={label}
              symbol={symbol}
              placeholder={values.get(key) ?? byDefault ?? fallback}
            />
          ))}
        </PartRow>
      ))}
    </Section>
  );
}
