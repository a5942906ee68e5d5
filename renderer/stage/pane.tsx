// One pane of the stage, with its viewport.
import { Button } from '@mantine/core';
import { useEffect, useRef, useState } from 'react';
import { sentence, withoutFolders } from '../format.js';
import { changeTab, type Tab, useStore } from '../state/store.js';
import { focusOf, resultsOf, subjectOf, titleOf } from '../state/subjects.js';
import { optionsOf } from '../state/view-options.js';
import { PanePainter, type PaneState } from './painter.js';
import { useSeriesRange } from './series-range.js';

function caption(tab: Tab, quantity: string): string {
  const results = resultsOf(tab);
  return titleOf(tab, quantity) + (results && results.text !== tab.problem?.text ? ' (before your edits)' : '');
}

/** One picture. All panes of a tab follow its one camera. */
export function Pane({ tab, quantity, several }: { tab: Tab; quantity: string; several: boolean }) {
  const element = useRef<HTMLDivElement>(null);
  const [painter, setPainter] = useState<PanePainter>();
  const [{ waiting, frame, fault }, setPaneState] = useState<PaneState>({ waiting: true });
  const theme = useStore((state) => state.theme);
  const probing = useStore((state) => state.probing);
  const subject = subjectOf(tab, quantity);
  const { camera, ...options } = optionsOf(tab, quantity, theme);
  const wanted = JSON.stringify([subject, options, subject?.source.kind === 'mesh' && tab.problem?.mesh?.contents]);
  const part = tab.problem?.part ?? null;
  useSeriesRange(tab, quantity);

  useEffect(() => {
    const made = new PanePainter(element.current as HTMLElement, setPaneState);
    setPainter(made);
    return () => made.dispose();
  }, []);
  useEffect(() => painter?.aimAt(tab.id, quantity), [painter, tab.id, quantity]);
  useEffect(() => painter?.viewport.setCamera(camera), [painter, camera]);
  useEffect(() => painter?.viewport.setTheme(theme), [painter, theme]);
  useEffect(() => painter?.viewport.setTool(probing ? 'probe' : 'navigate'), [painter, probing]);
  useEffect(() => painter?.viewport.highlightPart(part), [painter, part]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the painter reads the store itself; these say when to
  useEffect(() => painter?.draw(), [painter, wanted, tab.id, tab.result]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: as above
  useEffect(() => painter?.drawLine(), [painter, probing, tab.line]);

  const focus = () => tab.focus !== quantity && changeTab(tab.id, { focus: quantity });
  return (
    <section
      className="pane"
      aria-label={`Picture of ${titleOf(tab, quantity)}`}
      aria-busy={waiting}
      data-frame={frame}
      data-focus={(several && focusOf(tab) === quantity) || undefined}
      onPointerDownCapture={focus}
      onFocusCapture={focus}
    >
      <div className="viewport" ref={element} />
      {(several || tab.problem) && <span className="caption">{caption(tab, quantity)}</span>}
      {waiting && !tab.playing && <span className="spinner pane-loader" />}
      {subject === undefined && <p className="empty">The picture is drawn when the solver rests.</p>}
      {fault !== undefined && (
        <div className="empty" role="alert">
          {sentence(withoutFolders(fault))}
          <Button variant="default" onClick={() => painter?.draw()}>
            Try again
          </Button>
        </div>
      )}
    </section>
  );
}
