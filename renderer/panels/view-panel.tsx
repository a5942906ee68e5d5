import { Button, Slider, TextInput } from '@mantine/core';
import { fileName } from '../../core/protocol/commands.js';
import { type Contents, type FieldInfo, MESH } from '../../core/protocol/subject.js';
import { COLOUR_MAPS, DEFAULT_CAMERA, type Vec3, type ViewOptions } from '../../core/view/options.js';
import { dot, plus } from '../../core/view/vectors.js';
import { brief } from '../format.js';
import { complain } from '../state/feedback.js';
import { chooseFiles } from '../state/files.js';
import { changeTab, type Tab } from '../state/store.js';
import { CONVERGENCE, focusOf, seriesOf, shownOf, titleOf } from '../state/subjects.js';
import type { Drawn } from '../state/view.js';
import { changeView, chosenOptions } from '../state/view-options.js';
import { Choice, NumberInput, NumberRow, Row, Section, Segments, Toggle, VectorRow, wholeFrom } from './controls.js';

interface Props {
  readonly tab: Tab;
  readonly view: ViewOptions;
  readonly contents: Contents;
  readonly field?: FieldInfo;
  readonly drawn?: Drawn;
  change(changes: Partial<ViewOptions>): void;
}

/** The `value` and `onChange` of a control for one option. */
function bind<K extends keyof ViewOptions>({ view, change }: Props, key: K) {
  return { value: view[key], onChange: (value: ViewOptions[K] | null) => change({ [key]: value }) };
}

const capital = (word: string) => word[0].toUpperCase() + word.slice(1);

function Colours(props: Props) {
  const { tab, view, drawn, change } = props;
  const end = (key: 'min' | 'max', label: string) => (
    <NumberInput label={label} placeholder={drawn?.scale ? brief(drawn.scale[key], 3) : key} {...bind(props, key)} />
  );
  return (
    <Section title="Colours">
      <Choice
        label="Colour map"
        value={view.blackAndWhite ? ('none' as const) : view.colourMap}
        choices={[...COLOUR_MAPS.map((name) => [name, capital(name)] as const), ['none', 'Black and white']]}
        onChange={(map) => change(map === 'none' ? { blackAndWhite: true } : { blackAndWhite: false, colourMap: map })}
      />
      <Row label="Range">
        {() => (
          <div className="beside">
            {end('min', 'Range minimum')}
            {end('max', 'Range maximum')}
          </div>
        )}
      </Row>
      {seriesOf(tab)?.evolving && (
        <Toggle
          label="Same for all frames"
          value={tab.fixedRange}
          onChange={(fixedRange) => changeTab(tab.id, { fixedRange })}
        />
      )}
      <Toggle label="Fit to zoom" hint="Take the range from the part in view" {...bind(props, 'visibleRange')} />
      <Toggle label="Log scale" {...bind(props, 'logScale')} />
      <Toggle label="Smooth colours" {...bind(props, 'smooth')} />
      <Toggle label="Fill" {...bind(props, 'fill')} />
      <Toggle label="Isolines" {...bind(props, 'isolines')} />
      <NumberRow label="Intervals" accepts={wholeFrom(1, 1000)} {...bind(props, 'intervals')} />
    </Section>
  );
}

function Shape(props: Props) {
  const { view, contents, field, drawn, change } = props;
  const { dimension, worldDimension, parts } = contents;
  const deformed = field?.valued === 'vector' && view.component === null && view.vectors === 'deformation';
  const domains = [...new Set([...parts.map(({ name }) => name), 'boundary'])];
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
      <Toggle
        label="Mesh edges"
        value={view.edges ?? (field === undefined || deformed || view.cut === 'cells')}
        onChange={(edges) => change({ edges })}
      />
      {field && dimension === 2 && worldDimension === 2 && <Toggle label="Elevation" {...bind(props, 'elevation')} />}
      {field && dimension === 3 && <Toggle label="Volume" {...bind(props, 'volume')} />}
      {field && dimension > 1 && (
        <Toggle label={dimension === 3 ? 'Isosurface' : 'Level curve'} {...bind(props, 'iso')} />
      )}
      {field && view.iso && (
        <NumberRow label="Level" placeholder={brief(drawn?.isoValue ?? 0)} {...bind(props, 'isoValue')} />
      )}
      {field && view.iso && drawn?.scale && (
        <Travel
          label="Move the level"
          ends={[drawn.scale.min, drawn.scale.max]}
          value={view.isoValue ?? drawn.isoValue ?? 0}
          onChange={(isoValue) => change({ isoValue })}
        />
      )}
      <Choice
        label="Domain"
        value={view.domain ?? ''}
        choices={[['', 'Whole mesh'], ...domains.map((name) => [name, name] as const)]}
        onChange={(name) => change({ domain: name || null })}
      />
    </Section>
  );
}

function Travel(props: { label: string; ends: [number, number]; value: number; onChange(value: number): void }) {
  const [low, high] = props.ends;
  return (
    <Row label={props.label}>
      {() => (
        <Slider
          size="sm"
          label={null}
          thumbLabel={props.label}
          value={high > low ? (100 * (props.value - low)) / (high - low) : 50}
          onChange={(share) => props.onChange(low + (share / 100) * (high - low))}
        />
      )}
    </Row>
  );
}

