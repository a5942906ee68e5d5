// The desktop window, and the calls that its page makes to it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { app, BrowserWindow, clipboard, dialog, nativeTheme } from 'electron';
import { packageRoot } from '../core/base/root.js';
import { extensionOf } from '../core/formats/file-names.js';
import { type Calls, NOTICE_CHANNEL, type Notice, type WindowState } from '../core/protocol/bridge.js';
import { workspacesFolder } from '../core/session/folders.js';
import { appFile } from '../core/session/page.js';
import { readPreferences } from '../core/session/preferences.js';
import { installMenu } from './menu.js';
import { lastPlacement, rememberPlacement } from './placement.js';
import { SessionProcess } from './session-process.js';

export const SCHEME = 'residua';

/** Milliseconds within which a second crash is blamed on what the page has restored. */
const CRASH_SPELL = 60_000;

type Answers = {
  [C in keyof Calls]: (...args: Parameters<Calls[C]>) => ReturnType<Calls[C]> | Promise<ReturnType<Calls[C]>>;
};

function createWindow(): BrowserWindow {
  const { maximized, ...bounds } = lastPlacement();
  const icon = join(packageRoot(), 'packaging', 'icon.png');
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 900,
    minHeight: 600,
    title: 'Residua',
    ...(existsSync(icon) && { icon }),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#16191e' : '#ffffff',
    webPreferences: {
      preload: appFile('electron', 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (maximized) window.maximize();
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  return window;
}

/** The window with its session, its menu and the native dialogs that it may ask for. */
export class WorkbenchWindow {
  readonly window: BrowserWindow;
  private readonly session: SessionProcess;
  private state: WindowState = { ...readPreferences(), enabled: [], unsaved: false, unfinished: false };
  /** Notices wait here until the page listens. */
  private waiting: Notice[] | undefined = [];
  private quitting = false;
  private hung = false;
  private lastCrash = -Infinity;

  constructor(private readonly scratch: string) {
    this.session = new SessionProcess(scratch);
    nativeTheme.themeSource = this.state.theme === 'auto' ? 'system' : this.state.theme;
    installMenu(this.state, (notice) => this.notify(notice));
    this.window = createWindow();
    const onQuit = () => {
      this.quitting = true;
    };
    app.on('before-quit', onQuit);
    this.window.on('close', (event) => {
      rememberPlacement(this.window);
      // A page that cannot answer must not hold the window open. Its tabs come back at the next start.
      if (!this.state.unfinished || this.hung || this.waiting !== undefined) return;
      event.preventDefault();
      this.notify({ type: 'closing' });
    });
    this.window.on('unresponsive', () => {
      this.hung = true;
    });
    this.window.on('responsive', () => {
      this.hung = false;
    });
    this.window.on('closed', () => {
      this.session.stop();
      app.off('before-quit', onQuit);
      if (this.quitting) app.quit();
    });
    this.window.webContents.on('render-process-gone', (_, { reason }) => {
      // A page that dies before it has listened would only die again.
      if (reason === 'clean-exit' || this.waiting !== undefined) return;
      this.waiting = [{ type: 'crashed', again: Date.now() - this.lastCrash < CRASH_SPELL }];
      [this.lastCrash, this.hung] = [Date.now(), false];
      setImmediate(() => this.window.reload());
    });
    void this.window.loadURL(`${SCHEME}://workbench/`);
  }

  notify(notice: Notice): void {
    if (this.waiting !== undefined) this.waiting.push(notice);
    else if (!this.window.isDestroyed()) this.window.webContents.send(NOTICE_CHANNEL, notice);
  }

  raise(): void {
    if (this.window.isMinimized()) this.window.restore();
    this.window.focus();
  }

  readonly calls: Answers = {
    ready: () => {
      this.session.connect(this.window.webContents);
      const waiting = this.waiting ?? [];
      this.waiting = undefined;
      for (const notice of waiting) this.notify(notice);
      return [this.scratch, workspacesFolder()];
    },
    report: (state) => {
      const menuOf = ({ enabled, recent }: WindowState) => JSON.stringify([enabled, recent]);
      if (menuOf(state) !== menuOf(this.state)) installMenu(state, (notice) => this.notify(notice));
      if (state.theme !== this.state.theme) nativeTheme.themeSource = state.theme === 'auto' ? 'system' : state.theme;
      this.window.setDocumentEdited(state.unsaved);
      this.state = state;
    },
    chooseFiles: async (extensions) => {
      const filters = [
        { name: 'Residua files', extensions: [...extensions, 'gz'] },
        { name: 'All files', extensions: ['*'] },
      ];
      const choice = await dialog.showOpenDialog(this.window, {
        title: 'Open',
        filters,
        properties: ['openFile', 'multiSelections'],
      });
      return choice.filePaths;
    },
    chooseTarget: async (defaultPath) => {
      const extension = extensionOf(defaultPath);
      const choice = await dialog.showSaveDialog(this.window, {
        title: 'Save As',
        defaultPath,
        filters: [{ name: `.${extension} files`, extensions: [extension] }],
        properties: ['showOverwriteConfirmation', 'createDirectory'],
      });
      return choice.filePath || undefined;
    },
    copy: (text) => clipboard.writeText(text),
    close: (agreed) => {
      if (agreed) this.window.destroy();
      else this.quitting = false;
    },
  };
}
