// The plot of a run's convergence.
import { useMemo } from 'react';
import { changeTab, type Results, type Tab } from '../state/store.js';
import { convergenceGraph } from './convergence.js';
import { Plot } from './plot.js';

export function ConvergencePlot({ tab, results }: { tab: Tab; results: Results }) {
  const graph = useMemo(() => convergenceGraph(results), [results]);
  return (
    <Plot
      label="Convergence plot"
      graph={graph}
      marked={tab.frame === null ? undefined : graph.x[graph.steps.indexOf(tab.frame)]}
      onPick={(index) => changeTab(tab.id, { frame: graph.steps[index], playing: false })}
    />
  );
}
