// Tells the user that the server cannot be reached.
import { Button } from '@mantine/core';
import { Unplug } from 'lucide-react';
import { fileName } from '../../core/formats/file-names.js';
import { suggestPath } from '../state/files.js';
import { downloadText } from '../state/saving.js';
import { useStore } from '../state/store.js';
import { isUnsaved } from '../state/subjects.js';

const NOTICES = {
  unreachable: [
    'The server does not answer.',
    'This page keeps trying, and goes on where it was if the server is still running.',
  ],
  ended: [
    'The server has ended.',
    'Run residua serve again and open its new address: your tabs come back there, but not what you type here now.',
  ],
};

/** In a browser whose server is gone. */
export function Disconnected() {
  const link = useStore((state) => state.link);
  const tabs = useStore((state) => state.tabs);
  if (link !== 'unreachable' && link !== 'ended') return null;
  const [state, advice] = NOTICES[link];
  return (
    <div className="disconnected" role="alert">
      <Unplug size={16} />
      <span>
        <strong>{state}</strong> {advice}
      </span>
      {tabs.filter(isUnsaved).map((tab) => (
        <Button key={tab.id} variant="default" onClick={() => downloadText(tab)}>
          Download {fileName(suggestPath(tab, '.dat'))}
        </Button>
      ))}
    </div>
  );
}
