import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { InputError } from '../../core/base/errors.js';
import { lagrange } from '../../core/element/lagrange.js';
import { integrate } from '../../core/fem/integrate.js';
import { parseMsh } from '../../core/formats/gmsh/msh-read.js';
import { readField, readMesh, writeField, writeMesh } from '../../core/formats/index.js';
import { mapPoint } from '../../core/mesh/geometry.js';
import type { Mesh } from '../../core/mesh/mesh.js';
import { residua } from '../support/cli.js';
import {
  CELL_MIXES,
  expectSameField,
  fieldText,
  folderWith,
  partsByPlace,
  sampleField,
  sampleMesh,
} from '../support/formats.js';
import { FORMATS, gmsh, meshed } from '../support/formats-gmsh.js';
import { seeded } from '../support/meshes.js';
import { describeNeeding, program } from '../support/needs.js';

/** Two unit squares side by side, the second with the other orientation. */
const PLATE = `Point(1)={0,0,0,.6}; Point(2)={1,0,0,.6}; Point(3)={2,0,0,.6}; Point(4)={2,1,0,.6};
Point(5)={1,1,0,.6}; Point(6)={0,1,0,.6}; Point(99)={5,5,5};
Line(1)={1,2}; Line(2)={2,3}; Line(3)={3,4}; Line(4)={4,5}; Line(5)={5,6}; Line(6)={6,1}; Line(7)={2,5};
Curve Loop(1)={1,7,5,6}; Plane Surface(1)={1}; Curve Loop(2)={7,-4,-3,-2}; Plane Surface(2)={2};\n`;
const GROUPS = `Physical Curve("côté droit",4)={3}; Physical Curve(12)={1,-2,3}; Physical Curve("middle")={7};
Physical Surface("all",1)={1,2}; Physical Surface("east",2)={2}; Physical Point("pin")={1};\n`;

function measures(mesh: Mesh): Record<string, number> {
  const rounded = (name: string) => Math.round(1e9 * integrate(mesh.domain(name))) / 1e9;
  return Object.fromEntries(
    mesh.parts.map(({ name, dimension, members }) => [name, dimension ? rounded(name) : members.length]),
  );
}

/** How far the geometry's nodes lie from where the straight cells would put them. */
function bending(mesh: Mesh): number {
  const straight = mesh.with({ geometry: undefined });
  let worst = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (const node of lagrange(mesh.referenceCell(cell).kind, mesh.geometry.order).nodes) {
      const wanted = mapPoint(straight, cell, node);
      worst = Math.max(worst, ...mapPoint(mesh, cell, node).map((x, c) => Math.abs(x - wanted[c])));
    }
  }
  return worst;
}

