import { copyFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { makeBackend } from '../../core/session/backend.js';
import { projectPath } from '../../tests/support/paths.js';
import { openPage, PROBLEM, startWorkbench, userFolder } from '../../tests/support/window-state.js';
import { solversOf } from '../../tests/window/processes.js';

async function problemPage() {
  const [user, workbench] = [userFolder(), startWorkbench()];
  const page = await openPage(workbench);
  await page.open(user.write('a.dat'));
  const records = () => page.problem().results?.records ?? [];
  const run = async (command, state) => {
    await page.perform(command);
    await page.reaches(state);
    return records();
  };
  const steps = async (count) => {
    while (records().length < count) await run('step', 'paused');
    return records();
  };
  return { user, workbench, page, run, steps };
}

const numbers = (records) => records.map(({ dofs, estimate }) => [dofs, estimate]);
const killSolvers = () => solversOf(process.pid).map(({ pid }) => process.kill(pid, 'SIGKILL'));

// Records hold their seconds, so equal ones have been kept and not computed again.
it('goes on from its steps after Cancel, after a second Cancel, and after the death of the solver', async () => {
  const { page, run, steps } = await problemPage();
  const three = await steps(3);
  await page.perform('cancel');
  await run('cancel', 'cancelled');
  const four = await run('step', 'paused');
  expect([four.length, four.slice(0, 3)]).toEqual([4, three]);
  killSolvers();
  await page.reaches('failed');
  const all = await run('pause', 'stopped');
  expect([all.length > 5, all.slice(0, 4)]).toEqual([true, four]);
  expect(await run('step', 'stopped')).toBe(all);
  expect(numbers(await run('solve', 'stopped'))).toEqual(numbers(all));
});

it('continues with the same solver after another tab has solved, and with a new one after its end', async () => {
  const { user, page, run } = await problemPage();
  const first = await run('solve', 'stopped');
  await page.open(user.write('b.dat'));
  await run('solve', 'stopped');
  page.selectTab(page.getState().tabs[0].id);
  const solvers = solversOf(process.pid).map(({ pid }) => pid);
  const second = await run('tighten', 'stopped');
  expect([solvers.length, solversOf(process.pid).map(({ pid }) => pid)]).toEqual([2, solvers]);
  expect(second.slice(0, first.length)).toEqual(first);

  // So small a budget leaves no room for an idle solver.
  page.setState(({ preferences }) => ({ preferences: { ...preferences, memoryBudget: 1 } }));
  page.selectTab(page.getState().tabs[1].id);
  // A short run could be over before its memory is first looked at.
  page.edit({ 'adapt->tolerance': '0', 'adapt->max_iteration': '0' });
  await run('solve', 'failed');
  await page.until(() => solversOf(process.pid).length === 0);
  page.setState(({ preferences }) => ({ preferences: { ...preferences, memoryBudget: null } }));
  page.selectTab(page.getState().tabs[0].id);
  const third = await run('tighten', 'stopped');
  expect([third.length > second.length, third.slice(0, second.length)]).toEqual([true, second]);
  expect(numbers(await run('solve', 'stopped'))).toEqual(numbers(third));
});

it('does not join steps on one mesh to steps on another', async () => {
  const { user, page, run, steps } = await problemPage();
  const two = await steps(2);
  await run('cancel', 'cancelled');
  copyFileSync(projectPath('examples', 'meshes', 'square.amc'), user.path('corner.amc'));
  expect(await run('step', 'failed')).toBe(two);
  expect(page.problem().latestRun.fault.message).toContain('has changed');
});

it("keeps the cause of a solver's death over an edit, and drops a formula's fault with the formula", async () => {
  const { page, run, steps } = await problemPage();
  const attempt = () => page.attemptOf(page.currentTab());
  page.edit({ source: 'sinn(x)' });
  await page.perform('solve');
  expect(attempt()).toMatchObject({ state: 'failed', fault: { reason: expect.stringContaining('sinn') } });
  page.edit({ source: 'sqrt(x - 5)' });
  expect(attempt()).toBeUndefined();
  await page.perform('solve');
  await page.until(() => attempt()?.state === 'failed');
  page.edit({ source: '1' });
  expect(attempt()).toBeUndefined();

  await steps(1);
  killSolvers();
  await page.reaches('failed');
  page.edit({ source: '2' });
  expect(attempt().fault.message).toContain('ended unexpectedly');
  await run('solve', 'stopped');
  expect(attempt().fault).toBeUndefined();
});

it('lets a text with a fault end no run', async () => {
  const { page, run, steps } = await problemPage();
  const two = await steps(2);
  page.edit({ source: 'sinn(x)' });
  await page.perform('solve');
  await page.perform('undo');
  expect((await run('solve', 'stopped')).slice(0, 2)).toEqual(two);
});

it('asks before it closes a tab whose run is not over', async () => {
  const { page, steps } = await problemPage();
  await steps(1);
  expect(await page.perform('close', undefined)).toEqual([expect.stringContaining('still being solved')]);
  expect(solversOf(process.pid)).toHaveLength(1);
  await page.perform('close', 'Close anyway');
  expect([page.getState().tabs, solversOf(process.pid)]).toEqual([[], []]);
});

it('lets a run go on while the connection is lost, and catches up', async () => {
  const { workbench, page, run, steps } = await problemPage();
  await steps(1);
  await page.perform('pause');
  page.disconnect();
  await page.until(
    () => workbench.runs.follow({ run: page.problem().latestRun.run, first: 0 }).status.state === 'stopped',
  );
  expect(page.problem().latestRun.state).toBe('running');
  page.connect();
  await page.reaches('stopped');
  const { records } = page.problem().results;
  expect(numbers(await run('solve', 'stopped'))).toEqual(numbers(records));
});

it('brings back steps, outcome and the step on show after a reload, but only the text after a restart', async () => {
  const { workbench, page, run } = await problemPage();
  const records = await run('solve', 'stopped');
  page.edit({ source: 'sqrt(x - 5)' });
  await page.perform('solve');
  await page.until(() => page.attemptOf(page.currentTab()).state === 'failed');
  page.changeTab(page.currentTab().id, { frame: 2 });
  await page.leave();
  const reloaded = await openPage(workbench);
  expect([reloaded.resultsOf(reloaded.currentTab()), reloaded.currentTab().frame]).toMatchObject([
    { records, text: PROBLEM },
    2,
  ]);
  expect(reloaded.problem().latestRun).toEqual(page.problem().latestRun);
  await reloaded.leave();
  const restarted = await openPage(await workbench.end().then(startWorkbench));
  const { text, latestRun, results } = restarted.problem();
  expect([text, latestRun, results, restarted.currentTab().frame]).toEqual([
    page.problem().text,
    undefined,
    undefined,
    null,
  ]);
});

it('goes on after the session has died with its solvers', async () => {
  const { workbench, page, run, steps } = await problemPage();
  const two = await steps(2);
  page.disconnect();
  await workbench.runs.end();
  const successor = makeBackend(workbench.scratch);
  page.connect(successor);
  await page.reaches('failed');
  expect((await run('pause', 'stopped')).slice(0, 2)).toEqual(two);
  await successor.runs.end();
});
