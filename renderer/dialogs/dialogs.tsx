// Shows the dialog that the store asks for.
import { Button, Code, Group, Modal } from '@mantine/core';
import type { ReactNode } from 'react';
import { MESH_EXTENSIONS } from '../../core/formats/file-names.js';
import { brief } from '../format.js';
import { allowing, NumberRow, Segments } from '../panels/controls.js';
import { closeDialog, complain, remember } from '../state/feedback.js';
import { chooseFiles } from '../state/files.js';
import { type Prompt as Asked, currentTab, type Dialog, useStore } from '../state/store.js';
import { ExportDialog } from './export-dialog.js';
import { FileDialog } from './file-dialog.js';
import { Help } from './help.js';

const LOCATE = 'Locate the mesh…';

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
        accepts={allowing('a positive number', (gigabytes) => gigabytes > 0)}
        onChange={(gigabytes) => remember({ memoryBudget: gigabytes && gigabytes * 1e9 })}
      />
      <span className="dim">A solver that needs more is stopped; the problem and its finished steps are kept.</span>
    </div>
  );
}

interface QuestionProps extends Omit<Asked<string>, 'title'> {
  answer(choice?: string): void;
}

function Prompt({ name, text, choices, usual, answer }: QuestionProps) {
  const at = text.indexOf(name);
  return (
    <>
      <p className="question">
        {text.slice(0, at)}
        <strong>{name}</strong>
        {text.slice(at + name.length)}
      </p>
      <Group justify="end" gap="xs">
        <Button variant="default" data-autofocus={usual === undefined || undefined} onClick={() => answer()}>
          Cancel
        </Button>
        {choices.map((choice) => (
          <Button
            key={choice}
            variant={choice === usual || usual === undefined ? 'filled' : 'default'}
            color={usual === undefined ? 'red' : undefined}
            data-autofocus={choice === usual || undefined}
            onClick={() => answer(choice)}
          >
            {choice}
          </Button>
        ))}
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
    case 'question':
      return [dialog.title, <Prompt key="question" {...dialog} />];
    case 'mesh': {
      const locate = () => chooseFiles(MESH_EXTENSIONS).then(([path]) => path && dialog.answer(path), complain);
      const name = `${dialog.mesh}.geo`;
      const text = `${dialog.file} needs the mesh ${name}, which is not beside it. Drop the mesh on this window, or locate it.`;
      const answer = (choice?: string) => (choice ? locate() : dialog.answer());
      return ['A mesh is missing', <Prompt key="mesh" {...{ name, text, answer }} choices={[LOCATE]} usual={LOCATE} />];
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
      key={title}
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
