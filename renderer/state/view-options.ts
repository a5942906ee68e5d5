// Works out the options of each picture from the user's choices and the defaults.
import { MESH } from '../../core/protocol/subject.js';
import { fitsZoom, type Theme, type ViewOptions } from '../../core/view/options.js';
import { fixesRange, withLongest, withRange } from '../../core/view/scene/extremes.js';
import { styleOf } from '../../core/view/scene/vector-style.js';
import { changeTab, type Tab } from './store.js';
import { seriesOf } from './subjects.js';
import type { SeriesRange } from './view.js';
import { defaultsOf } from './view-defaults.js';

const COMMON: readonly string[] = ['cut', 'origin', 'normal', 'domain', 'stereo', 'labels'];

/** The options as the controls show them. */
export function chosenOptions(tab: Tab, quantity: string): ViewOptions {
  return { ...defaultsOf(tab, quantity), ...tab.common, ...tab.own[quantity], camera: tab.camera };
}

/** How a quantity is shown as a vector; `norm` for all others. */
export function styleIn(tab: Tab, quantity: string): ViewOptions['vectors'] {
  const contents = seriesOf(tab)?.contents;
  const field = contents?.fields.find(({ name }) => name === quantity);
  if (contents === undefined || field === undefined) return 'norm';
  const shape = { ...contents, valued: field.valued, components: field.components.length };
  return styleOf(shape, chosenOptions(tab, quantity));
}

/** Names the values whose range over a series is needed, for its colours or its deformation; undefined if none is. */
export function rangeKey(tab: Tab, quantity: string): string | undefined {
  const series = seriesOf(tab);
  if (!series?.evolving || quantity === MESH) return undefined;
  const options = chosenOptions(tab, quantity);
  const needed = (tab.fixedRange && !fixesRange(options)) || styleIn(tab, quantity) === 'deformation';
  return needed ? JSON.stringify([series.source, options.component, options.domain, options.scale]) : undefined;
}

/** What is known so far of that range. */
export function rangeOf(tab: Tab, quantity: string, part: 'whole' | 'seen'): SeriesRange | undefined {
  const known = tab.ranges[quantity]?.[part];
  return known?.key === rangeKey(tab, quantity) ? known : undefined;
}

/** The options with a deformation sized for all frames. */
export function shapedOptions(tab: Tab, quantity: string): ViewOptions {
  const [options, whole] = [chosenOptions(tab, quantity), rangeOf(tab, quantity, 'whole')];
  return whole && styleIn(tab, quantity) === 'deformation' ? withLongest(options, whole.extremes) : options;
}

/** The options that a picture is made with. */
export function optionsOf(tab: Tab, quantity: string, theme: Theme): ViewOptions {
  const options = { ...shapedOptions(tab, quantity), theme };
  // After a move of the camera, the range of the last view serves until the new one is found.
  const seen = fitsZoom(options) ? rangeOf(tab, quantity, 'seen') : undefined;
  const range = seen && seen.extremes.min <= seen.extremes.max ? seen : rangeOf(tab, quantity, 'whole');
  return tab.fixedRange && range ? withRange(options, range.extremes) : options;
}

export function changeView(id: number, quantity: string, { camera, ...changes }: Partial<ViewOptions>): void {
  const part = (common: boolean) =>
    Object.fromEntries(Object.entries(changes).filter(([key]) => COMMON.includes(key) === common));
  changeTab(id, (tab) => ({
    camera: camera ?? tab.camera,
    common: { ...tab.common, ...part(true) },
    own: { ...tab.own, [quantity]: { ...tab.own[quantity], ...part(false) } },
  }));
}
