// The stage: a tab's pictures, and the charts that go with them.
import { Alert, Progress } from '@mantine/core';
import { useElementSize } from '@mantine/hooks';
import { CircleAlert } from 'lucide-react';
import { useEffect } from 'react';
import { Values } from '../../core/problem/values.js';
import type { Contents } from '../../core/protocol/subject.js';
import { ConvergencePlot } from '../charts/convergence-plot.js';
import { ProfilePlot } from '../charts/profile-plot.js';
import { StepTable } from '../charts/step-table.js';
import { sentence, sentencesOf, withoutFolders } from '../format.js';
import { changeLatestRun } from '../state/following.js';
import { changeProblem, type Tab, useStore } from '../state/store.js';
import { attemptOf, CONVERGENCE, isAlive, resultsOf, seriesOf, shownOf } from '../state/subjects.js';
import { Pane } from './pane.js';
import { Timeline } from './timeline.js';
import { Toolbar } from './toolbar.js';

/** How far a run has come, in per cent: of its time, or of the decades between its first estimate and the tolerance. */
function progressOf(tab: Tab): number {
  const { latestRun, results } = tab.problem ?? {};
  if (latestRun === undefined || results?.run !== latestRun.run) return 0;
  const [first, last] = [results.records[0], results.records[results.records.length - 1]];
  const values = new Values(latestRun.text, latestRun.check.included);
  const size = ({ goalEstimate, estimate }: typeof first) => Math.abs(goalEstimate ?? estimate);
  const number = (key: string) => Number(values.get(key) ?? Number.NaN);
  const shares =
    last.time !== undefined
      ? [(last.time - (first.time ?? 0)) / ((number('adapt->end_time') || 1) - (first.time ?? 0))]
      : [
          Math.log(size(first) / size(last)) / Math.log(size(first) / (number('adapt->tolerance') || 0)),
          last.dofs / number('adapt->max_dofs'),
          last.iteration / number('adapt->max_iteration'),
        ];
  return 100 * Math.min(1, Math.max(0, ...shares.filter(Number.isFinite)));
}

/** The number of columns in which the pictures come out largest, after room for their axes and legends. */
function bestColumns(count: number, width: number, height: number, contents?: Contents): number {
  const extent = (axis: number) => (contents ? contents.max[axis] - contents.min[axis] : 1);
  const shape = [1, 2, extent(0) / extent(1) || 1, 1.2][contents?.worldDimension ?? 0];
  const size = (columns: number) => Math.min((width / columns - 120) / shape, height / Math.ceil(count / columns) - 70);
  return Array.from({ length: count }, (_, i) => i + 1).reduce(
    (best, next) => (size(next) > size(best) ? next : best),
    1,
  );
}

/** It stays until it is dismissed or the problem solved again, unless it is a fault of a text that has been edited. */
function Failure({ tab }: { tab: Tab }) {
  const { latestRun, refusal } = tab.problem ?? {};
  const attempt = attemptOf(tab);
  if (attempt?.fault === undefined || attempt.dismissed) return null;
  const dismiss = () =>
    attempt === latestRun
      ? changeLatestRun(tab.id, { dismissed: true })
      : changeProblem(tab.id, { refusal: refusal && { ...refusal, dismissed: true } });
  return (
    <Alert
      className="failure"
      color="red"
      icon={<CircleAlert size={16} />}
      withCloseButton
      closeButtonLabel="Dismiss"
      onClose={dismiss}
    >
      {sentence(withoutFolders(attempt.fault.message))}
      {resultsOf(tab) && ' The problem and the last result are kept.'}
    </Alert>
  );
}

/** What the estimator says of its last number: a bound that holds, or the value of a goal. */
function Verdict({ tab }: { tab: Tab }) {
  const { latestRun, text } = tab.problem ?? {};
  const [, ...remarks] = sentencesOf(latestRun?.outcome?.message ?? '');
  return remarks.length > 0 && latestRun?.text === text && <p className="verdict">{remarks.join(' ')}</p>;
}

export function Stage({ tab }: { tab: Tab }) {
  const probing = useStore((state) => state.probing);
  const series = seriesOf(tab);
  const results = resultsOf(tab);
  const shown = series ? shownOf(tab) : [];
  const pictures = shown.filter((quantity) => quantity !== CONVERGENCE);
  const { ref, width, height } = useElementSize<HTMLDivElement>();
  const columns = bestColumns(shown.length, width, height, series?.contents);
  // Notices float over the pictures, and stay above the plot or table that is under them.
  useEffect(() => {
    const { style } = document.documentElement;
    if (height > 0 && ref.current)
      style.setProperty('--under-pictures', `${innerHeight - ref.current.getBoundingClientRect().bottom}px`);
    return () => void style.removeProperty('--under-pictures');
  }, [ref, height]);
  return (
    <main className="stage" data-run={(tab.problem?.refusal ?? tab.problem?.latestRun)?.run}>
      <Toolbar tab={tab} />
      {isAlive(tab.problem?.latestRun) && (
        <Progress
          className="run-progress"
          size={2}
          radius={0}
          transitionDuration={0}
          value={progressOf(tab)}
          aria-label="Progress of the run"
        />
      )}
      <Failure tab={tab} />
      <Verdict tab={tab} />
      <div className="panes" ref={ref} style={{ gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))` }}>
        {/* Panes are keyed by place, so that a drawing context serves one quantity and file after another. */}
        {[...pictures.keys()].map((place) => (
          <Pane key={place} tab={tab} quantity={pictures[place]} several={shown.length > 1} />
        ))}
        {results && shown.includes(CONVERGENCE) && (
          <div className="pane plot-pane">
            <ConvergencePlot tab={tab} results={results} />
          </div>
        )}
        {series === undefined && tab.problem?.check && (
          <p className="empty">This problem has no mesh yet. Drop one here, or choose it in the Problem panel.</p>
        )}
      </div>
      {series && series.values.length > 1 && <Timeline tab={tab} series={series} />}
      {probing && series ? (
        <ProfilePlot tab={tab} contents={series.contents} />
      ) : (
        tab.table && results && <StepTable tab={tab} results={results} />
      )}
    </main>
  );
}
