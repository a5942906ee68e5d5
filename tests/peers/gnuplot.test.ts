import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { drawField, drawSeries } from '../../cli/draw.js';
import { DEFAULT_DRAW, type DrawSettings } from '../../cli/draw-flags.js';
import type { Field } from '../../core/fem/field.js';
import { GALLERY } from '../../scripts/gallery-views.js';
import { describeNeeding, program, pythonModule } from '../support/needs.js';
import { scratchFolder } from '../support/paths.js';
import { SMALL, viewOf } from '../support/pictures.js';
import { fieldOf, gridMesh } from '../support/shapes.js';

const settings: DrawSettings = { ...DEFAULT_DRAW, driver: 'gnuplot', verbose: false, size: SMALL };
const ramp = (factor = 1): Field => fieldOf(gridMesh('triangle', 2), 'P1', (x) => factor * (2 + x));
const ODD_TEXT = 'it\'s `touch made` @x_1 "$(touch made)" \\';

describeNeeding('gnuplot', [program('gnuplot', 'gnuplot-nox')], () => {
  it.each(['bands', 'isolines', 'cellwise', 'corner', 'curve', 'arrows', 'elevation', 'deformation', 'clip'])(
    'draws %s without complaint',
    async (name) => {
      const cwd = scratchFolder();
      const [{ subject, flags }] = GALLERY.filter((view) => view.name === name);
      await drawField(subject() as Field, {
        name: join(cwd, 'u'),
        view: viewOf(flags),
        settings: { ...settings, imageFormat: 'png', clean: false, execute: false },
      });
      expect(readdirSync(cwd)).toEqual(['u.gdat', 'u.plot']);
      expect(spawnSync('gnuplot', ['u.plot'], { cwd, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
      const { data, channels, width } = decode(readFileSync(join(cwd, 'u.png')));
      const inMiddle = (i: number): boolean => Math.abs(((i / channels) % width) - 0.45 * width) < 0.2 * width;
      expect(
        data.filter((red, i) => i % channels === 0 && inMiddle(i) && Math.abs(red - data[i + 2]) > 30).length,
      ).toBeGreaterThan(150);
    },
  );

  it('is given values, not positions on the page', async () => {
    const cwd = scratchFolder();
    await drawField(ramp(1e9), {
      name: join(cwd, 'u'),
      view: viewOf('-cut -normal 0 1'),
      settings: { ...settings, clean: false, execute: false },
    });
    const stats = "stats 'u.gdat' nooutput; set print '-'; print STATS_min_y, STATS_max_y";
    const ends = execFileSync('gnuplot', ['-e', stats], { cwd, encoding: 'utf8' }).trim().split(' ');
    expect(ends.map((end) => Number(end) / 1e9)).toEqual([expect.closeTo(2, 6), expect.closeTo(3, 6)]);
  });

  it.each(['jpg', 'gif', 'pdf', 'eps'] as const)('writes %s', async (imageFormat) => {
    const folder = scratchFolder();
    await drawField(ramp(), { name: join(folder, 'u'), view: viewOf('-log'), settings: { ...settings, imageFormat } });
    expect(readFileSync(join(folder, `u.${imageFormat}`), 'latin1').slice(0, 12)).toContain(
      { jpg: 'JFIF', gif: 'GIF8', pdf: '%PDF', eps: '%!PS' }[imageFormat],
    );
  });

  it('labels its axes with enough digits for offset data, and says that values are multiplied', async () => {
    const cwd = scratchFolder();
    const field = fieldOf(gridMesh('edge', 2), 'P1', (x) => 50662500 + x / 2);
    await drawField(field, {
      name: join(cwd, 'u'),
      view: viewOf('-scale 2'),
      settings: { ...settings, imageFormat: 'svg' },
    });
    const svg = readFileSync(join(cwd, 'u.svg'), 'utf8');
    for (const text of ['101325000.2', '101325000.8', 'values multiplied by 2']) expect(svg).toContain(text);
  });

  it('takes names and labels as text', async () => {
    const folder = scratchFolder();
    const name = `<${ODD_TEXT}`;
    const view = { ...viewOf(''), title: `${ODD_TEXT}\nsystem 'touch made'`, label: ODD_TEXT };
    await drawField(ramp(), {
      name: join(folder, name),
      view,
      settings: { ...settings, imageFormat: 'svg', clean: false },
    });
    expect(readdirSync(folder)).toEqual(['.gdat', '.plot', '.svg'].map((suffix) => name + suffix));
    expect(readFileSync(join(folder, `${name}.svg`), 'utf8')).toContain('`touch made` @x_1');
  });

  it('numbers the frames of a series, and leaves nothing else', async () => {
    const folder = scratchFolder();
    async function* records() {
      for (const value of [0, 1, 2]) yield { value, field: ramp(value) };
    }
    await drawSeries(records, {
      name: join(folder, 'heat'),
      key: 't',
      rereadable: true,
      view: viewOf('-elevation'),
      settings: { ...settings, imageFormat: 'svg' },
    });
    expect(readdirSync(folder)).toEqual(['heat-0.svg', 'heat-1.svg', 'heat-2.svg']);
    expect(readFileSync(join(folder, 'heat-1.svg'), 'utf8')).toContain('t = 1');
  });
});

describeNeeding('the files for ParaView and Mayavi', [pythonModule('vtkmodules', 'python3-vtk9')], () => {
  const INSPECT = `
import ast, json, sys
from vtkmodules.vtkIOLegacy import vtkDataSetReader
tree = ast.parse(open(sys.argv[1]).read())
scope = {}
exec(compile(ast.Module(tree.body[:3], []), "script", "exec"), scope)
reader = vtkDataSetReader()
reader.SetFileName(scope["frames"][0]["stem"] + ".colour.vtk")
reader.Update()
print(json.dumps([scope["view"]["label"], reader.GetOutput().GetScalarRange(), reader.GetOutput().GetNumberOfCells()]))
`;

  it.each(['paraview', 'mayavi'] as const)('are valid Python and VTK for %s, with labels as text', async (driver) => {
    const cwd = scratchFolder();
    const label = `${ODD_TEXT}η\n"""`;
    await drawField(ramp(), {
      name: join(cwd, "u'"),
      view: { ...viewOf(''), label },
      settings: { ...settings, driver, clean: false, execute: false },
    });
    expect(JSON.parse(execFileSync('/usr/bin/python3', ['-c', INSPECT, "u'.py"], { cwd, encoding: 'utf8' }))).toEqual([
      label,
      [2, 3],
      8,
    ]);
  });
});
