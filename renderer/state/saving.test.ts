import { copyFileSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { projectPath } from '../../tests/support/paths.js';
import { openPage, PROBLEM, startWorkbench, userFolder } from '../../tests/support/window-state.js';

async function editedProblem() {
  const user = userFolder();
  const page = await openPage(startWorkbench());
  await page.open(user.write('a.dat'));
  page.edit({ source: '2' });
  return { user, page, edited: page.problem().text };
}

it('asks before Save As replaces a file, also one that is named without its extension', async () => {
  const { user, page, edited } = await editedProblem();
  user.write('precious.dat', 'precious');
  const asked = await page.perform('saveAs', user.path('precious'), undefined, undefined);
  expect(asked).toEqual(['save', 'precious.dat exists already. Replace it?', 'save']);
  expect(user.read('precious.dat')).toBe('precious');
  await page.perform('saveAs', user.path('precious'), 'Replace');
  expect([user.read('precious.dat'), user.read('a.dat')]).toEqual([edited, PROBLEM]);
});

it('saves a name with a dot in it so that it opens again', async () => {
  const { user, page, edited } = await editedProblem();
  await page.perform('saveAs', user.path('wall_k0.5'));
  await page.perform('close');
  await page.open(user.path('wall_k0.5.dat'));
  expect(page.problem().text).toBe(edited);
});

it("undoes no other program's change unless told to, and loses neither version", async () => {
  const { user, page, edited } = await editedProblem();
  const theirs = `${PROBLEM}% theirs\n`;
  user.write('a.dat', theirs);
  expect(await page.perform('save', undefined)).toEqual([expect.stringContaining('Another program has changed a.dat')]);
  await page.perform('saveAs', user.path('a'), undefined);
  await page.perform('save', 'Load it');
  expect([user.read('a.dat'), page.problem().text, page.isUnsaved(page.currentTab())]).toEqual([theirs, theirs, false]);
  await page.perform('undo');
  expect(page.problem().text).toBe(edited);
  user.write('a.dat', 'once more');
  await page.perform('save', 'Overwrite');
  expect(user.read('a.dat')).toBe(edited);
});

it('follows another editor while nothing is unsaved, and a new mesh', async () => {
  const { user, page, edited } = await editedProblem();
  await page.open(user.write('b.dat'));
  for (const name of ['a.dat', 'b.dat']) user.write(name, `${PROBLEM}reaction: 3\n`);
  await page.refreshProblems();
  expect(page.getState().tabs.map(({ problem }) => problem.text)).toEqual([edited, user.read('b.dat')]);
  copyFileSync(projectPath('examples', 'meshes', 'square.amc'), user.path('corner.amc'));
  await page.refreshProblems();
  expect(page.problem().mesh.contents.min).toEqual([0, 0, 0]);
});

it('leaves one tab for a file that is saved over under any name, and asks about its unsaved text', async () => {
  const { user, page, edited } = await editedProblem();
  await page.open(user.write('b.dat'));
  page.edit({ source: '3' });
  page.selectTab(page.getState().tabs[0].id);
  symlinkSync(user.path('b.dat'), user.path('link.dat'));
  expect((await page.perform('saveAs', user.path('link.dat'), 'Replace'))[1]).toContain('with unsaved changes');
  expect([page.getState().tabs.length, user.read('b.dat')]).toEqual([1, edited]);
});

it('refuses to replace a file that the problem includes', async () => {
  const user = userFolder();
  const page = await openPage(startWorkbench());
  user.write('common.dat');
  await page.open(user.write('a.dat', '#include "common.dat"\n'));
  await page.perform('saveAs', user.path('common.dat'), 'Replace');
  expect([user.read('common.dat'), page.toasts()]).toEqual([PROBLEM, [expect.stringContaining('is an input')]]);
});

it('keeps what is typed while a problem moves to another folder', async () => {
  const { user, page } = await editedProblem();
  mkdirSync(user.path('far/down'), { recursive: true });
  const stop = page.useStore.subscribe(({ tasks }) => {
    if (!tasks.includes('Saving a.dat')) return;
    stop();
    page.edit({ reaction: '5' });
  });
  await page.perform('saveAs', user.path('far/down/a.dat'));
  expect(page.problem().text).toMatch(/\/corner\.amc.*reaction: +5/s);
  expect(user.read('far/down/a.dat')).toBe(page.problem().text);
});

it('offers the text as a download when there is no server to save it', async () => {
  const { user, page, edited } = await editedProblem();
  page.disconnect('ended');
  await page.perform('save', 'Download');
  expect([page.downloads, user.read('a.dat')]).toEqual([[['a.dat', edited]], PROBLEM]);
});

const names = fc.constantFrom('a', 'b', 'c.5');
const actions = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      edit: fc.constantFrom('source', 'reaction', 'diffusion'),
      value: fc.option(fc.constantFrom('1', 'x', 'sinn(x', '2 * y'), { nil: undefined }),
    }),
  },
  { weight: 4, arbitrary: fc.record({ command: fc.constantFrom('undo', 'undo', 'redo') }) },
  { weight: 2, arbitrary: fc.record({ save: fc.constantFrom(undefined, 'Overwrite', 'Load it') }) },
  { weight: 1, arbitrary: fc.record({ saveAs: names, replace: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ foreign: names }) },
  { weight: 1, arbitrary: fc.record({ restart: fc.boolean() }) },
);

