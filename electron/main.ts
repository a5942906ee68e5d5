// Electron's main process: it opens the workbench's window.
import { join, resolve } from 'node:path';
import { app, ipcMain, protocol, session } from 'electron';
import type { Calls } from '../core/protocol/bridge.js';
import type { Launch } from '../core/protocol/launch.js';
import { makeScratchFolder, removeFolder, settingsFolder } from '../core/session/folders.js';
import { pageFile } from '../core/session/page.js';
import { SCHEME, WorkbenchWindow } from './workbench-window.js';

const CALLS: (keyof Calls)[] = ['ready', 'report', 'chooseFiles', 'chooseTarget', 'copy', 'close'];

/** The `residua` command hands over what it has parsed; a file manager gives plain paths. */
function readLaunch(): Launch {
  const parsed = process.env.RESIDUA_LAUNCH;
  if (parsed !== undefined) return JSON.parse(parsed) as Launch;
  const words = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  const files = words.slice(process.defaultApp ? 1 : 0).map((file) => resolve(file));
  return { files, solve: process.argv.includes('--solve') };
}

// On its way to the first instance, data loses bytes that look like separators or blanks; hexadecimal has none.
const sealed = (launch: Launch) => ({ launch: Buffer.from(JSON.stringify(launch)).toString('hex') });
const unsealed = (data: unknown): Launch =>
  JSON.parse(Buffer.from((data as ReturnType<typeof sealed>).launch, 'hex').toString());

// `field` and `branch` wait for their viewer and may then delete what it showed, so each has a window of its own.
const alone = process.env.RESIDUA_OWN_WINDOW !== undefined;

function serveWindows(first: Launch, scratch: string): void {
  let workbench: WorkbenchWindow | undefined;
  const show = async (launch: Launch) => {
    await app.whenReady();
    if (workbench === undefined || workbench.window.isDestroyed()) workbench = new WorkbenchWindow(scratch);
    else workbench.raise();
    workbench.notify({ type: 'launch', launch });
  };
  for (const name of CALLS) {
    ipcMain.handle(name, (event, ...args) => {
      const own = workbench?.window.isDestroyed() === false && event.sender === workbench.window.webContents;
      if (!workbench || !own || !event.senderFrame?.url.startsWith(`${SCHEME}://`))
        throw new Error('not the workbench');
      return (workbench.calls[name] as (...args: unknown[]) => unknown)(...args);
    });
  }
  app.once('ready', () => {
    session.defaultSession.setPermissionRequestHandler((_, __, answer) => answer(false));
    protocol.handle(SCHEME, async (request) => {
      const file = await pageFile(new URL(request.url).pathname.slice(1));
      return new Response(file?.body, { status: file ? 200 : 404, headers: file?.headers });
    });
  });
  app.on('second-instance', (_, __, ___, data) => void show(unsealed(data)));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    void show({ files: [path] });
  });
  app.on('activate', () => void show({ files: [] }));
  app.on('window-all-closed', () => {
    if (process.platform !== 'darwin' || alone) app.quit();
  });
  void show(first);
}

app.setName('Residua');
app.setPath('userData', settingsFolder());
// Without a usable GPU, WebGL is then drawn in software. The page runs no code but our own.
app.commandLine.appendSwitch('enable-unsafe-swiftshader');
app.disableDomainBlockingFor3DAPIs();
protocol.registerSchemesAsPrivileged([
  { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
]);

const launch = readLaunch();
if (alone || app.requestSingleInstanceLock(sealed(launch))) {
  const scratch = makeScratchFolder();
  app.setPath('sessionData', join(scratch, 'browser'));
  app.on('quit', () => removeFolder(scratch));
  serveWindows(launch, scratch);
} else app.quit();
