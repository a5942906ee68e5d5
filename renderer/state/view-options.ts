import { MESH } from '../../core/protocol/subject.js';
import type { Theme, ViewOptions } from '../../core/view/options.js';
import { changeTab, type Tab } from './store.js';
import { seriesOf } from './subjects.js';
import { defaultsOf } from './view-defaults.js';

const COMMON: readonly string[] = ['cut', 'origin', 'normal', 'domain', 'stereo', 'labels'];

/** The options as the controls show them. */
export function chosenOptions(tab: Tab, quantity: string): ViewOptions {
  return { ...defaultsOf(tab, quantity), ...tab.common, ...tab.own[quantity], camera: tab.camera };
}

/** Names the values whose range a series keeps; undefined if it keeps none. */
export function rangeKey(tab: Tab, quantity: string): string | undefined {
  const series = seriesOf(tab);
  if (!series?.evolving || !tab.fixedRange || quantity === MESH) return undefined;
  const { component, domain, scale, logScale, min, max } = chosenOptions(tab, quantity);
  return min !== null && max !== null ? undefined : JSON.stringify([series.source, component, domain, scale, logScale]);
}

/** The options that a picture is made with. */
export function optionsOf(tab: Tab, quantity: string, theme: Theme): ViewOptions {
  const options = { ...chosenOptions(tab, quantity), theme };
  const known = tab.ranges[quantity];
  if (known === undefined || known.key !== rangeKey(tab, quantity) || options.visibleRange) return options;
  const [min, max] = [options.min ?? known.range[0], options.max ?? known.range[1]];
  return max > min && (min > 0 || !options.logScale) ? { ...options, min, max } : options;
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
