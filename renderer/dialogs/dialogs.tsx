import { Button, Code, Group, Modal } from '@mantine/core';
import type { ReactNode } from 'react';
import { MESH_EXTENSIONS } from '../../core/protocol/commands.js';
import { brief } from '../format.js';
import { NumberRow, Segments } from '../panels/controls.js';
import { closeDialog, complain, remember } from '../state/feedback.js';
import { chooseFiles } from '../state/files.js';
import { currentTab, type Dialog, useStore } from '../state/store.js';
import { ExportDialog } from './export-dialog.js';
import { FileDialog } from './file-dialog.js';
import { Help } from './help.js';

function Settings() {
  const { theme, memoryBudget } = useStore((state) => state.preferences);
  const usual = useStore((state) => state.defaultMemoryBudget);
  return (
    <div className="rows">
      <Segments
        label="Theme"
        value={theme}
        choices={[
          ['auto', 'System'],
          ['light', 'Light'],
          ['dark', 'Dark'],
        ]}
        onChange={(next) => remember({ theme: next })}
      />
      <NumberRow
        label="Memory budget, GB"
        value={memoryBudget && memoryBudget / 1e9}
        placeholder={brief(usual / 1e9, 3)}
        accepts={(gigabytes) => gigabytes > 0}
        onChange={(gigabytes) => remember({ memoryBudget: gigabytes && gigabytes * 1e9 })}
      />
      <span className="dim">A solver that needs more is stopped; the problem and its finished steps are kept.</span>
    </div>
  );
}

function Question({ children, buttons, onCancel }: { children: ReactNode; buttons: ReactNode; onCancel(): void }) {
  return (
    <>
      <p className="question">{children}</p>
      <Group justify="end" gap="xs">
        <Button variant="default" onClick={onCancel}>
          Cancel
        </Button>
        {buttons}
      </Group>
    </>
  );
}

function CurrentExport() {
  const tab = useStore(currentTab);
  return tab && <ExportDialog tab={tab} />;
}

function contentOf(dialog: Dialog): [title: string, content: ReactNode] {
  switch (dialog.kind) {
    case 'export':
      return ['Export', <CurrentExport key="export" />];
    case 'settings':
      return ['Settings', <Settings key="settings" />];
    case 'help':
      return ['Shortcuts and formulas', <Help key="help" />];
    case 'command':
      return [
        'The command for this view',
        <Code key="command" className="command">
          {dialog.text}
        </Code>,
      ];
    case 'open':
    case 'save':
      return [dialog.kind === 'open' ? 'Open' : 'Save as', <FileDialog key="files" dialog={dialog} />];
    case 'unsaved': {
      const buttons = (
        <>
          <Button variant="default" onClick={() => dialog.answer('discard')}>
            Discard changes
          </Button>
          <Button data-autofocus onClick={() => dialog.answer('save')}>
            Save
          </Button>
        </>
      );
      return [
        'Unsaved changes',
        <Question key="unsaved" buttons={buttons} onCancel={() => dialog.answer()}>
          Save your changes to <strong>{dialog.name}</strong> before closing it?
        </Question>,
      ];
    }
    case 'mesh': {
      const locate = () => chooseFiles(MESH_EXTENSIONS).then(([path]) => path && dialog.answer(path), complain);
      const button = (
        <Button data-autofocus onClick={locate}>
          Locate the mesh…
        </Button>
      );
      return [
        'A mesh is missing',
        <Question key="mesh" buttons={button} onCancel={() => dialog.answer()}>
          {dialog.file} needs the mesh <strong>{dialog.mesh}.geo</strong>, which is not beside it. Drop the mesh on this
          window, or locate it.
        </Question>,
      ];
    }
  }
}

export function Dialogs() {
  const dialog = useStore((state) => state.dialogs.at(-1));
  if (dialog === undefined) return null;
  const [title, content] = contentOf(dialog);
  const dismiss = 'answer' in dialog ? () => dialog.answer() : closeDialog;
  // Locking the scroll position would write a style sheet that the page's policy refuses, and nothing scrolls anyway.
  return (
    <Modal
      key={dialog.kind}
      opened
      lockScroll={false}
      title={title}
      size={dialog.kind === 'help' ? 720 : 460}
      onClose={dismiss}
    >
      {content}
    </Modal>
  );
}