it('agrees with a plain model over random edits, undos, saves, foreign changes, reloads and restarts', async () => {
  const property = fc.asyncProperty(fc.array(actions, { minLength: 10, maxLength: 30 }), async (script) => {
    const user = userFolder();
    let workbench = startWorkbench();
    let page = await openPage(workbench);
    await page.open(user.write('a.dat'));
    const disk = new Map([['a.dat', PROBLEM]]);
    let [name, saved, texts, at] = ['a.dat', PROBLEM, [PROBLEM], 0];
    const typed = (text) => {
      if (text !== texts[at]) [texts, at] = [[...texts.slice(0, at + 1), text], at + 1];
    };
    const written = (to) => {
      [name, saved] = [to, texts[at]];
      disk.set(name, saved);
    };
    const loaded = () => {
      saved = disk.get(name);
      typed(saved);
    };
    const conflict = () => ![saved, texts[at]].includes(disk.get(name));
    for (const [i, action] of script.entries()) {
      if ('edit' in action) {
        page.edit({ [action.edit]: action.value });
        typed(page.problem().text);
      } else if ('command' in action) {
        await page.perform(action.command);
        at = Math.max(0, Math.min(texts.length - 1, at + (action.command === 'undo' ? -1 : 1)));
      } else if ('save' in action) {
        await page.perform('save', ...(conflict() ? [action.save] : []));
        if (!conflict() || action.save === 'Overwrite') written(name);
        else if (action.save === 'Load it') loaded();
      } else if ('saveAs' in action && `${action.saveAs}.dat` !== name) {
        const asks = disk.has(`${action.saveAs}.dat`);
        await page.perform(
          'saveAs',
          user.path(action.saveAs),
          ...(asks ? (action.replace ? ['Replace'] : [undefined, undefined]) : []),
        );
        if (!asks || action.replace) written(`${action.saveAs}.dat`);
      } else if ('foreign' in action) {
        disk.set(`${action.foreign}.dat`, `${PROBLEM}% ${i}\n`);
        user.write(`${action.foreign}.dat`, `${PROBLEM}% ${i}\n`);
      } else if ('restart' in action) {
        await page.leave();
        if (action.restart) workbench = await workbench.end().then(startWorkbench);
        page = await openPage(workbench);
        if (texts[at] === saved) loaded();
      }
      const tab = page.currentTab();
      expect([basename(tab.path), tab.problem.text, page.isUnsaved(tab)]).toEqual([
        name,
        texts[at],
        texts[at] !== saved,
      ]);
      for (const file of ['a.dat', 'b.dat', 'c.5.dat'])
        expect(existsSync(user.path(file)) ? user.read(file) : undefined).toBe(disk.get(file));
    }
    await page.leave();
  });
  await fc.assert(property, { seed: 13, numRuns: 30 });
});
