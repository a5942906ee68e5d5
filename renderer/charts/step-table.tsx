// The table of a run's steps.
import { useEffect, useMemo, useRef } from 'react';
import { changeTab, type Results, type Tab } from '../state/store.js';
import { frameOf } from '../state/subjects.js';
import { stepColumns } from './step-columns.js';

/** A long run shows this many rows round the step on show; the export has them all. */
const ROWS = 300;

export function StepTable({ tab, results }: { tab: Tab; results: Results }) {
  const columns = useMemo(() => stepColumns(results), [results]);
  const current = useRef<HTMLTableRowElement>(null);
  const total = results.records.length;
  const frame = tab.frame === null ? total - 1 : frameOf(tab);
  const first = Math.max(0, Math.min(frame - ROWS / 2, total - ROWS));
  const steps = Array.from({ length: Math.min(ROWS, total) }, (_, i) => first + i);
  useEffect(() => {
    if (frame >= 0) current.current?.scrollIntoView({ block: 'nearest' });
  }, [frame]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard has to reach it
    <section className="drawer" aria-label="Table of steps" tabIndex={0}>
      <table className="steps">
        <thead>
          <tr>
            {columns.map(({ name, heading }) => (
              <th key={name} scope="col" title={name}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {steps.map((step) => (
            <tr
              key={step}
              ref={step === frame ? current : undefined}
              aria-current={step === frame}
              onClick={() => changeTab(tab.id, { frame: step, playing: false })}
            >
              {columns.map(({ name, value, format }) => {
                const number = value(step);
                return <td key={name}>{number === undefined ? '' : format(number, step)}</td>;
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
