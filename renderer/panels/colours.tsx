// The View panel's controls for colours and their range.
import { ALLOWED } from '../../core/view/allowed.js';
import { COLOUR_MAPS } from '../../core/view/options.js';
import { skippedFrames } from '../stage/series-range.js';
import { changeTab } from '../state/store.js';
import { seriesOf } from '../state/subjects.js';
import { rangeOf } from '../state/view-options.js';
import { Choice, NumberRow, Row, Section, Toggle } from './controls.js';
import type { EntryValues } from './entries.js';
import { NumberFields } from './number-fields.js';
import { bind, onScale, type Props } from './view-props.js';

const capital = (word: string) => word[0].toUpperCase() + word.slice(1);

function ColourRange({ view, drawn, change }: Props) {
  const end = (key: 'min' | 'max', label: string) => ({
    label,
    value: view[key],
    placeholder: drawn?.scale ? onScale(drawn.scale, drawn.scale[key]) : key,
  });
  const refuse = ([min, max]: EntryValues) => {
    if (min !== null && max !== null && min >= max) return 'The minimum must be below the maximum.';
    // Such an end does no harm, but the picture ignores it.
    const ignored = view.logScale && [min, max].some((value) => value !== null && value <= 0);
    return ignored ? 'A log scale needs ends above 0.' : undefined;
  };
  return (
    <Row label="Range">
      {() => (
        <NumberFields
          entries={[end('min', 'Range minimum'), end('max', 'Range maximum')]}
          refuse={refuse}
          onChange={([min, max]) => change({ min, max })}
        />
      )}
    </Row>
  );
}

export function Colours(props: Props) {
  const { tab, quantity, view, change } = props;
  const skipped = rangeOf(tab, quantity, 'whole')?.skipped ?? [];
  return (
    <Section title="Colours">
      <Choice
        label="Colour map"
        value={view.blackAndWhite ? ('none' as const) : view.colourMap}
        choices={[...COLOUR_MAPS.map((name) => [name, capital(name)] as const), ['none', 'Black and white']]}
        onChange={(map) => change(map === 'none' ? { blackAndWhite: true } : { blackAndWhite: false, colourMap: map })}
      />
      <ColourRange {...props} />
      {seriesOf(tab)?.evolving && (
        <Toggle
          label="Same for all frames"
          value={tab.fixedRange}
          onChange={(fixedRange) => changeTab(tab.id, { fixedRange })}
        />
      )}
      {skipped.length > 0 && <p className="row-remark">{skippedFrames(skipped)}</p>}
      <Toggle label="Fit to zoom" hint="Take the range from the part in view" {...bind(props, 'visibleRange')} />
      <Toggle label="Log scale" {...bind(props, 'logScale')} />
      <Toggle label="Smooth colours" {...bind(props, 'smooth')} />
      <Toggle label="Fill" {...bind(props, 'fill')} />
      <Toggle label="Isolines" {...bind(props, 'isolines')} />
      <NumberRow label="Intervals" accepts={ALLOWED.intervals} {...bind(props, 'intervals')} />
    </Section>
  );
}
