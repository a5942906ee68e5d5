// Asks what to export, and in which format.
import { Button, Group } from '@mantine/core';
import { useState } from 'react';
import { LIMITS } from '../../core/base/limits.js';
import { MESH } from '../../core/protocol/subject.js';
import { BITMAP_FORMATS, type Size, VECTOR_FORMATS } from '../../core/view/options.js';
import { allowing, Choice, NumberInput, NumberRow, Row, Segments, wholeFrom } from '../panels/controls.js';
import { paneSize, printSize } from '../stage/pane-size.js';
import { type ExportPlan, runExport } from '../state/exporting.js';
import { closeDialog, complain } from '../state/feedback.js';
import type { Tab } from '../state/store.js';
import { CONVERGENCE, focusOf, quantitiesOf, resultsOf, seriesOf, titleOf } from '../state/subjects.js';

type Format = ExportPlan['format'];
type Offer = readonly [Format, string];

function offersFor(tab: Tab, quantity: string): Offer[] {
  const several = (seriesOf(tab)?.values.length ?? 0) > 1;
  const only = (condition: unknown, ...offers: Offer[]) => (condition ? offers : []);
  return [
    ...BITMAP_FORMATS.map((format): Offer => [format, `Image, ${format.toUpperCase()}`]),
    ...VECTOR_FORMATS.map((format): Offer => [format, `Vector figure, ${format.toUpperCase()}`]),
    ...only(several, ['animation', 'Animation of all frames, GIF']),
    ...only(quantity !== MESH, ['field', 'Field with its mesh, .field']),
    ...only(several, ['branch', 'All frames, .branch']),
    ['geo', 'Mesh, .geo'],
    ['vtu', 'Mesh and fields for ParaView, .vtu'],
    ...only(resultsOf(tab), ['plot', 'Convergence plot, SVG'], ['table', 'Table of steps, CSV']),
  ];
}

const PICTURES: readonly Format[] = [...BITMAP_FORMATS, ...VECTOR_FORMATS, 'animation'];

export function ExportDialog({ tab }: { tab: Tab }) {
  const [plan, setPlan] = useState<Omit<ExportPlan, 'size'>>({
    format: 'png',
    quantity: focusOf(tab),
    theme: 'light',
    framesPerSecond: 10,
  });
  const change = (changes: Partial<typeof plan>) => setPlan({ ...plan, ...changes });
  const { format, quantity } = plan;
  const [typedSize, setSize] = useState<Size>();
  const size = typedSize ?? printSize(format === 'plot' ? undefined : paneSize());
  const quantities = quantitiesOf(tab).filter((name) => name !== CONVERGENCE && (format !== 'field' || name !== MESH));
  const side = (key: 'width' | 'height', label: string) => (
    <NumberInput
      label={label}
      value={size[key]}
      accepts={wholeFrom(16, LIMITS.imageSide)}
      onChange={(pixels) => setSize({ ...size, [key]: pixels })}
    />
  );
  return (
    <form
      className="rows"
      onSubmit={(event) => {
        event.preventDefault();
        closeDialog();
        runExport(tab, { ...plan, size }).catch(complain);
      }}
    >
      <Choice
        label="Format"
        value={format}
        choices={offersFor(tab, quantity)}
        onChange={(next) => change({ format: next })}
      />
      {(PICTURES.includes(format) || format === 'field') && (
        <Choice
          label="Quantity"
          value={quantity}
          choices={quantities.map((name) => [name, titleOf(tab, name)] as const)}
          onChange={(next) => change({ quantity: next })}
        />
      )}
      {(PICTURES.includes(format) || format === 'plot') && (
        <>
          <Row label="Size in pixels">
            {() => (
              <div className="beside">
                {side('width', 'Width')}×{side('height', 'Height')}
              </div>
            )}
          </Row>
          <Segments
            label="Background"
            value={plan.theme}
            choices={[
              ['light', 'White'],
              ['dark', 'Dark'],
            ]}
            onChange={(theme) => change({ theme })}
          />
        </>
      )}
      {format === 'animation' && (
        <NumberRow
          label="Frames a second"
          value={plan.framesPerSecond}
          accepts={allowing('a number from 0.1 to 50', (rate) => rate >= 0.1 && rate <= 50)}
          onChange={(rate) => change({ framesPerSecond: rate ?? 10 })}
        />
      )}
      <Group justify="end" mt="sm" gap="xs">
        <Button variant="default" onClick={closeDialog}>
          Cancel
        </Button>
        <Button type="submit" data-autofocus>
          Export
        </Button>
      </Group>
    </form>
  );
}
