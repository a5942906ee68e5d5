// The slider and the buttons that move through the frames of a series.
import { Slider } from '@mantine/core';
import { Pause, Play, Repeat } from 'lucide-react';
import { useEffect, useRef } from 'react';
import { among, count } from '../format.js';
import { CommandButton, IconButton } from '../shell/buttons.js';
import { changeTab, type Tab, useStore } from '../state/store.js';
import { frameOf, resultsOf, type Series } from '../state/subjects.js';

/** Moves on when a frame has had its time and is drawn, so that none is skipped however slow it is to read. */
function usePlayback({ id, playing, loop }: Tab, frame: number, last: number, milliseconds: number): void {
  const painting = useStore((state) => playing && state.painting > 0);
  const advanced = useRef(0);
  useEffect(() => {
    if (!playing) advanced.current = 0;
    if (!playing || painting) return;
    advanced.current ||= performance.now();
    const advance = () => {
      advanced.current = performance.now();
      changeTab(id, frame < last ? { frame: frame + 1 } : loop ? { frame: 0 } : { playing: false });
    };
    const timer = setTimeout(advance, Math.max(16, advanced.current + milliseconds - performance.now()));
    return () => clearTimeout(timer);
  }, [id, playing, painting, loop, frame, last, milliseconds]);
}

export function Timeline({ tab, series }: { tab: Tab; series: Series }) {
  const { key, values, evolving } = series;
  const last = values.length - 1;
  const frame = frameOf(tab) < 0 ? last : frameOf(tab);
  const record = resultsOf(tab)?.records[frame];
  usePlayback(tab, frame, last, evolving ? 80 : 400);
  const scrub = (next: number) => changeTab(tab.id, { playing: false, frame: record && next === last ? null : next });
  return (
    <div className="timeline">
      <CommandButton command="play" label={tab.playing ? 'Stop playing' : 'Play'} icon={tab.playing ? Pause : Play} />
      <IconButton
        icon={Repeat}
        label="Loop"
        pressed={tab.loop}
        onClick={() => changeTab(tab.id, { loop: !tab.loop })}
      />
      <Slider
        flex={1}
        size="sm"
        label={null}
        thumbLabel={evolving ? 'Frame' : 'Step'}
        max={last}
        value={frame}
        onChange={scrub}
      />
      <output aria-label="Frame on show" aria-live="off">
        {evolving ? `${key} = ${among(values, frame)}` : `Step ${frame} of ${last}`}
        <span className="dim">{record ? `${count(record.dofs)} unknowns` : `record ${frame} of ${last}`}</span>
      </output>
    </div>
  );
}
