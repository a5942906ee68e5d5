// The row of buttons above the pictures.
import { Button, Tooltip } from '@mantine/core';
import {
  ChartLine,
  Download,
  FastForward,
  Maximize,
  Pause,
  Play,
  Ruler,
  Square,
  SquareTerminal,
  StepForward,
  Table2,
} from 'lucide-react';
import { brief } from '../format.js';
import { CommandButton, IconButton } from '../shell/buttons.js';
import { perform, shortcutOf } from '../state/commands.js';
import { isSolving, resumable, startsAgain, tighterTolerance } from '../state/running.js';
import { changeTab, type ProblemState, setState, type Tab, useStore } from '../state/store.js';
import { CONVERGENCE, quantitiesOf, resultsOf, seriesOf, shownOf, titleOf } from '../state/subjects.js';

/** No button turns into another, so a second click never undoes the first. */
function RunControls({ tab, problem }: { tab: Tab; problem: ProblemState }) {
  const { latestRun } = problem;
  const tolerance = tighterTolerance(tab.id);
  const resting = resumable(problem) !== undefined;
  return (
    <div className="group">
      <Tooltip label={shortcutOf('solve')}>
        <Button
          w={90}
          disabled={isSolving(problem)}
          leftSection={<Play size={12} fill="currentColor" />}
          onClick={({ detail }) => detail < 2 && perform('solve')}
        >
          Solve
        </Button>
      </Tooltip>
      <CommandButton command="step" icon={StepForward} />
      {tolerance === undefined ? (
        <>
          <CommandButton command="pause" label={resting ? 'Resume' : 'Pause'} icon={resting ? FastForward : Pause} />
          <CommandButton command="cancel" icon={Square} />
        </>
      ) : (
        <Tooltip
          label={`${latestRun && startsAgain(latestRun) ? 'Start again with' : 'Go on to'} the tolerance ${brief(tolerance)} (${shortcutOf('tighten')})`}
        >
          <Button variant="default" px={10} onClick={({ detail }) => detail < 2 && perform('tighten')}>
            Continue
          </Button>
        </Tooltip>
      )}
    </div>
  );
}

function togglePane(tab: Tab, name: string, alone = false): void {
  const others = shownOf(tab).filter((other) => other !== name);
  const shown = alone ? [name] : shownOf(tab).includes(name) ? others : [...others, name];
  if (shown.length > 0) changeTab(tab.id, { shown, focus: name === CONVERGENCE ? tab.focus : name });
}

function PaneChooser({ tab }: { tab: Tab }) {
  const shown = shownOf(tab);
  return (
    <fieldset className="pane-chooser" aria-label="What to show">
      {quantitiesOf(tab)
        .filter((name) => name !== CONVERGENCE)
        .map((name) => (
          <button
            key={name}
            type="button"
            title="Click to add or remove; double-click to show it alone"
            aria-pressed={shown.includes(name)}
            onClick={({ detail }) => togglePane(tab, name, detail > 1)}
          >
            {titleOf(tab, name)}
          </button>
        ))}
    </fieldset>
  );
}

export function Toolbar({ tab }: { tab: Tab }) {
  const probing = useStore((state) => state.probing);
  const table = tab.table && !probing;
  const toggleTable = () => {
    changeTab(tab.id, { table: !table });
    setState({ probing: false });
  };
  return (
    <div className="toolbar">
      {tab.problem && <RunControls tab={tab} problem={tab.problem} />}
      {seriesOf(tab) && quantitiesOf(tab).length > 1 && <PaneChooser tab={tab} />}
      <div className="group tools">
        {resultsOf(tab) && (
          <IconButton
            icon={ChartLine}
            label="Large convergence plot"
            pressed={shownOf(tab).includes(CONVERGENCE)}
            onClick={() => togglePane(tab, CONVERGENCE)}
          />
        )}
        {resultsOf(tab) && <IconButton icon={Table2} label="Table of steps" pressed={table} onClick={toggleTable} />}
        <CommandButton command="probe" icon={Ruler} pressed={probing} />
        <CommandButton command="resetCamera" icon={Maximize} />
        <CommandButton command="copyCommand" icon={SquareTerminal} />
        <CommandButton command="export" icon={Download} />
      </div>
    </div>
  );
}
