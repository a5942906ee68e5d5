import { useEffect, useState } from 'react';
import type { Outcome } from '../../core/problems/types.js';
import { brief, count, scientific, sentencesOf } from '../format.js';
import { currentTab, type Job, type Tab, useStore } from '../state/store.js';
import { isWorking, resultsOf, seriesOf } from '../state/subjects.js';

const STATES: Record<Job['state'], string> = {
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

function summary(tab: Tab): string {
  const { job, results } = tab.problem ?? {};
  if (job?.outcome) return sentencesOf(job.outcome.message)[0];
  const last = job?.run === results?.run ? resultsOf(tab)?.records.at(-1) : undefined;
  if (last !== undefined) {
    const step = last.time === undefined ? `step ${last.iteration}` : `t = ${brief(last.time)}`;
    return `${step}, ${count(last.dofs)} unknowns, estimate ${scientific(last.estimate, 2)}`;
  }
  const contents = job ? undefined : seriesOf(tab)?.contents;
  return contents
    ? `${contents.dimension}D, ${count(contents.cells)} elements, ${count(contents.vertices)} vertices`
    : '';
}

export function StatusBar() {
  const tab = useStore(currentTab);
  const task = useStore((state) => (state.connected ? state.tasks.at(-1) : 'Reconnecting'));
  const readout = useStore((state) => state.readout);
  const job = tab?.problem?.job;
  const text = tab && summary(tab);
  return (
    <footer className="status-bar">
      {(task !== undefined || isWorking(job)) && <span className="spinner" />}
      <span role="status" aria-label="Progress" className="status" title={text} data-state={job?.state}>
        {task !== undefined ? (
          `${task}…`
        ) : (
          <>
            {job && !fellShort(job.outcome) && <strong>{STATES[job.state]}</strong>} {text}
          </>
        )}
      </span>
      {job && isWorking(job) && <Stopwatch since={job.since} />}
      <output className="readout" aria-label="Under the pointer" aria-live="off">
        {readout}
      </output>
    </footer>
  );
}
