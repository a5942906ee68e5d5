// The status bar: the state of the run, and what lies under the pointer.
import { useEffect, useState } from 'react';
import type { Outcome } from '../../core/study/types.js';
import { among, count, scientific, sentencesOf } from '../format.js';
import { currentTab, type LatestRun, type Tab, useStore } from '../state/store.js';
import { attemptOf, isWorking, resultsOf } from '../state/subjects.js';

const STATES: Record<LatestRun['state'], string> = {
  running: 'Solving',
  pausing: 'Finishing this step',
  paused: 'Paused',
  stopped: 'Done',
  cancelled: 'Cancelled',
  failed: 'Failed',
};

function Stopwatch({ since }: { since: number }) {
  const [now, setNow] = useState(since);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 500);
    return () => clearInterval(timer);
  }, []);
  return <span className="dim">{Math.max(0, Math.floor((now - since) / 1000))} s</span>;
}

const fellShort = (outcome: Outcome | undefined): boolean =>
  outcome?.converged === false && outcome.stopReason !== 'no_adaptation';

function progress(tab: Tab, run: string): string | undefined {
  const results = resultsOf(tab);
  const last = results?.run === run ? results.records.at(-1) : undefined;
  if (results === undefined || last === undefined) return undefined;
  const { latestRun } = tab.problem ?? {};
  if (isWorking(latestRun) && latestRun?.repeated !== undefined)
    return `repeating the finished steps, ${latestRun.repeated} of ${results.records.length}`;
  const times = results.records.slice(-2).map(({ time = 0 }) => time);
  const step = last.time === undefined ? `step ${last.iteration}` : `t = ${among(times, times.length - 1)}`;
  return `${step}, ${count(last.dofs)} unknowns, estimate ${scientific(last.estimate, 2)}`;
}

function summary(tab: Tab): string {
  const attempt = attemptOf(tab);
  if (attempt === undefined) {
    const contents = tab.problem?.mesh?.contents ?? tab.result?.contents;
    if (contents === undefined) return '';
    // The other records of a branch may have other meshes.
    const which = (tab.result?.series?.values.length ?? 1) > 1 ? ' in record 0' : '';
    return `${contents.dimension}D, ${count(contents.cells)} elements, ${count(contents.vertices)} vertices${which}`;
  }
  return attempt.outcome ? sentencesOf(attempt.outcome.message)[0] : (progress(tab, attempt.run) ?? '');
}

export function StatusBar() {
  const tab = useStore(currentTab);
  const link = useStore((state) => state.link);
  const task = useStore((state) => (link === 'interrupted' ? 'Reconnecting' : state.tasks.at(-1)));
  const readout = useStore((state) => state.readout);
  // Without a connection there is no telling what a run is doing.
  const cutOff = link === 'unreachable' || link === 'ended';
  const attempt = tab && !cutOff ? attemptOf(tab) : undefined;
  const latestRun = cutOff ? undefined : tab?.problem?.latestRun;
  const text = cutOff ? 'Not connected' : tab && summary(tab);
  return (
    <footer className="status-bar">
      {(task !== undefined || isWorking(latestRun)) && <span className="spinner" />}
      <span role="status" aria-label="Progress" className="status" title={text} data-state={attempt?.state}>
        {task !== undefined ? (
          `${task}…`
        ) : (
          <>
            {attempt && attempt.text !== tab?.problem?.text && 'Before your edits: '}
            {attempt && !fellShort(attempt.outcome) && <strong>{STATES[attempt.state]}</strong>} {text}
          </>
        )}
      </span>
      {latestRun && isWorking(latestRun) && <Stopwatch since={latestRun.since} />}
      <output className="readout" aria-label="Under the pointer" aria-live="off">
        {readout}
      </output>
    </footer>
  );
}
