// Finds the range that all frames of a series share.
import { useEffect, useState } from 'react';
import { fitsZoom } from '../../core/view/options.js';
import { fixesRange, NO_VALUES, widened } from '../../core/view/scene/extremes.js';
import { sentence, withoutFolders } from '../format.js';
import { ask, latestOnly } from '../host/client.js';
import { announce, during } from '../state/feedback.js';
import { changeTab, type Tab, tabById } from '../state/store.js';
import { seriesOf } from '../state/subjects.js';
import type { SeriesRange } from '../state/view.js';
import { rangeKey, rangeOf, shapedOptions, styleIn } from '../state/view-options.js';

/** The range that has frames left to look at: the whole one first, since what is in view may depend on it. */
function nextSearch(tab: Tab | undefined, quantity: string) {
  const [series, key] = [tab && seriesOf(tab), tab && rangeKey(tab, quantity)];
  if (tab === undefined || series === undefined || key === undefined) return undefined;
  const options = shapedOptions(tab, quantity);
  const end = series.values.length;
  const search = (part: 'whole' | 'seen', window: string, size?: Tab['drawn'][string]['size']) => {
    const known = rangeOf(tab, quantity, part);
    const from: SeriesRange =
      known?.window === window ? known : { key, window, end: 0, extremes: NO_VALUES, skipped: [] };
    const name = JSON.stringify([part, key, window]);
    return from.end < end ? { name, part, from, source: series.source, question: { options, end, size } } : undefined;
  };
  const drawn = tab.drawn[quantity];
  if (!tab.fixedRange || !fitsZoom(options) || fixesRange(options) || drawn === undefined) return search('whole', '');
  const { camera, elevation, cut, exaggeration, trueScale, stretch, longest } = options;
  const shape = [styleIn(tab, quantity), elevation, cut, exaggeration, trueScale, stretch, longest];
  return search('whole', '') ?? search('seen', JSON.stringify([camera, drawn.size, shape]), drawn.size);
}

export function skippedFrames(skipped: readonly number[]): string {
  const others = skipped.length > 1 ? ` and ${skipped.length - 1} more are` : ' is';
  return `Record ${skipped[0]}${others} left out of the range of all frames.`;
}

async function extendRange(id: number, quantity: string): Promise<void> {
  const first = tabById(id);
  const search = nextSearch(first, quantity);
  if (search === undefined) return;
  const { name, part, from, source, question } = search;
  let range = from;
  let reason: string | undefined;
  const wanted = () => tabById(id)?.result === first?.result && nextSearch(tabById(id), quantity)?.name === name;
  const sweep = async () => {
    while (range.end < question.end && wanted()) {
      const { extremes, end, fault } = await ask('range', {
        ...question,
        subject: { source, frame: range.end, quantity },
      });
      const skipped = fault === undefined ? range.skipped : [...range.skipped, end - 1];
      range = { ...range, end, skipped, extremes: widened(range.extremes, extremes) };
      reason ??= fault;
    }
  };
  await (from.end > 0 ? sweep() : during('Finding the range of all frames', sweep()));
  if (!wanted()) return;
  changeTab(id, ({ ranges }) => ({ ranges: { ...ranges, [quantity]: { ...ranges[quantity], [part]: range } } }));
  const told = first?.ranges[quantity]?.whole?.skipped.join() === range.skipped.join();
  // Where no frame can be drawn, the picture says why.
  if (reason !== undefined && part === 'whole' && !told && range.skipped.length < range.end)
    announce('warning', `${skippedFrames(range.skipped)} ${sentence(withoutFolders(reason))}`);
}

/** Resolves when the range over the frames so far is known: the whole one, and then that of the part in view. */
export async function findRange(id: number, quantity: string): Promise<void> {
  await extendRange(id, quantity);
  await extendRange(id, quantity);
}

/** Finds the range of a quantity over all frames, in the background and only for those not yet seen. */
export function useSeriesRange(tab: Tab, quantity: string): void {
  const [queue] = useState(latestOnly);
  const search = nextSearch(tab, quantity);
  const wanted = search && `${search.name} ${search.from.end} ${search.question.end}`;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a file that was read anew has to be searched anew
  useEffect(() => {
    // Until it is found, each frame keeps its own range.
    if (wanted !== undefined) queue(() => extendRange(tab.id, quantity).catch(() => {}));
  }, [queue, tab.id, tab.result, quantity, wanted]);
}