function Cut(props: Props) {
  const { view, contents, drawn, change } = props;
  const { min, max, worldDimension } = contents;
  const origin = view.origin ?? drawn?.plane?.origin ?? min;
  const { normal } = view;
  const corner = (sign: number) => normal.map((n, axis) => (n * sign > 0 ? max : min)[axis]) as unknown as Vec3;
  const moveTo = (offset: number) => {
    const shift = (offset - dot(origin, normal)) / dot(normal, normal);
    change({ origin: plus(origin, normal, shift) });
  };
  return (
    <Section title="Cut plane">
      <Choice<ViewOptions['cut']>
        label="Cut"
        choices={[
          ['none', 'None'],
          ['slice', 'Slice'],
          ['clip', 'Clip'],
          ['cells', 'Clip whole cells'],
        ]}
        {...bind(props, 'cut')}
      />
      {view.cut !== 'none' && (
        <>
          <Travel
            label="Move the plane"
            ends={[dot(corner(-1), normal), dot(corner(1), normal)]}
            value={dot(origin, normal)}
            onChange={moveTo}
          />
          <VectorRow
            label="Origin"
            size={worldDimension}
            value={origin}
            onChange={(next) => change({ origin: next })}
          />
          <VectorRow
            label="Normal"
            size={worldDimension}
            value={normal}
            onChange={(next) => dot(next, next) > 0 && change({ normal: next })}
          />
        </>
      )}
    </Section>
  );
}

function Annotation(props: Props) {
  const { view, field, change } = props;
  const text = (key: 'title' | 'label', label: string) => (
    <Row label={label}>
      {(id) => (
        <TextInput id={id} value={view[key] ?? ''} onChange={({ target }) => change({ [key]: target.value || null })} />
      )}
    </Row>
  );
  return (
    <Section title="Labels" open={false}>
      <Toggle label="Legend and axes" {...bind(props, 'labels')} />
      {text('title', 'Title')}
      {field && text('label', 'Legend title')}
    </Section>
  );
}

function More(props: Props) {
  const { view, field, drawn, change } = props;
  const { camera, topography } = view;
  const angle = (key: 'azimuth' | 'tilt') => ({
    value: camera[key],
    onChange: (value: number | null) => change({ camera: { ...camera, [key]: value } }),
  });
  const chooseGround = async () =>
    change({ topography: topography ? null : ((await chooseFiles(['field']))[0] ?? null) });
  return (
    <Section title="More" open={false}>
      <NumberRow
        label="Zoom"
        value={camera.zoom}
        accepts={(zoom) => zoom > 0}
        onChange={(zoom) => change({ camera: { ...camera, zoom: zoom ?? 1 } })}
      />
      {drawn?.kind === 'space' && <NumberRow label="Azimuth" {...angle('azimuth')} />}
      {drawn?.kind === 'space' && <NumberRow label="Tilt" {...angle('tilt')} />}
      {drawn?.kind === 'space' && <Toggle label="Anaglyph" hint="For red-blue glasses" {...bind(props, 'stereo')} />}
      {field && <NumberRow label="Scale values by" {...bind(props, 'scale')} />}
      {field && (
        <Toggle
          label="True to scale"
          hint="Heights and displacements in the mesh's units"
          {...bind(props, 'trueScale')}
        />
      )}
      {field && (
        <NumberRow label="Intervals below 0" accepts={wholeFrom(0, 1000)} {...bind(props, 'negativeIntervals')} />
      )}
      <NumberRow label="Subdivide" placeholder="as needed" accepts={wholeFrom(1, 1000)} {...bind(props, 'subdivide')} />
      {view.elevation && (
        <Row label="Topography">
          {(id) => (
            <Button id={id} variant="default" onClick={() => chooseGround().catch(complain)}>
              {topography ? `Remove ${fileName(topography)}` : 'Choose a field…'}
            </Button>
          )}
        </Row>
      )}
    </Section>
  );
}

export function ViewPanel({ tab }: { tab: Tab }) {
  const contents = seriesOf(tab)?.contents;
  if (contents === undefined) return <p className="empty">There is nothing to draw yet.</p>;
  const quantity = focusOf(tab);
  const pictures = shownOf(tab).filter((name) => name !== CONVERGENCE);
  const Picker = pictures.length > 2 ? Choice : Segments;
  const props: Props = {
    tab,
    contents,
    view: chosenOptions(tab, quantity),
    field: quantity === MESH ? undefined : contents.fields.find(({ name }) => name === quantity),
    drawn: tab.drawn[quantity],
    change: (changes) => changeView(tab.id, quantity, changes),
  };
  return (
    <>
      {pictures.length > 1 && (
        <div className="panel-top">
          <Picker
            label="Picture"
            value={quantity}
            choices={pictures.map((name) => [name, titleOf(tab, name)] as const)}
            onChange={(focus) => changeTab(tab.id, { focus })}
          />
        </div>
      )}
      <Shape {...props} />
      {contents.worldDimension > 1 && <Cut {...props} />}
      {props.field && <Colours {...props} />}
      <Annotation {...props} />
      <More {...props} />
      <div className="panel-top">
        <Button variant="default" onClick={() => changeTab(tab.id, { common: {}, own: {}, camera: DEFAULT_CAMERA })}>
          Reset the view
        </Button>
      </div>
    </>
  );
}
