import { join } from 'node:path';
import { expect, it } from 'vitest';
import { integrate } from '../../core/fem/integrate.js';
import { readField, writeField } from '../../core/formats/index.js';
import { CELL_MIXES, expectSameField, folderWith, sampleField, sampleMesh } from '../support/formats.js';
import { FORMATS, gmsh, meshedWithWarnings } from '../support/formats-gmsh.js';
import { describeNeeding, program } from '../support/needs.js';

const OCC = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMin=.5;';
const BOX = `${OCC} Box(1)={0,0,0,1,1,1};`;
const SQUARE = `${OCC} Rectangle(1)={0,0,0,1,1};`;
const [OLD, NEW] = [FORMATS[0], FORMATS[2]];
const NO_VOLUME = /skin of a solid.*no physical volume: add '(Physical Volume.*;)' to the script/;
const NO_SURFACE = /outline of a shape.*no physical surface: add '(Physical Surface.*;)' to the script/;

describeNeeding('a Gmsh model whose inside was not saved', [program('gmsh')], () => {
  it.each([
    ...FORMATS.map(
      (format) => [`${BOX} Physical Surface("left")={1}; Physical Surface("rest")={2:6};`, format, NO_VOLUME] as const,
    ),
    ...[OLD, NEW].flatMap((format) => [
      [`${OCC} Sphere(1)={0,0,0,1}; Physical Surface(1)={1};`, format, NO_VOLUME] as const,
      [`${BOX} Physical Surface("walls")={1,3,4};`, format, NO_VOLUME] as const,
      [`${BOX} Physical Surface("in")={1}; Physical Surface("out")={2};`, format, NO_VOLUME] as const,
      [`${SQUARE} Physical Curve("rim")={1:4};`, format, NO_SURFACE] as const,
      [`${SQUARE} Physical Curve("left")={4};`, format, NO_SURFACE] as const,
    ]),
    [`${BOX} Physical Surface("floor")={5};`, NEW, NO_VOLUME] as const,
    [`${BOX} Physical Curve("edge")={1};`, NEW, /outline.*no physical volume: add '(Physical Volume.*;)'/] as const,
    [`${SQUARE} Physical Curve("floor")={1};`, NEW, NO_SURFACE] as const,
  ])('gets a warning whose cure works: %s %s', async (script, format, warning) => {
    const { mesh, said } = await meshedWithWarnings(script, ['-3', ...format]);
    expect(said).toMatch(warning);
    const cured = await meshedWithWarnings(`${script}\n${warning.exec(said)?.[1]}`, ['-3', ...format]);
    expect([cured.mesh.dimension > mesh.dimension, cured.said]).toEqual([true, '']);
  });

  it.each(
    [OLD, NEW].flatMap((format) =>
      ['', 'Physical Surface(1)={1}; Physical Volume("body")={1};'].map((groups) => ({ format, groups })),
    ),
  )('is told to mesh the volume after gmsh -2: $format $groups', async ({ format, groups }) => {
    const { said } = await meshedWithWarnings(BOX + groups, ['-2', ...format]);
    expect(said).toMatch(/skin of a solid\. Mesh the model with 'gmsh -3'/);
  });

  it.each([
    [`${BOX} Delete{Volume{1};} Physical Surface("shell")={1:6};`, NEW],
    [`${OCC} Sphere(1)={0,0,0,1}; Delete{Volume{1};}`, OLD],
    [`${OCC} Sphere(1)={0,0,0,1}; Delete{Volume{1};} Physical Surface(1)={1}; Mesh.SaveTopology=1;`, OLD],
    [`${OCC} Cylinder(1)={0,0,0,0,0,2,1}; Delete{Volume{1}; Surface{2,3};} Physical Surface("tube")={1};`, OLD],
    [`${OCC} Circle(1)={0,0,0,1}; Physical Curve("wire")={1};`, NEW],
  ])('is told from a surface or a curve that was meant: %s %s', async (script, format) => {
    expect((await meshedWithWarnings(script, ['-3', ...format])).said).toBe('');
  });
});

describeNeeding("Gmsh's other ways to save", [program('gmsh')], () => {
  const GROUPED = `${SQUARE} Physical Curve("wall",1)={1,2}; Physical Surface("plate",1)={1};`;

  it('leave the groups of version 2.2 empty with -save_all, and we say so', async () => {
    const { mesh, said } = await meshedWithWarnings(GROUPED, ['-2', '-save_all', ...OLD]);
    expect(said).toMatch(/groups 'wall', 'plate' are empty.*without -save_all/);
    expect(mesh.parts.every((part) => part.ungrouped)).toBe(true);
  });

  it.each([[[]], [['-bin']], [['-save_all']], [['-save_all', '-bin']]])(
    'list the model in version 2.2: %s',
    async (more) => {
      const { mesh, said } = await meshedWithWarnings(`${GROUPED} Mesh.SaveTopology=1;`, ['-2', ...OLD, ...more]);
      expect([said, integrate(mesh.domain('wall')), integrate(mesh.domain('plate'))]).toEqual([
        '',
        expect.closeTo(2),
        expect.closeTo(1),
      ]);
    },
  );

  it.each(CELL_MIXES.flatMap((kinds) => [2.2, 4.1].map((version) => ({ kinds, version }))))(
    'give a view its interpolation scheme: $kinds in $version',
    async ({ kinds, version }) => {
      const field = sampleField(sampleMesh(kinds, 1, 2), 'P2d');
      const binary = kinds.length % 2;
      const folder = folderWith({
        'copy.geo': `Merge "u.msh"; Mesh.MshFileVersion=${version}; Mesh.Binary=${binary}; Save View[0] "copy.msh";\n`,
      });
      await writeField(join(folder, 'u.msh'), field);
      await gmsh(folder, 'copy.geo', '-');
      expectSameField(await readField(join(folder, 'copy.msh')), field);
    },
  );
});
