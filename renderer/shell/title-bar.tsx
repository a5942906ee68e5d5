// The bar at the top, with a tab for each open file.
import { ActionIcon, CloseButton, Menu } from '@mantine/core';
import { FolderOpen, MenuIcon, Moon, Save, Sun } from 'lucide-react';
import { Fragment } from 'react';
import { fileName } from '../../core/formats/file-names.js';
import { COMMANDS, type Command, MENUS } from '../../core/protocol/commands.js';
import { host } from '../host/client.js';
import { closeTab } from '../state/closing.js';
import { isEnabled, perform, shortcutOf } from '../state/commands.js';
import { complain } from '../state/feedback.js';
import { selectTab } from '../state/files.js';
import { useStore } from '../state/store.js';
import { isUnsaved } from '../state/subjects.js';
import { CommandButton } from './buttons.js';

function CommandItem({ command }: { command: Command }) {
  const enabled = useStore((state) => isEnabled(command, state));
  const keys = <span className="dim">{shortcutOf(command)}</span>;
  return (
    <Menu.Item fz="xs" py={3} disabled={!enabled} rightSection={keys} onClick={() => perform(command)}>
      {COMMANDS[command].label}
    </Menu.Item>
  );
}

/** Stands in for the native menus in a browser. */
function PageMenu() {
  return (
    <Menu position="bottom-end" shadow="md">
      <Menu.Target>
        <ActionIcon className="icon-button" variant="subtle" color="gray" aria-label="Menu">
          <MenuIcon size={16} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        {Object.entries(MENUS).map(([name, groups], i) => (
          <Fragment key={name}>
            {i > 0 && <Menu.Divider />}
            {groups.flat().map((command) => (
              <CommandItem key={command} command={command} />
            ))}
          </Fragment>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

export function TitleBar() {
  const tabs = useStore((state) => state.tabs);
  const current = useStore((state) => state.current);
  const dark = useStore((state) => state.theme === 'dark');
  return (
    <header className="title-bar">
      <button type="button" className="brand" aria-label="Start page" onClick={() => selectTab(null)}>
        <img src="icon.png" alt="" width={22} height={22} />
        Residua
      </button>
      <nav className="file-tabs" aria-label="Open files">
        {tabs.map((tab) => (
          <div key={tab.id} className="file-tab" data-current={tab.id === current || undefined}>
            <button type="button" title={tab.path} aria-current={tab.id === current} onClick={() => selectTab(tab.id)}>
              {fileName(tab.path)}
            </button>
            {isUnsaved(tab) && <span className="unsaved" role="img" aria-label="Unsaved changes" />}
            <CloseButton
              size="xs"
              aria-label={`Close ${fileName(tab.path)}`}
              onClick={() => closeTab(tab.id).catch(complain)}
            />
          </div>
        ))}
      </nav>
      <CommandButton command="open" icon={FolderOpen} />
      <CommandButton command="save" icon={Save} />
      <CommandButton command="theme" icon={dark ? Sun : Moon} />
      {!host.desktop && <PageMenu />}
    </header>
  );
}
