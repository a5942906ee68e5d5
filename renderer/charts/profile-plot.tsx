import { Button } from '@mantine/core';
import { useEffect, useMemo, useState } from 'react';
import type { Question } from '../../core/protocol/messages.js';
import type { Profile } from '../../core/protocol/probe-requests.js';
import { type Contents, MESH } from '../../core/protocol/subject.js';
import { DEFAULT_CAMERA } from '../../core/view/options.js';
import { ask, latestOnly } from '../host/client.js';
import { VectorRow } from '../panels/controls.js';
import { exportTable } from '../state/exporting.js';
import { complain, messageOf } from '../state/feedback.js';
import { changeTab, type Tab } from '../state/store.js';
import { focusOf, quantitiesOf, subjectOf, titleOf } from '../state/subjects.js';
import { chosenOptions } from '../state/view-options.js';
import type { Graph } from './graph.js';
import { Plot } from './plot.js';

/** The values along a line, which starts as the diagonal of the mesh's box. */
export function ProfilePlot({ tab, contents }: { tab: Tab; contents: Contents }) {
  const quantity = focusOf(tab) === MESH ? quantitiesOf(tab)[0] : focusOf(tab);
  const label = titleOf(tab, quantity);
  const line = tab.line ?? { from: contents.min, to: contents.max };
  const options = { ...chosenOptions(tab, quantity), camera: DEFAULT_CAMERA };
  const wanted = JSON.stringify({ subject: subjectOf(tab, quantity), options, ...line });
  const [queue] = useState(latestOnly);
  const [profile, setProfile] = useState<Profile | string>('');
  useEffect(() => {
    const question = JSON.parse(wanted) as Question<'profile'>;
    if (question.subject) queue(() => ask('profile', question).catch(messageOf).then(setProfile));
  }, [queue, wanted]);
  const graph = useMemo((): Graph | undefined => {
    if (typeof profile === 'string') return undefined;
    const values = Array.from(profile.values, (value) => (Number.isFinite(value) ? value : null));
    const curves = [{ label, values, colour: 0 }];
    return { xLabel: 'distance', x: [...profile.distances], logX: false, logY: false, points: false, curves };
  }, [profile, label]);
  const rows = () => graph?.x.map((distance, i) => [distance, graph.curves[0].values[i] ?? undefined]) ?? [];
  const end = (key: 'from' | 'to') => ({
    size: contents.worldDimension,
    value: line[key],
    onChange: (point: typeof line.from) => changeTab(tab.id, { line: { ...line, [key]: point } }),
  });
  return (
    <section className="drawer profile" aria-label="Line probe">
      <div className="profile-line">
        <span className="dim">Drag a line across the picture, or type its ends.</span>
        <VectorRow label="From" {...end('from')} />
        <VectorRow label="To" {...end('to')} />
        <Button
          variant="default"
          disabled={!graph}
          onClick={() => exportTable(tab, '-profile', ['distance', quantity], rows()).catch(complain)}
        >
          Export as CSV…
        </Button>
      </div>
      {graph ? <Plot label="Profile" graph={graph} /> : <p className="dim">{typeof profile === 'string' && profile}</p>}
    </section>
  );
}
