import { Button, FileButton, Group, TextInput } from '@mantine/core';
import { File as FileIcon, Folder } from 'lucide-react';
import { useEffect, useState } from 'react';
import { extensionOf, fileName } from '../../core/protocol/commands.js';
import type { Answer } from '../../core/protocol/messages.js';
import { ask, host } from '../host/client.js';
import { complain, during, messageOf } from '../state/feedback.js';
import { type Dialog, getState, setState } from '../state/store.js';

/** In a browser: the files of the machine that computes, which need not be the one that shows the page. */
export function FileDialog({ dialog }: { dialog: Extract<Dialog, { kind: 'open' | 'save' }> }) {
  const suggestion = dialog.kind === 'save' ? dialog.suggestion : '';
  const [name, setName] = useState(fileName(suggestion));
  const [folder, setFolder] = useState(suggestion.slice(0, -fileName(suggestion).length) || getState().folder);
  const [listing, setListing] = useState<(Answer<'list'> & { asked: string }) | string>('');
  useEffect(() => {
    let current = true;
    ask('list', { folder })
      .then((answer) => ({ ...answer, asked: folder }), messageOf)
      .then((answer) => current && setListing(answer));
    return () => {
      current = false;
    };
  }, [folder]);
  // Nothing may be saved into the folder that was listed before the user typed another.
  const found = typeof listing === 'string' || listing.asked !== folder ? undefined : listing;
  const extensions = dialog.kind === 'open' ? dialog.extensions : ['dat'];
  const entries = found?.entries.filter((entry) => entry.folder || extensions.includes(extensionOf(entry.name))) ?? [];
  const replaces = found?.entries.some((entry) => entry.name === name);
  const choose = (path: string) => {
    setState({ folder });
    if (dialog.kind === 'open') dialog.answer([path]);
    else setName(fileName(path));
  };
  return (
    <div className="rows">
      <TextInput aria-label="Folder" value={folder} onChange={({ target }) => setFolder(target.value)} />
      <div className="listing">
        {typeof listing === 'string' && <span className="dim">{listing}</span>}
        {entries.map((entry) => (
          <button key={entry.name} type="button" onClick={() => (entry.folder ? setFolder : choose)(entry.path)}>
            {entry.folder ? <Folder size={14} /> : <FileIcon size={14} />}
            {entry.name}
          </button>
        ))}
      </div>
      {dialog.kind === 'open' ? (
        <Group justify="end">
          <FileButton
            multiple
            onChange={(files) => during('Receiving files', host.pathsOf(files)).then(dialog.answer, complain)}
          >
            {(props) => (
              <Button variant="default" {...props}>
                Upload from this computer…
              </Button>
            )}
          </FileButton>
        </Group>
      ) : (
        <Group gap="xs">
          <TextInput
            flex={1}
            aria-label="File name"
            data-autofocus
            value={name}
            onChange={({ target }) => setName(target.value)}
          />
          <Button variant="default" disabled={!name} onClick={() => host.exportTarget(name).then(dialog.answer)}>
            Download
          </Button>
          <Button
            disabled={!found || !name}
            color={replaces ? 'red' : undefined}
            onClick={() => dialog.answer(`${found?.folder}/${name}`)}
          >
            {replaces ? 'Replace' : 'Save here'}
          </Button>
        </Group>
      )}
    </div>
  );
}