describeNeeding('Gmsh', [program('gmsh')], () => {
  const extras = [
    '',
    'Mesh.SaveParametric=1;',
    'Mesh.FirstNodeTag=5000000; Mesh.FirstElementTag=900000;',
    'Recombine Surface{1};',
  ];
  it.each(FORMATS.flatMap((format) => extras.map((extra) => ({ format, extra }))))(
    'writes groups that we read: $format $extra',
    async ({ format, extra }) => {
      const mesh = await meshed(PLATE + GROUPS + extra, ['-2', ...format], expect.unreachable);
      expect([mesh.dimension, mesh.worldDimension]).toEqual([2, 2]);
      expect(integrate(mesh)).toBeCloseTo(2, 12);
      expect(measures(mesh)).toEqual({ 'côté droit': 1, 12: 3, middle: 1, all: 2, east: 1, pin: 1 });
      expect(integrate(mesh.domain(4))).toBeCloseTo(1, 12);
    },
  );

  it.each(FORMATS.map((format) => ({ format })))('writes partitions that we read: $format', async ({ format }) => {
    const mesh = await meshed(PLATE + GROUPS, ['-2', '-part', '3', ...format]);
    expect(measures(mesh)).toEqual({ 'côté droit': 1, 12: 3, middle: 1, all: 2, east: 1, pin: 1 });
  });

  it.each(FORMATS.map((format) => ({ format })))('writes a stray node and no groups: $format', async ({ format }) => {
    const mesh = await meshed(PLATE, ['-2', ...format], expect.unreachable);
    expect(mesh.worldDimension).toBe(2);
    expect(Math.max(...mesh.coordinates)).toBe(2);
    expect([integrate(mesh.domain('boundary')), integrate(mesh.domain(3))].map((x) => x.toFixed(9))).toEqual([
      '6.000000000',
      '1.000000000',
    ]);
  });

  it.each(['msh22', 'msh41'])('writes binary %s, which we read or refuse when bytes are damaged', async (format) => {
    const folder = folderWith({ 'model.geo': PLATE + GROUPS });
    await gmsh(folder, 'model.geo', '-2', '-bin', '-format', format);
    const bytes = readFileSync(join(folder, 'model.msh'));
    const random = seeded(5);
    let refusals = 0;
    for (let run = 0; run < 1500; run++) {
      const damaged = Buffer.from(bytes).subarray(0, 8 * random() * bytes.length);
      damaged[Math.floor(random() * bytes.length)] = 256 * random() ** 3;
      try {
        parseMsh(damaged, 'model.msh', 'model');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        refusals++;
      }
    }
    expect(refusals).toBeGreaterThan(300);
  });

  const solids = {
    tetrahedra: 'Extrude {0,0,1} { Surface{1}; }',
    'hexahedra and prisms':
      'Transfinite Surface{1}; Recombine Surface{1}; Extrude {0,0,1} { Surface{1,2}; Layers{1}; Recombine; }',
  };
  const orders = ['Mesh.ElementOrder=2;', 'Mesh.ElementOrder=2; Mesh.SecondOrderIncomplete=1;', 'Mesh.ElementOrder=5;'];
  it.each(Object.keys(solids).flatMap((solid) => orders.map((order) => ({ solid, order }))))(
    'orders the nodes of $solid as we do: $order',
    async ({ solid, order }) => {
      const mesh = await meshed(`${PLATE.replaceAll('.6}', '2}')}${solids[solid as keyof typeof solids]}\n${order}\n`, [
        '-3',
      ]);
      expect([mesh.dimension, mesh.geometry.order]).toEqual([3, Number(order[18])]);
      expect(bending(mesh)).toBeLessThan(1e-7);
    },
  );

  it('makes a second-order disc that is nearly round', async () => {
    const mesh = await meshed('SetFactory("OpenCASCADE"); Disk(1)={0,0,0,1}; Mesh.MeshSizeMax=.4;\n', [
      '-2',
      '-order',
      '2',
    ]);
    expect(Math.abs(integrate(mesh, { order: 4 }) - Math.PI)).toBeLessThan(3e-4);
  });

  it('leaves out the surface when only curves are grouped, and we say so', async () => {
    const warnings: string[] = [];
    const mesh = await meshed(`${PLATE}Physical Curve(1)={1,2,3,4,5,6};\n`, ['-2'], (message) =>
      warnings.push(message),
    );
    expect(mesh.dimension).toBe(1);
    expect(warnings.join()).toMatch(/no surface elements/);
  });

  it.each(CELL_MIXES.map((kinds) => ({ kinds })))('reads our mesh and our field on $kinds', async ({ kinds }) => {
    const mesh = sampleMesh(kinds, 4, 2);
    // Gmsh complains of prisms above order 2.
    const field = sampleField(mesh, kinds.includes('prism') ? 'P2' : 'P3');
    const reference = mesh.referenceCell(0).centre.map((x, axis) => x * (0.6 + 0.1 * axis));
    const [x, y = 0, z = 0] = mapPoint(mesh, 0, reference);
    const folder = folderWith({
      'probe.geo': `Merge "u.msh"; Plugin(Probe).X=${x}; Plugin(Probe).Y=${y}; Plugin(Probe).Z=${z}; Plugin(Probe).Run;
Printf("value %.15g", View[1].Max);\n`,
    });
    await writeMesh(join(folder, 'a.msh'), mesh);
    await gmsh(folder, 'a.msh', '-save_all', '-save', '-bin', '-o', 'b.msh');
    expect(partsByPlace(await readMesh(join(folder, 'b.msh')))).toEqual(partsByPlace(mesh));
    await writeField(join(folder, 'u.msh'), field);
    const value = Number(/value (\S+)/.exec(await gmsh(folder, 'probe.geo', '-'))?.[1]);
    expect(value).toBeCloseTo(field.inCell(0, reference)[0], 5);
  });

  it.each([0, 1])('saves views that we read, with Mesh.Binary=%i', async (binary) => {
    const field = sampleField(sampleMesh(['triangle'], 1).with({ parts: [] }), 'P2d', 'vector');
    const folder = folderWith({
      'copy.geo': `Merge "u.msh"; Mesh.SaveAll=1; Mesh.Binary=${binary}; Save View[0] "copy.msh";\n`,
    });
    await writeField(join(folder, 'u.msh'), field);
    await gmsh(folder, 'copy.geo', '-');
    expectSameField(await readField(join(folder, 'copy.msh')), field);
  });

  it.each([
    ['-gmsh', 'u.msh'],
    ['-gmsh-pos', 'u.pos'],
  ])('integrates what field %s prints', async (option, file) => {
    const { stdout } = await residua(['field', 'u', option], {
      cwd: folderWith({ 'u.field': fieldText('P1', [0, 1, 2, 5]) }),
    });
    const script = `Merge "${file}";\nPlugin(Integrate).Run; Printf("value %.15g", View[1].Max);\n`;
    const output = await gmsh(folderWith({ [file]: stdout, 'sum.geo': script }), 'sum.geo', '-');
    expect(Number(/value (\S+)/.exec(output)?.[1])).toBeCloseTo((3 + 7) / 6, 12);
  });
});
