/** What menus, shortcuts and buttons can ask for. `keys` are in Electron's notation. */
export const COMMANDS = {
  open: { label: 'Open…', keys: 'CmdOrCtrl+O' },
  home: { label: 'Examples', keys: 'CmdOrCtrl+Shift+H' },
  save: { label: 'Save', keys: 'CmdOrCtrl+S' },
  saveAs: { label: 'Save As…', keys: 'CmdOrCtrl+Shift+S' },
  export: { label: 'Export…', keys: 'CmdOrCtrl+E' },
  close: { label: 'Close File', keys: 'CmdOrCtrl+W' },
  undo: { label: 'Undo', keys: 'CmdOrCtrl+Z' },
  redo: { label: 'Redo', keys: 'CmdOrCtrl+Shift+Z' },
  copyCommand: { label: 'Copy as Command', keys: 'CmdOrCtrl+Shift+K' },
  settings: { label: 'Settings…', keys: 'CmdOrCtrl+,' },
  solve: { label: 'Solve', keys: 'CmdOrCtrl+Enter' },
  pause: { label: 'Pause or Resume', keys: 'F6' },
  step: { label: 'One Step', keys: 'F10' },
  tighten: { label: 'Continue with a Tighter Tolerance', keys: 'CmdOrCtrl+Shift+Enter' },
  cancel: { label: 'Cancel', keys: 'CmdOrCtrl+.' },
  resetCamera: { label: 'Fit the Picture', keys: 'CmdOrCtrl+0' },
  probe: { label: 'Line Probe', keys: 'CmdOrCtrl+L' },
  play: { label: 'Play or Stop', keys: 'CmdOrCtrl+P' },
  sidebar: { label: 'Show or Hide the Side Panel', keys: 'CmdOrCtrl+B' },
  theme: { label: 'Switch Light and Dark', keys: 'CmdOrCtrl+Shift+L' },
  help: { label: 'Shortcuts and Formulas', keys: 'F1' },
} as const;

export type Command = keyof typeof COMMANDS;

/** The menus, each as groups of commands. */
export const MENUS = {
  File: [['open', 'home'], ['save', 'saveAs', 'export'], ['close']],
  Edit: [['undo', 'redo'], ['copyCommand'], ['settings']],
  Run: [['solve', 'pause', 'step', 'tighten'], ['cancel']],
  View: [
    ['resetCamera', 'probe', 'play'],
    ['sidebar', 'theme'],
  ],
  Help: [['help']],
} as const satisfies Record<string, readonly (readonly Command[])[]>;
