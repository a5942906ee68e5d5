// The View panel: the options of the picture in focus.
import { Button, TextInput } from '@mantine/core';
import { useState } from 'react';
import { fileName } from '../../core/formats/file-names.js';
import { MESH } from '../../core/protocol/subject.js';
import { ALLOWED, allowing } from '../../core/view/allowed.js';
import { clamp, dot, norm, normalised, perAxis, plus, vec3 } from '../../core/view/geometry/vectors.js';
import { DEFAULT_CAMERA, type ViewOptions } from '../../core/view/options.js';
import { complain } from '../state/feedback.js';
import { chooseFiles } from '../state/files.js';
import { changeTab, type Tab } from '../state/store.js';
import { CONVERGENCE, focusOf, seriesOf, shownOf, titleOf } from '../state/subjects.js';
import { changeView, chosenOptions } from '../state/view-options.js';
import { Colours } from './colours.js';
import { Choice, NumberRow, Row, Section, Segments, Toggle, VectorRow } from './controls.js';
import { FieldScope } from './number-fields.js';
import { Shape } from './shape.js';
import { Travel, tidied } from './travel.js';
import { bind, type Props } from './view-props.js';

function Cut(props: Props) {
  const { tab, view, contents, drawn, change } = props;
  const { min, max, worldDimension } = contents;
  const given = view.origin ?? drawn?.plane?.origin ?? min;
  // An origin that the user has not chosen is the middle of the mesh, with all its rounding errors.
  const origin = tab.common.origin ? given : perAxis((axis) => tidied(given[axis], max[axis] - min[axis]));
  const normal = normalised(vec3(view.normal, 0, worldDimension));
  const corner = (sign: number) => perAxis((axis) => (normal[axis] * sign > 0 ? max : min)[axis]);
  const moveTo = (offset: number) => {
    const moved = plus(origin, normal, offset - dot(origin, normal));
    const tidy = (axis: number) =>
      clamp(
        tidied(moved[axis], max[axis] - min[axis]),
        Math.min(min[axis], moved[axis]),
        Math.max(max[axis], moved[axis]),
      );
    // Rounding must not take the plane off an outer face.
    change({ origin: perAxis((axis) => (normal[axis] === 0 ? origin[axis] : tidy(axis))) });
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
            axes={contents.axes}
            value={origin}
            onChange={(next) => change({ origin: next })}
          />
          <VectorRow
            label="Normal"
            size={worldDimension}
            axes={contents.axes}
            value={view.normal}
            refuse={(next) => (norm(vec3(next, 0, worldDimension)) > 0 ? undefined : 'A normal cannot be zero.')}
            onChange={(next) => change({ normal: next })}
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
        accepts={ALLOWED.zoom}
        onChange={(zoom) => change({ camera: { ...camera, zoom: zoom ?? 1 } })}
      />
      {drawn?.kind === 'space' && <NumberRow label="Azimuth" {...angle('azimuth')} />}
      {drawn?.kind === 'space' && <NumberRow label="Tilt" {...angle('tilt')} />}
      {drawn?.kind === 'space' && <Toggle label="Anaglyph" hint="For red-blue glasses" {...bind(props, 'stereo')} />}
      {field && (
        <NumberRow
          label="Scale values by"
          hint="Other units for the legend; the caption states the factor"
          accepts={allowing('a number other than 0', (factor) => factor !== 0)}
          value={view.scale}
          onChange={(scale) => change({ scale: scale ?? 1, stretch: view.stretch ?? (Math.abs(view.scale) || 1) })}
        />
      )}
      {field && (
        <NumberRow
          label="Intervals below 0"
          accepts={ALLOWED.negativeIntervals}
          refuse={(count) =>
            (count ?? 0) < view.intervals ? undefined : `Expected fewer than all ${view.intervals} intervals.`
          }
          {...bind(props, 'negativeIntervals')}
        />
      )}
      <NumberRow
        label="Subdivide"
        placeholder="as needed"
        accepts={ALLOWED.subdivide}
        value={view.subdivide}
        onChange={(pieces) => change({ subdivide: pieces || null })}
      />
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
  const [resets, setResets] = useState(0);
  const contents = seriesOf(tab)?.contents;
  if (contents === undefined) return <p className="empty">There is nothing to draw yet.</p>;
  const quantity = focusOf(tab);
  const pictures = shownOf(tab).filter((name) => name !== CONVERGENCE);
  const Picker = pictures.length > 2 ? Choice : Segments;
  const props: Props = {
    tab,
    quantity,
    contents,
    view: chosenOptions(tab, quantity),
    field: quantity === MESH ? undefined : contents.fields.find(({ name }) => name === quantity),
    drawn: tab.drawn[quantity],
    change: (changes) => changeView(tab.id, quantity, changes),
  };
  const reset = () => {
    changeTab(tab.id, { common: {}, own: {}, camera: DEFAULT_CAMERA });
    setResets(resets + 1);
  };
  return (
    <FieldScope value={`${quantity} ${resets}`}>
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
        <Button variant="default" onClick={reset}>
          Reset the view
        </Button>
      </div>
    </FieldScope>
  );
}
