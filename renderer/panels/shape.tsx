// The View panel's controls for the shape of a picture.
import { ALLOWED } from '../../core/view/allowed.js';
import type { ViewOptions } from '../../core/view/options.js';
import { styleIn } from '../state/view-options.js';
import { Choice, NumberRow, Section, Toggle } from './controls.js';
import { Travel, tidied } from './travel.js';
import { bind, onScale, type Props } from './view-props.js';

function Stretch({ view, change, label }: Props & { label: string }) {
  return (
    <NumberRow
      label={label}
      hint="A multiple of the size that suits the picture"
      accepts={ALLOWED.stretch}
      value={view.stretch ?? Math.abs(view.scale)}
      onChange={(stretch) => change({ stretch })}
    />
  );
}

function Deformation({ view, change }: Props) {
  const automatic = { exaggeration: null, trueScale: false, stretch: view.scale === 1 ? null : 1 };
  return (
    <NumberRow
      label="Deformation factor"
      hint="How many times its size the displacement is drawn; 1 is true to scale"
      placeholder="automatic"
      value={view.exaggeration ?? (view.trueScale ? (view.stretch ?? view.scale) : null)}
      onChange={(exaggeration) => change(exaggeration === null ? automatic : { exaggeration })}
    />
  );
}

function Level(props: Props) {
  const { view, drawn, change } = props;
  const [scale, level] = [drawn?.scale, drawn?.isoValue];
  const placeholder = scale && level !== undefined ? onScale(scale, level) : 'middle';
  return (
    <>
      <NumberRow label="Level" placeholder={placeholder} {...bind(props, 'isoValue')} />
      {scale && (
        <Travel
          label="Move the level"
          ends={[scale.min, scale.max]}
          value={view.isoValue ?? level ?? 0}
          onChange={(value) => change({ isoValue: tidied(value, scale.max - scale.min) })}
        />
      )}
    </>
  );
}

export function Shape(props: Props) {
  const { tab, quantity, view, contents, field, change } = props;
  const { dimension, worldDimension, parts } = contents;
  const style = styleIn(tab, quantity);
  const deformed = style === 'deformation';
  const curve = dimension === 1 || (dimension === 2 && view.cut === 'slice');
  const raised = field && worldDimension === 2 && view.elevation && !(dimension === 2 && curve);
  // Points make no picture.
  const drawable = [...parts, { name: 'boundary', dimension: contents.dimension - 1 }].filter(
    (part) => part.dimension > 0,
  );
  const domains = [...new Set(drawable.map(({ name }) => name))];
  return (
    <Section title="Shape">
      {field && field.components.length > 0 && (
        <Choice
          label="Component"
          value={view.component ?? ''}
          choices={[['', 'All'], ...field.components.map((name) => [name, name] as const)]}
          onChange={(name) => change({ component: name || null })}
        />
      )}
      {field?.valued === 'vector' && view.component === null && (
        <Choice<ViewOptions['vectors']>
          label="Vectors as"
          choices={[
            ['deformation', 'Deformation'],
            ['arrows', 'Arrows'],
            ['norm', 'Length'],
          ]}
          {...bind(props, 'vectors')}
        />
      )}
      {deformed && <Deformation {...props} />}
      {style === 'arrows' && <Stretch {...props} label="Arrow length" />}
      <Toggle
        label="Mesh edges"
        value={view.edges ?? (field === undefined || deformed || view.cut === 'cells')}
        onChange={(edges) => change({ edges })}
      />
      {field && dimension === 2 && worldDimension === 2 && <Toggle label="Elevation" {...bind(props, 'elevation')} />}
      {raised && <Toggle label="True to scale" hint="Heights in the mesh's units" {...bind(props, 'trueScale')} />}
      {raised && !view.trueScale && view.topography === null && <Stretch {...props} label="Height factor" />}
      {field && dimension === 3 && <Toggle label="Volume" {...bind(props, 'volume')} />}
      {field && !curve && <Toggle label={dimension === 3 ? 'Isosurface' : 'Level curve'} {...bind(props, 'iso')} />}
      {field && !curve && view.iso && <Level {...props} />}
      <Choice
        label="Domain"
        value={view.domain ?? ''}
        choices={[['', 'Whole mesh'], ...domains.map((name) => [name, name] as const)]}
        onChange={(name) => change({ domain: name || null })}
      />
    </Section>
  );
}
