import { Button, Tooltip } from '@mantine/core';
import {
  ChartLine,
  Download,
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
import { tighterTolerance } from '../state/running.js';
import { changeTab, setState, type Tab, useStore } from '../state/store.js';
import { CONVERGENCE, isAlive, quantitiesOf, resultsOf, seriesOf, shownOf, titleOf } from '../state/subjects.js';

function RunControls({ tab }: { tab: Tab }) {
  const { job, text } = tab.problem ?? {};
  const tolerance = tighterTolerance(tab.id);
  const running = job?.state === 'running';
  const [command, label, Icon] = isAlive(job)
    ? (['cancel', 'Cancel', Square] as const)
    : (['solve', 'Solve', Play] as const);
  return (
    <div className="group">
      <Tooltip label={shortcutOf(command)}>
        <Button
          w={90}
          variant={command === 'solve' ? 'filled' : 'default'}
          leftSection={<Icon size={12} fill="currentColor" />}
          onClick={() => perform(command)}
        >
          {label}
        </Button>
      </Tooltip>
      <CommandButton command="step" icon={StepForward} />
      {isAlive(job) && (
        <CommandButton command="pause" label={running ? 'Pause' : 'Resume'} icon={running ? Pause : Play} />
      )}
      {tolerance !== undefined && job?.text === text && (
        <Tooltip label={`Go on to the tolerance ${brief(tolerance)} (${shortcutOf('tighten')})`}>
          <Button variant="default" px={10} onClick={() => perform('tighten')}>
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
      {tab.problem && <RunControls tab={tab} />}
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
