import { useEffect, useState } from 'react';
import { ask, latestOnly } from '../host/client.js';
import { during } from '../state/feedback.js';
import { changeTab, type Tab, tabById } from '../state/store.js';
import { seriesOf } from '../state/subjects.js';
import { chosenOptions, rangeKey } from '../state/view-options.js';

async function extendRange(id: number, quantity: string): Promise<void> {
  const tab = tabById(id);
  const series = tab && seriesOf(tab);
  const key = tab && rangeKey(tab, quantity);
  if (tab === undefined || series === undefined || key === undefined) return;
  const known = tab.ranges[quantity]?.key === key ? tab.ranges[quantity] : undefined;
  const [frame, end] = [known?.end ?? 0, series.values.length];
  if (frame >= end) return;
  const subject = { source: series.source, frame, quantity };
  const asked = ask('range', { subject, options: chosenOptions(tab, quantity), end });
  const [low, high] = await (known ? asked : during('Finding the range of all frames', asked));
  const range: [number, number] = [Math.min(low, known?.range[0] ?? low), Math.max(high, known?.range[1] ?? high)];
  changeTab(id, ({ ranges }) => ({ ranges: { ...ranges, [quantity]: { key, end, range } } }));
}

/** Finds the range of a quantity over all frames, in the background and only for those not yet seen. */
export function useSeriesRange(tab: Tab, quantity: string): void {
  const [queue] = useState(latestOnly);
  const key = rangeKey(tab, quantity);
  const known = tab.ranges[quantity];
  const missing = (seriesOf(tab)?.values.length ?? 0) - (known?.key === key ? (known?.end ?? 0) : 0);
  useEffect(() => {
    // A frame that cannot be read says so when it is drawn; until then each frame keeps its own range.
    if (key !== undefined && missing > 0) queue(() => extendRange(tab.id, quantity).catch(() => {}));
  }, [queue, tab.id, quantity, key, missing]);
}
