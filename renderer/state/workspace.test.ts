import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { writeField } from '../../core/formats/index.js';
import { makeBackend } from '../../core/session/backend.js';
import { fieldOf, gridMesh } from '../../tests/support/shapes.js';
import { openPage, PROBLEM, startWorkbench, userFolder } from '../../tests/support/window-state.js';

const namesIn = (page) => page.getState().tabs.map(({ path }) => basename(path));
const restart = (workbench) => workbench.end().then(startWorkbench);

/** As an earlier workbench would leave it. */
function leaveBehind(user, text) {
  const path = user.path('settings/workspaces/residua-workbench-4194305-abcdef/page.json');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

it('brings back tabs, their order, views and the panel after a restart', async () => {
  const [user, workbench] = [userFolder(), startWorkbench()];
  const page = await openPage(workbench);
  await writeField(
    user.path('u.field'),
    fieldOf(gridMesh('triangle', 2), 'P1', (x) => x),
  );
  for (const path of [user.write('a.dat'), user.path('u.field'), user.path('corner.amc')]) await page.open(path);
  page.edit({ source: 'x' });
  const [, field] = page.getState().tabs;
  const view = {
    own: { u: { elevation: true } },
    camera: { ...field.camera, zoom: 3 },
    line: { from: [0, 0, 0], to: [1, 1, 0] },
  };
  page.changeTab(field.id, view);
  page.selectTab(field.id);
  page.setState({ panel: 'text', probing: true });
  await page.leave();

  const next = await openPage(await restart(workbench), 'another');
  expect([next.resumed, namesIn(next)]).toEqual([false, ['a.dat', 'u.field', 'corner.amc']]);
  expect(next.currentTab()).toMatchObject({ ...view, result: field.result });
  expect(next.getState()).toMatchObject({ panel: 'text', probing: true });
  expect(next.getState().tabs[2].problem).toMatchObject({
    origin: 'mesh',
    text: page.getState().tabs[2].problem.text,
    check: { problem: {} },
  });
  expect(next.toasts()).toEqual(['Your unsaved changes to corner.amc are restored.']);
});

it('keeps an edit without being asked to', async () => {
  const [user, workbench] = [userFolder(), startWorkbench()];
  const page = await openPage(workbench);
  await page.open(user.write('a.dat'));
  page.edit({ source: '17' });
  expect(page.getState().unkept).toBe(true);
  await page.until(() => !page.getState().unkept);
  expect((await openPage(workbench)).problem().text).toMatch(/source: +17/);
});

it('leaves the tabs of a live page alone, in its own workbench and in another, and gives a viewer none', async () => {
  const [user, workbench] = [userFolder(), startWorkbench()];
  const first = await openPage(workbench, 'first');
  await first.open(user.write('a.dat'));
  await first.keepNow();
  expect(namesIn(await openPage(workbench, 'second'))).toEqual([]);
  await first.leave();
  expect(namesIn(await openPage(startWorkbench(), 'third'))).toEqual([]);
  expect(namesIn(await openPage(makeBackend(workbench.scratch, { fleeting: true }), 'viewer'))).toEqual([]);
  const heir = await openPage(workbench, 'heir');
  expect([heir.resumed, namesIn(heir)]).toEqual([true, ['a.dat']]);
});

it('gathers the tabs of several windows, and loses none of two texts for one file', async () => {
  const [user, workbench] = [userFolder(), startWorkbench()];
  const pages = [];
  for (const source of ['2', '3', '3', '1']) {
    pages.push(await openPage(workbench, `page-${pages.length}`));
    await pages.at(-1).open(user.write('a.dat'));
    pages.at(-1).edit({ source });
    await pages.at(-1).keepNow();
  }
  const next = await openPage(await restart(workbench));
  const sources = next
    .getState()
    .tabs.filter(next.isUnsaved)
    .map(({ problem }) => /source: +(\d)/.exec(problem.text)[1]);
  expect(sources.sort()).toEqual(['2', '3']);
});

it('keeps unsaved text whose file is gone, and says which other tabs are', async () => {
  const [user, workbench] = [userFolder(), startWorkbench()];
  const page = await openPage(workbench);
  for (const name of ['a.dat', 'b.dat']) await page.open(user.write(name));
  page.edit({ source: '2' });
  await page.leave();
  for (const name of ['a.dat', 'b.dat']) rmSync(user.path(name));
  const next = await openPage(workbench);
  expect([namesIn(next), next.toasts()]).toEqual([['b.dat'], [expect.stringMatching(/^a\.dat was open.*gone/)]]);
  await next.perform('save');
  expect(user.read('b.dat')).toBe(page.problem().text);
});

it('keeps an upload for as long as a tab needs it', async () => {
  const user = userFolder();
  let workbench = startWorkbench();
  const [needed, other] = ['batch-one', 'batch-two'].map((batch) => {
    mkdirSync(join(workbench.workspaces.uploads, batch), { recursive: true });
    const path = join(workbench.workspaces.uploads, batch, 'corner.amc');
    copyFileSync(user.path('corner.amc'), path);
    return path;
  });
  let page = await openPage(workbench);
  await page.open(needed);
  for (let round = 0; round < 2; round++) {
    await page.leave();
    workbench = await restart(workbench);
    page = await openPage(workbench);
    expect([page.problem().mesh.contents.cells, existsSync(other)]).toEqual([6, false]);
  }
  await page.perform('close');
  await page.leave();
  await workbench.end();
  workbench.workspaces.tidy();
  expect(readdirSync(user.path('settings/workspaces'))).toEqual([]);
});

it('opens a workspace of version 1, even if its history and its view are unusable', async () => {
  const user = userFolder();
  const problem = {
    origin: 'file',
    text: `${PROBLEM}reaction: 1\n`,
    savedText: PROBLEM,
    lineEnd: '\n',
    part: null,
    editor: { selection: 7 },
  };
  const tabs = [
    null,
    { path: user.write('a.dat'), current: true, view: { camera: null, table: true, unknown: 1 }, problem },
  ];
  leaveBehind(user, JSON.stringify({ version: 1, tabs, layout: { panel: 'view', sidebar: false, probing: false } }));
  const page = await openPage(startWorkbench());
  expect(page.currentTab()).toMatchObject({
    table: true,
    camera: { zoom: 1 },
    problem: { text: problem.text, savedText: PROBLEM },
  });
  expect(page.getState()).toMatchObject({ panel: 'view', sidebar: false });
});

it.each([
  ['{"version": 2, "tabs": []}', '', 'newer Residua'],
  ['{"version": 1, "tabs": [{"pa', '.damaged', 'cannot be read'],
])('neither reads nor deletes %s', async (text, ending, warning) => {
  const path = leaveBehind(userFolder(), text);
  const page = await openPage(startWorkbench());
  await page.leave();
  startWorkbench();
  expect([page.toasts(), readFileSync(path + ending, 'utf8')]).toEqual([[expect.stringContaining(warning)], text]);
});

it('warns once where tabs cannot be kept', async () => {
  const user = userFolder();
  vi.stubEnv('RESIDUA_SETTINGS', user.path('corner.amc'));
  const page = await openPage(startWorkbench());
  await page.open(user.write('a.dat'));
  await page.keepNow();
  expect(page.toasts()).toEqual([expect.stringContaining('will not come back')]);
  page.setState({ toasts: [] });
  page.edit({ source: '2' });
  await page.keepNow();
  expect([page.toasts(), page.getState().unkept]).toEqual([[], false]);
});
