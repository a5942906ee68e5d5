import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { writeField } from '../../core/formats/index.js';
import { runProgram } from '../support/cli.js';
import { describeNeeding } from '../support/needs.js';
import { fieldOf, gridMesh } from '../support/shapes.js';
import { CORNER } from './fixtures.js';
import { launchBrowser, needsChromium, startServe } from './launch.js';
import { Picture } from './picture.js';
import { eventually, useWorkbench } from './setting.js';
import { unzipped } from './unzip.js';
import { Workbench } from './workbench.js';

describeNeeding('what leaves the workbench in a browser', [needsChromium], () => {
  const setting = useWorkbench(({ desk }) => launchBrowser(desk));
  const exported = (folder: string, format: string, size?: [number, number]) =>
    setting.app.exported(folder, () => setting.bench.exportAs(format, size));

  async function goTo(key: string): Promise<void> {
    await setting.bench.page.locator('.timeline').getByRole('slider').press(key);
    await setting.bench.settled();
  }

  /** Runs the copied line as `residua serve` in the folder of the dropped files, and compares what both pages show. */
  async function expectSameFromCommand(state?: 'stopped' | 'paused'): Promise<string> {
    const { bench, app, desk, file } = setting;
    const view = async (shown: Workbench) => {
      await shown.settled();
      const canvases = shown.page.locator('.stage canvas');
      return {
        text: await shown.page.locator('.panes, .timeline, .drawer').allInnerTexts(),
        ends: await shown.page
          .locator('.drawer input')
          .evaluateAll((all) => all.map((input) => input.getAttribute('value'))),
        pixels: await canvases.evaluateAll((all) => all.map((canvas) => (canvas as HTMLCanvasElement).toDataURL())),
      };
    };
    await bench.dismissToasts();
    await bench.button('Copy as Command').click();
    await bench.page.getByText('Copied: ').waitFor();
    const line = await app.clipboard();
    const { stdout } = await runProgram('sh', ['-c', `residua() { printf '%s\\0' "$@"; }; ${line}`]);
    const [name, ...flags] = stdout.split('\0').slice(0, -1);
    const env = { ...desk.env, RESIDUA_SETTINGS: setting.emptyFolder() };
    const server = await startServe(Object.assign(Object.create(desk), { env }), [file(name), ...flags]);
    const page = await bench.page.context().browser()?.newPage({ viewport: bench.page.viewportSize() });
    try {
      const other = await Workbench.on(page as NonNullable<typeof page>, server.url);
      if (state) await other.reaches(state);
      const differences = async () => {
        const [here, there] = [await view(bench), await view(other)];
        return Object.entries(here).flatMap(([key, value]) =>
          String(value) === String(there[key as keyof typeof here]) ? [] : key,
        );
      };
      await eventually(differences).toEqual([]);
      return line;
    } finally {
      await page?.close();
      await server.stop();
    }
  }

  async function solveLongRun(): Promise<Record<string, number[]>> {
    const text = `${CORNER}adapt->tolerance: 0\nadapt->max_iteration: 13\n`;
    writeFileSync(setting.file('long.dat'), text);
    await setting.open('long.dat', 'corner.amc');
    await setting.bench.solve();
    return setting.bench.table();
  }

  it('delivers a branch of more than ten meshes as one archive, whose files open again', async () => {
    const { bench } = setting;
    const { elements } = await solveLongRun();
    const folder = setting.emptyFolder();
    const archive = await exported(folder, 'branch');
    expect(readdirSync(folder)).toEqual(['long-export.zip']);
    expect(await bench.page.locator('.toasts').innerText()).toContain('with long-export.branch and its 14 meshes');
    await bench.drop(...unzipped(archive));
    await bench.opened('long-export.branch');
    await goTo('End');
    expect(await bench.control('Frame on show').innerText()).toContain('record 13 of 13');
    await eventually(() => bench.control('Progress').innerText()).toMatch(
      new RegExp(` ${elements[0]} elements.* in record 0`),
    );
    const [, mesh] = unzipped(await exported(setting.emptyFolder(), 'field'));
    expect(readFileSync(mesh, 'utf8')).toContain(`triangles ${elements[13]}\n`);
    expect(await bench.tabs()).toHaveLength(2);
    await bench.closeAll();
    await bench.drop(archive);
    await bench.opened('long-export.branch');
    await goTo('End');
    await bench.picture();
    expect(await bench.tabs()).toHaveLength(1);
  });

  it('delivers fields of two runs that open from one folder', async () => {
    const { bench } = setting;
    const folder = setting.emptyFolder();
    await solveLongRun();
    await goTo('Home');
    const [field, firstMesh] = unzipped(await exported(folder, 'field'));
    const renamed = field.replace('.field', ' (1).field');
    renameSync(field, renamed);
    await bench.panel('Text');
    await bench.page.locator('.cm-content').press('ControlOrMeta+End');
    await bench.page.keyboard.insertText('global refinements: 1');
    await bench.solve();
    await goTo('Home');
    const [again, secondMesh] = unzipped(await exported(folder, 'field'));
    expect(again).toBe(field);
    for (const path of [renamed, field]) {
      await bench.drop(path, path === field ? secondMesh : firstMesh);
      await bench.opened(basename(path));
      await bench.picture();
    }
  });

  it('reopens a velocity as arrows, and a displacement as a deformation', async () => {
    const { bench, file } = setting;
    for (const [kind, vectors] of [
      ['stokes', 'arrows'],
      ['elasticity', 'deformation'],
    ]) {
      const text = `problem: ${kind}\nmacro file name: corner.amc\nsource: [y, -x]\nadapt->strategy: global\n`;
      writeFileSync(file(`${kind}.dat`), `${text}adapt->tolerance: 0\nadapt->max_iteration: 1\n`);
      await setting.open(`${kind}.dat`, 'corner.amc');
      await bench.solve();
      const folder = setting.emptyFolder();
      for (const files of [unzipped(await exported(folder, 'field')), unzipped(await exported(folder, 'branch'))]) {
        await bench.drop(...files);
        await bench.opened(basename(files[0]));
        await bench.panel('View');
        expect(await bench.control('Vectors as').inputValue()).toBe(vectors);
      }
    }
  });

  it('exports all of a zoomed view, and suggests the shape of the pane', async () => {
    const { bench, file } = setting;
    await writeField(
      file('ramp.field'),
      fieldOf(gridMesh('triangle', 2), 'P1', (x) => x),
    );
    await setting.open('ramp.field', 'ramp.geo');
    await bench.panel('View', 'Labels', 'More');
    await bench.set('Colour map', 'gray');
    await bench.toggle('Smooth colours');
    await bench.toggle('Legend and axes');
    await bench.set('Zoom', '4');
    const ends = (picture: Picture) => [1, picture.width - 2].map((x) => picture.at(x, picture.height >> 1)[0]);
    await bench.settled();
    await bench.page.setViewportSize({ width: 1024, height: 460 });
    await eventually(async () => (await bench.picture()).height).toBeLessThan(400);
    const pane = await bench.picture();
    const [tall, suggested] = [
      new Picture(decode(readFileSync(await exported(setting.emptyFolder(), 'png', [300, 400])))),
      decode(readFileSync(await exported(setting.emptyFolder(), 'png'))),
    ];
    await bench.page.setViewportSize({ width: 1024, height: 700 });
    for (const end of [0, 1]) expect(Math.abs(ends(tall)[end] - ends(pane)[end])).toBeLessThan(4);
    expect(suggested.width / suggested.height).toBeCloseTo(pane.width / pane.height, 1);
  });

  it('copies a continued run with edits, two pictures and a probe', async () => {
    const { bench } = setting;
    await setting.open('corner.dat', 'corner.amc');
    await bench.panel('Problem');
    await bench.set('Source', '1');
    await bench.solve();
    const { dofs } = await bench.table();
    await bench.button('Continue').click();
    await eventually(async () => (await bench.table()).dofs.length).toBeGreaterThan(dofs.length);
    await bench.reaches('stopped');
    await bench.show('Solution', 'Estimator');
    await bench.panel('View');
    await bench.pane('Estimator').click();
    await bench.set('Colour map', 'turbo');
    await bench.pane('Solution').click();
    await bench.toggle('Isolines');
    await bench.button('Line Probe').click();
    await bench.page.locator('.drawer input').first().fill('-0.5');
    await bench.page.locator('.drawer input').first().blur();
    expect(await expectSameFromCommand('stopped')).toMatch(/--line -0.5,.* -isolines --for estimate -colormap turbo/);
  });

  it('copies a paused run', async () => {
    const { bench } = setting;
    await setting.open('corner.dat', 'corner.amc');
    for (const steps of [1, 2]) {
      await bench.button('One Step').click();
      await eventually(async () => (await bench.table()).dofs.length).toBe(steps);
      await bench.reaches('paused');
    }
    await bench.button('Table of steps').click();
    expect(await expectSameFromCommand('paused')).toContain('--solve --steps 2');
  });

  it("copies a branch's record with its own range", async () => {
    const { bench } = setting;
    await setting.open('rising.branch', 'rising-0000.geo');
    await bench.panel('View');
    await bench.toggle('Same for all frames');
    await goTo('ArrowRight');
    expect(await expectSameFromCommand()).toContain('--step 1 --range-per-frame');
  });
});
