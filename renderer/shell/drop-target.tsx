// Opens the files that are dropped on the window.
import { useLayoutEffect, useState } from 'react';
import { complain } from '../state/feedback.js';
import { receiveDrop } from '../state/files.js';

/** The whole window takes files. It listens while capturing, before the editor could take them as text. */
export function DropTarget() {
  const [over, setOver] = useState(false);
  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = (type: 'dragenter' | 'dragover' | 'dragleave' | 'drop', react: (event: DragEvent) => void) => {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        event.stopPropagation();
        react(event);
      };
      window.addEventListener(type, listener, { capture: true, signal: listening.signal });
    };
    // When the element under the pointer changes, only its `dragenter` says whether a drop just then is taken.
    on('dragenter', () => setOver(true));
    on('dragover', () => setOver(true));
    on('dragleave', ({ relatedTarget }) => setOver(relatedTarget !== null));
    on('drop', ({ dataTransfer }) => {
      setOver(false);
      receiveDrop([...(dataTransfer?.files ?? [])]).catch(complain);
    });
    return () => listening.abort();
  }, []);
  return (
    over && (
      <div className="drop-target">
        <span>Drop to open</span>
      </div>
    )
  );
}
