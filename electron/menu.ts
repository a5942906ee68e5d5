// The native menu, made from the table of commands.
import { type MenuItemConstructorOptions as Item, Menu } from 'electron';
import type { Notice, WindowState } from '../core/protocol/bridge.js';
import { COMMANDS, type Command, MENUS } from '../core/protocol/commands.js';

const SEPARATOR: Item = { type: 'separator' };

export function installMenu({ enabled, recent }: WindowState, notify: (notice: Notice) => void): void {
  const mac = process.platform === 'darwin';
  const item = (command: Command): Item => ({
    id: command,
    label: COMMANDS[command].label,
    accelerator: COMMANDS[command].keys,
    enabled: enabled.includes(command),
    click: () => notify({ type: 'command', command }),
  });
  const groups = (menu: keyof typeof MENUS): Item[][] => MENUS[menu].map((group) => group.map(item));
  const menu = (label: string, parts: Item[][]): Item => ({
    label,
    submenu: parts.flatMap((part, i) => (i === 0 ? part : [SEPARATOR, ...part])),
  });
  const recentFiles: Item = {
    id: 'recent',
    label: 'Open Recent',
    enabled: recent.length > 0,
    submenu: recent.map((path) => ({
      label: path.replaceAll('&', '&&'),
      click: () => notify({ type: 'launch', launch: { files: [path] } }),
    })),
  };
  const [opening, ...file] = groups('File');
  const [undoing, ...edit] = groups('Edit');
  const template: Item[] = [
    menu('&File', [[...opening, recentFiles], ...file, ...(mac ? [] : [[{ role: 'quit' } as const]])]),
    menu('&Edit', [undoing, [{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }], ...edit]),
    menu('&Run', groups('Run')),
    menu('&View', [...groups('View'), [{ role: 'togglefullscreen' }]]),
    ...(mac ? [{ role: 'windowMenu' } as const] : []),
    menu('&Help', [...groups('Help'), [{ role: 'about' }]]),
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(mac ? [{ role: 'appMenu' }, ...template] : template));
}
