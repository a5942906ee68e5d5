// The side panel, which holds the Problem and View panels.
import { Tabs } from '@mantine/core';
import { Redo2, Undo2 } from 'lucide-react';
import { useState } from 'react';
import { ConvergencePlot } from '../charts/convergence-plot.js';
import { Section } from '../panels/controls.js';
import { ViewPanel } from '../panels/view-panel.js';
import { ProblemPanel } from '../problem/problem-panel.js';
import { TextEditor } from '../problem/text-editor.js';
import { remember } from '../state/feedback.js';
import { type PageState, setState, type Tab, useStore } from '../state/store.js';
import { CONVERGENCE, resultsOf, shownOf, titleOf } from '../state/subjects.js';
import { CommandButton } from './buttons.js';

const [NARROWEST, WIDEST] = [290, 720];
const clamp = (width: number) => Math.round(Math.min(WIDEST, Math.max(NARROWEST, width)));

export function Sidebar({ tab }: { tab: Tab }) {
  const { problem } = tab;
  const panel = useStore((state) => (problem ? state.panel : 'view'));
  const stored = useStore((state) => state.preferences.sidebarWidth);
  const [dragged, setDragged] = useState<number>();
  const width = clamp(dragged ?? stored);
  const results = resultsOf(tab);
  return (
    <aside className="sidebar" style={{ width }}>
      <Tabs
        className="panels"
        value={panel}
        keepMounted={false}
        onChange={(next) => setState({ panel: next as PageState['panel'] })}
      >
        <div className="panel-head">
          <Tabs.List aria-label="Panels">
            {problem && <Tabs.Tab value="problem">Problem</Tabs.Tab>}
            {problem && <Tabs.Tab value="text">Text</Tabs.Tab>}
            <Tabs.Tab value="view">View</Tabs.Tab>
          </Tabs.List>
          {panel !== 'view' && <CommandButton command="undo" icon={Undo2} />}
          {panel !== 'view' && <CommandButton command="redo" icon={Redo2} />}
        </div>
        <Tabs.Panel value="problem" className="panel" data-edits-problem>
          {problem && <ProblemPanel key={tab.id} tab={tab} problem={problem} />}
        </Tabs.Panel>
        <Tabs.Panel value="text" className="panel">
          {problem && <TextEditor key={tab.id} tab={tab} problem={problem} />}
        </Tabs.Panel>
        <Tabs.Panel value="view" className="panel">
          <ViewPanel key={tab.id} tab={tab} />
        </Tabs.Panel>
      </Tabs>
      {results && !shownOf(tab).includes(CONVERGENCE) && (
        <div className="sidebar-plot">
          <Section title={titleOf(tab, CONVERGENCE)}>
            <ConvergencePlot tab={tab} results={results} />
          </Section>
        </div>
      )}
      <hr
        className="splitter"
        tabIndex={0}
        aria-label="Width of the side panel"
        aria-orientation="vertical"
        aria-valuenow={width}
        aria-valuemin={NARROWEST}
        aria-valuemax={WIDEST}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          setDragged(width);
        }}
        onPointerMove={({ clientX }) => dragged !== undefined && setDragged(clientX)}
        onLostPointerCapture={() => {
          remember({ sidebarWidth: width });
          setDragged(undefined);
        }}
        onKeyDown={({ key }) => {
          const change = { ArrowLeft: -20, ArrowRight: 20 }[key];
          if (change !== undefined) remember({ sidebarWidth: clamp(width + change) });
        }}
      />
    </aside>
  );
}
