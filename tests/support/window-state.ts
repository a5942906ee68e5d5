// The window's state without a page: the real modules, talking to a real session in this process.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished, vi } from 'vitest';
import { decode, encode } from '../../core/protocol/wire.js';
import { makeBackend } from '../../core/session/backend.js';
import { makeScratchFolder, removeFolder } from '../../core/session/folders.js';
import { Session } from '../../core/session/session.js';
import type { Listener } from '../../renderer/host/host.js';
import { projectPath, scratchFolder } from './paths.js';

export const PROBLEM = 'macro file name: corner.amc\nsource: 1\nadapt->strategy: doerfler\nadapt->tolerance: 0.5\n';

/** A user's folder with a mesh, and settings of its own. */
export function userFolder() {
  const folder = scratchFolder();
  vi.stubEnv('RESIDUA_SETTINGS', join(folder, 'settings'));
  copyFileSync(projectPath('examples', 'meshes', 'lshape.amc'), join(folder, 'corner.amc'));
  const path = (name) => join(folder, name);
  return {
    path,
    read: (name) => readFileSync(path(name), 'utf8'),
    write(name, text = PROBLEM) {
      writeFileSync(path(name), text);
      return path(name);
    },
  };
}

export function startWorkbench() {
  const backend = makeBackend(makeScratchFolder());
  const end = async () => {
    await Promise.all([backend.runs.end(), backend.workspaces.written()]);
    removeFolder(backend.scratch);
  };
  onTestFinished(end);
  return { ...backend, end };
}

const MODULES = 'store subjects editing files commands following connection workspace'.split(' ');
let bundle: Promise<string> | undefined;

async function bundleState() {
  const contents = ['../host/client', ...MODULES].map((name) => `export * from './${name}.js';`).join('\n');
  const ownHost = { contents: 'export const browserHost = () => globals.host;' };
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: projectPath('renderer', 'state') },
    plugins: [{ name: 'host', setup: ({ onLoad }) => onLoad({ filter: /host.browser\.ts$/ }, () => ownHost) }],
    define: { 'process.env.NODE_ENV': '"production"' },
    bundle: true,
    write: false,
    globalName: 'state',
  });
  return outputFiles[0].text;
}

/** Each page has modules of its own, as in a browser, so they are bundled and run anew. */
async function loadState(host) {
  bundle ??= bundleState();
  const run = new Function('globals', 'window', 'navigator', 'matchMedia', `${await bundle}; return state;`);
  return run({ host }, {}, { userAgent: '' }, () => ({ matches: false, addEventListener() {} }));
}

/** A page of the same `name` as an earlier one is its reload. */
export async function openPage(backend, name = 'page') {
  let listener: Listener;
  let session: Session | undefined;
  const downloads = [];
  const copy = (message) => decode(encode(message));
  const connect = (to = backend) => {
    const made = new Session(to, (message) => {
      const copied = copy(message);
      setImmediate(() => session === made && listener.message(copied));
    });
    session = made;
    listener.connected((message) => void made.receive(copy(message)));
  };
  const leave = () => {
    void session?.end();
    session = undefined;
  };
  const state = await loadState({
    page: name,
    async start(given) {
      listener = given;
      connect();
    },
    isTemporary: (path) => path.startsWith(backend.workspaces.root),
    deliver() {},
    download: (...file) => downloads.push(file),
  });
  onTestFinished(leave);
  await state.connect({ event: state.followRun, notice() {}, connection: state.heedLink });
  state.setState(await state.ask('welcome', null));
  const resumed = await state.restoreWorkspace();
  const problem = () => state.currentTab()?.problem;
  const until = (condition) =>
    vi.waitUntil(condition, { timeout: Number(process.env.RESIDUA_PATIENCE ?? 90_000), interval: 2 });
  return {
    ...state,
    resumed,
    downloads,
    problem,
    until,
    connect,
    disconnect(link = 'interrupted') {
      leave();
      listener.lost(link);
    },
    async leave() {
      await state.keepNow();
      leave();
    },
    open: (path) => state.launch({ files: [path] }),
    edit: (values) => state.setKeys(state.currentTab().id, values),
    reaches: (wanted) => until(() => problem().latestRun?.state === wanted),
    toasts: () => state.getState().toasts.map(({ text }) => text),
    /** Runs a command, and answers exactly the dialogs that are listed: a file dialog by a path, a question by a button. */
    async perform(command, ...answers) {
      let done = false;
      const performed = state.perform(command).finally(() => {
        done = true;
      });
      const asked = [];
      for (const answer of [...answers, 'no further dialog']) {
        await until(() => done || state.getState().dialogs.length > 0);
        const dialog = state.getState().dialogs.at(-1);
        if (dialog === undefined) break;
        if (asked.length === answers.length) expect.unreachable(dialog.text ?? dialog.kind);
        if (dialog.kind === 'question' && answer !== undefined) expect(dialog.choices).toContain(answer);
        asked.push(dialog.text ?? dialog.kind);
        dialog.answer(answer);
      }
      await performed;
      expect(asked).toHaveLength(answers.length);
      return asked;
    },
  };
}
