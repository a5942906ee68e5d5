// Browses the folders of the server.
import { Button, FileButton, Group, TextInput } from '@mantine/core';
import { File as FileIcon, Folder } from 'lucide-react';
import { type KeyboardEvent, useEffect, useState } from 'react';
import { extensionOf, fileName, withExtension } from '../../core/formats/file-names.js';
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
  const found = typeof listing === 'string' || listing.asked !== folder ? undefined : listing;
  const extensions = dialog.kind === 'open' ? dialog.extensions : ['dat'];
  const entries = found?.entries.filter((entry) => entry.folder || extensions.includes(extensionOf(entry.name))) ?? [];
  const choose = (path: string) => {
    setState({ folder });
    if (dialog.kind === 'open') dialog.answer([path]);
    else setName(fileName(path));
  };
  const typed = name.trim();
  // The listing may be that of the folder before, since Enter can come faster than the answer.
  const submit = async () => {
    const listed = await ask('list', { folder }).catch(messageOf);
    if (typeof listed !== 'string') {
      setState({ folder: listed.folder });
      if (dialog.kind === 'save' && typed !== '')
        dialog.answer(/^([a-z]:)?[\\/]/i.test(typed) ? typed : `${listed.folder}/${typed}`);
    } else if (dialog.kind === 'open' && extensions.includes(extensionOf(folder))) dialog.answer([folder]);
    else setListing(listed);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
    // The same key press must not reach the button of a question that follows.
    event.preventDefault();
    void submit();
  };
  return (
    <div className="rows">
      <TextInput
        aria-label="Folder"
        value={folder}
        onChange={({ target }) => setFolder(target.value)}
        onKeyDown={onKeyDown}
      />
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
            onKeyDown={onKeyDown}
            onFocus={({ target }) => target.select()}
          />
          <Button
            variant="default"
            disabled={!typed}
            onClick={() => dialog.answer(host.downloadPath?.(withExtension(typed, 'dat')))}
          >
            Download
          </Button>
          <Button disabled={!found || !typed} onClick={submit}>
            Save here
          </Button>
        </Group>
      )}
    </div>
  );
}
