import { type ReactNode, useEffect, useRef } from 'react';
import { MESH } from '../../core/protocol/subject.js';
import { hex } from '../../core/view/scene/theme.js';
import { changeProblem, type Tab } from '../state/store.js';

interface PartRowProps {
  readonly tab: Tab;
  readonly name: string;
  readonly summary: ReactNode;
  readonly children: ReactNode;
}

/** A boundary or region. It is picked here or in the picture, and then shows its data. */
export function PartRow({ tab, name, summary, children }: PartRowProps) {
  const picked = tab.problem?.part === name;
  const element = useRef<HTMLDivElement>(null);
  const colour = tab.drawn[MESH]?.parts.find((part) => part.name === name)?.colour;
  useEffect(() => {
    if (picked) element.current?.scrollIntoView({ block: 'nearest' });
  }, [picked]);
  return (
    <div className="part" data-picked={picked || undefined} ref={element}>
      <div className="part-head">
        <button
          type="button"
          className="part-name"
          aria-expanded={picked}
          onClick={() => changeProblem(tab.id, { part: picked ? null : name })}
        >
          <i style={{ background: colour && hex(colour) }} />
          {name}
        </button>
        {summary}
      </div>
      {picked && children}
    </div>
  );
}
