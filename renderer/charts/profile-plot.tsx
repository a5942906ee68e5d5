// The plot of the line probe.
import { Button } from '@mantine/core';
import { type CSSProperties, useEffect, useMemo, useState } from 'react';
import type { Answer, Question } from '../../core/protocol/messages.js';
import { type Contents, MESH } from '../../core/protocol/subject.js';
import { minus, norm, perAxis } from '../../core/view/geometry/vectors.js';
import { digitsWithin } from '../../core/view/numbers.js';
import { DEFAULT_CAMERA } from '../../core/view/options.js';
import { sentence, withoutFolders } from '../format.js';
import { ask, latestOnly } from '../host/client.js';
import { NumberInput, Row } from '../panels/controls.js';
import { exportTable } from '../state/exporting.js';
import { complain, messageOf } from '../state/feedback.js';
import { changeTab, type Tab } from '../state/store.js';
import { focusOf, quantitiesOf, subjectOf } from '../state/subjects.js';
import { shapedOptions } from '../state/view-options.js';
import type { Chart } from './graph.js';
import { Plot } from './plot.js';
import { coordinate, describeProfile, lineOf, onLine, profileTable } from './probe-line.js';

/** The latest answer for this tab, or why there is none. */
function useProfile({ id, result }: Tab, question: Question<'profile'> | undefined) {
  const [queue] = useState(latestOnly);
  const [known, setKnown] = useState<{ id: number; answer: Answer<'profile'> | string }>();
  const wanted = JSON.stringify(question);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a file that is read again has a new `result`
  useEffect(() => {
    if (wanted === undefined) return;
    queue(async () => setKnown({ id, answer: await ask('profile', JSON.parse(wanted)).catch(messageOf) }));
  }, [queue, wanted, id, result]);
  return question && known?.id === id ? known.answer : undefined;
}

function graphOf({ name, distances, values }: Answer<'profile'>): Chart | undefined {
  if (distances.length < 2 || !values.some(Number.isFinite)) return undefined;
  const curves = [{ label: name, values: Array.from(values, (y) => (Number.isFinite(y) ? y : null)), colour: 0 }];
  return { xLabel: 'distance', x: [...distances], logX: false, logY: false, points: false, curves };
}

function End({ tab, contents, end }: { tab: Tab; contents: Contents; end: 'from' | 'to' }) {
  const line = lineOf(tab.line, contents);
  const label = end === 'from' ? 'From' : 'To';
  const span = norm(minus(line.to, line.from));
  const change = (axis: number, entry: number) =>
    changeTab(tab.id, (now) => {
      const present = lineOf(now.line, contents);
      return { line: { ...present, [end]: perAxis((c) => (c === axis ? entry : present[end][c])) } };
    });
  return (
    <Row label={label}>
      {() => (
        <div className="beside">
          {contents.axes.map((name, axis) => (
            <NumberInput
              key={name}
              label={`${label} ${name}`}
              value={Number(onLine(line[end][axis], span))}
              onChange={(entry) => change(axis, entry ?? 0)}
            />
          ))}
        </div>
      )}
    </Row>
  );
}

/** In pixels. It goes by the mesh and not by the line, so that the plot stands still during a drag. */
function endsWidth({ axes, min, max }: Contents): number {
  const digits = digitsWithin(Math.max(...[...min, ...max].map(Math.abs)), norm(minus(max, min)) / 10, 5);
  return 44 + axes.length * (42 + 7.5 * digits);
}

/** The values along the probe's line. */
export function ProfilePlot({ tab, contents }: { tab: Tab; contents: Contents }) {
  const { axes } = contents;
  const quantity = focusOf(tab) === MESH ? quantitiesOf(tab)[0] : focusOf(tab);
  const subject = quantity === MESH ? undefined : subjectOf(tab, quantity);
  const options = { ...shapedOptions(tab, quantity), camera: DEFAULT_CAMERA };
  const question = subject && { subject, options, ...lineOf(tab.line, contents) };
  const answer = useProfile(tab, question);
  const profile = typeof answer === 'string' ? undefined : answer;
  const graph = useMemo(() => profile && graphOf(profile), [profile]);
  const placeAt = (index: number): string[] => {
    const span = profile?.distances.at(-1) ?? 0;
    return axes.map((name, axis) => `${name} = ${coordinate(profile?.points[index][axis] ?? 0, span, 5)}`);
  };
  const save = async () => {
    if (question === undefined) return;
    // The plot may still be of the line before the last edit.
    const present = await ask('profile', question);
    const { header, rows } = profileTable(present, present.name, axes);
    await exportTable(tab, '-profile', header, rows);
  };
  const remark = () => {
    if (quantity === MESH) return 'There are no values on this mesh yet.';
    return typeof answer === 'string' ? sentence(withoutFolders(answer)) : answer && describeProfile(answer, axes);
  };
  return (
    <section
      className="drawer profile"
      aria-label="Line probe"
      style={{ '--ends': `${endsWidth(contents)}px` } as CSSProperties}
    >
      <div className="profile-line" key={tab.id}>
        <span className="dim">Drag across the picture, or type the ends.</span>
        <div className="row profile-axes" aria-hidden>
          <div className="beside">
            {axes.map((name) => (
              <div key={name}>{name}</div>
            ))}
          </div>
        </div>
        <End tab={tab} contents={contents} end="from" />
        <End tab={tab} contents={contents} end="to" />
        <Button variant="default" disabled={!graph} onClick={() => save().catch(complain)}>
          Export as CSV…
        </Button>
      </div>
      <div className="profile-plot">
        <output className="dim" aria-label="Points of the profile" aria-live="off">
          {remark()}
        </output>
        {graph && <Plot label="Profile" graph={graph} placeAt={placeAt} />}
      </div>
    </section>
  );
}
