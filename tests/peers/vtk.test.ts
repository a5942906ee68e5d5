import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { BranchWriter, readFields, writeVtu } from '../../core/formats/index.js';
import { formatVtk } from '../../core/formats/vtk/legacy-write.js';
import { residua, runProgram } from '../support/cli.js';
import { CELL_MIXES, fieldText, folderWith, sampleField, sampleMesh } from '../support/formats.js';
import { describeNeeding, pythonModule } from '../support/needs.js';
import { projectPath } from '../support/paths.js';

interface Probe {
  readonly type: number;
  readonly point: number[];
  readonly values: Record<string, number[]>;
}

async function probed(...files: string[]): Promise<Probe[][]> {
  const { stdout, stderr } = await runProgram('/usr/bin/python3', [
    projectPath('tests', 'peers', 'vtk-probe.py'),
    ...files,
  ]);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const near = (values: readonly number[]) => values.map((value) => expect.closeTo(value, 7));

describeNeeding('VTK', [pythonModule('vtkmodules', 'python3-vtk9')], () => {
  it.each(CELL_MIXES.map((kinds) => ({ kinds })))('finds our values inside curved cells: $kinds', async ({ kinds }) => {
    const folder = folderWith();
    const cases = ['P1', 'P2', 'P3', 'P3d', 'P5'].flatMap((approximation) => {
      const mesh = sampleMesh(kinds, 6, approximation === 'P1' ? 1 : 2);
      const fields = {
        'u <&"é>': sampleField(mesh, approximation),
        v: sampleField(mesh, 'P1', 'vector'),
        c: sampleField(mesh, 'P0'),
      };
      const data = { fields, cellData: { number: Float64Array.from(new Array(mesh.cellCount).keys()) } };
      return ['vtu', 'vtk'].map((suffix) => ({ mesh, data, file: join(folder, `${approximation}.${suffix}`) }));
    });
    for (const { mesh, data, file } of cases) {
      if (file.endsWith('vtu')) await writeVtu(file, mesh, data);
      else writeFileSync(file, [...formatVtk(mesh, data)].join(''));
    }
    for (const [i, cells] of (await probed(...cases.map(({ file }) => file))).entries()) {
      const { mesh, data, file } = cases[i];
      expect(cells.length, file).toBe(mesh.cellCount);
      for (const [cell, { type, point, values }] of cells.entries()) {
        expect(type >= 68, file).toBe(i >= 2);
        expect(values.number).toEqual([cell]);
        for (const [name, field] of Object.entries(data.fields)) {
          const wanted = [field.at(point.slice(0, mesh.worldDimension)) ?? Number.NaN].flat();
          expect(values[name], `${file} ${name}`).toEqual(near(name === 'v' ? [...wanted, 0, 0].slice(0, 3) : wanted));
        }
      }
    }
  });

  it('writes every kind of cell, grid and array so that we find the same values', async () => {
    const folder = folderWith();
    const script = projectPath('tests', 'peers', 'vtk-variants.py');
    const { stdout, stderr } = await runProgram('/usr/bin/python3', [script, folder]);
    expect(stderr).toBe('');
    const files = Object.entries<{ point: number[]; u: number }[]>(JSON.parse(stdout));
    expect(files.length).toBe(76);
    for (const [file, probes] of files) {
      const fields = await readFields(join(folder, file), { warn: expect.unreachable });
      const { worldDimension, parts } = fields.u.space.mesh;
      for (const { point, u } of probes) expect(fields.u.at(point.slice(0, worldDimension)), file).toBeCloseTo(u, 7);
      const first = (name: string) => [...fields[name].values.subarray(0, fields[name].space.components)];
      const stress = worldDimension === 3 ? [1, 4, 2, 6, 5, 3] : [1, 4, 6, 4, 2, 5, 6, 5, 3];
      expect([first('stress'), first('long'), first('colour')[0]], file).toEqual([stress, [-(2 ** 40)], 1]);
      expect(parts.map(({ name }) => name).join(), file).toBe(probes.length > 1 ? '2,3' : '2');
    }
  });

  it('reads what field -vtk prints', async () => {
    const cwd = folderWith({ 'u.field': fieldText('tensor(P0)', [1, 2, 3, 4, 5, 6]) });
    writeFileSync(join(cwd, 'u.vtk'), (await residua(['field', 'u', '-vtk'], { cwd })).stdout);
    const [cells] = await probed(join(cwd, 'u.vtk'));
    expect(cells[1].values).toEqual({ tensor: [4, 5, 0, 5, 6, 0, 0, 0, 0] });
  });

  it('reads every numbered field that branch -vtk writes', async () => {
    const cwd = folderWith();
    const mesh = sampleMesh(['triangle'], 1);
    const writer = new BranchWriter(join(cwd, 'run.branch'));
    for (const t of [0, 1, 2]) {
      await writer.append(t, {
        u: sampleField(mesh, 'P2', 'scalar', ([x]) => [t + x * x]),
        p: sampleField(mesh, 'P0', 'scalar', () => [-t]),
      });
    }
    await residua(['branch', 'run', '-vtk'], { cwd });
    const [[{ point, values }]] = await probed(join(cwd, 'run.vtk'));
    for (const t of [0, 1, 2])
      expect([...values[`u_${t}`], ...values[`p_${t}`]]).toEqual(near([t + point[0] ** 2, -t]));
  });
});
