import { join } from 'node:path';
import { expect, it } from 'vitest';
import { residua } from '../support/cli.js';
import { folderWith } from '../support/formats.js';
import { meshedFolder } from '../support/formats-gmsh.js';
import { describeNeeding, program } from '../support/needs.js';
import { solveProblem } from '../support/problems.js';

const OCC = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax=0.15;';
const P2 = { 'polynomial degree': 2 };
const within = (x0, y0, x1, y1) => `Curve In BoundingBox{${x0 - 1e-3},${y0 - 1e-3},-1,${x1 + 1e-3},${y1 + 1e-3},1}`;
const ENDS = `Physical Curve("left")=${within(0, 0, 0, 1)}; Physical Curve("right")=${within(1, 0, 1, 1)};`;
const ACROSS = { 'dirichlet value[left]': 0, 'dirichlet value[right]': 1 };

async function modelOf(script: string, ...args: string[]) {
  const mesh = join(await meshedFolder(`${OCC} ${script}`, ['-2', ...args]), 'model.msh');
  return Object.assign((keys) => solveProblem({ mesh }, keys), { mesh });
}

describeNeeding('conditions on meshes from Gmsh', [program('gmsh')], () => {
  it('fixes all of a mesh with no groups, and not its curve 1 alone', async () => {
    const solve = await modelOf('Rectangle(1)={0,0,0,1,1};');
    expect((await solve({ ...P2, source: 1 })).last.fields.u.at([0.5, 0.5])).toBeCloseTo(0.0736713, 4);
  });

  it("leaves a named group natural though Gmsh numbered it 1, and so meets NAFEMS's T4", async () => {
    const solve = await modelOf(`Rectangle(1)={0,0,0,0.6,1}; Physical Curve("insulated")=${within(0, 0, 0, 1)};
      Physical Curve("hot")=${within(0, 0, 0.6, 0)}; Physical Curve("cooled")={${within(0.6, 0, 0.6, 1)},${within(0, 1, 0.6, 1)}};
      Physical Surface("plate")={1};`);
    const keys = {
      ...P2,
      diffusion: 52,
      'dirichlet value[hot]': 100,
      'robin factor[cooled]': 750,
      'goal point': '[0.6, 0.2]',
    };
    const { last } = await solve({ ...keys, 'adapt->strategy': 'doerfler', 'adapt->tolerance': 3e-4 });
    expect(last.record.goal).toBeCloseTo(18.254, 3);
  });

  it('keeps a physical group 1 fixed where the file fixes nothing by name', async () => {
    const solve = await modelOf(`Rectangle(1)={0,0,0,1,1}; ${ENDS} Physical Surface("plate")={1};`);
    expect((await solve({ ...P2, source: 1 })).last.fields.u.at([1, 0.5])).toBeCloseTo(0.5, 6);
  });

  it('says what "boundary" means where a group has that name, and how to name the whole', async () => {
    const solve = await modelOf(
      `Rectangle(1)={0,0,0,1,1}; Physical Curve("boundary")=${within(0, 0, 0, 1)}; Physical Surface("plate")={1};`,
    );
    const [group, whole] = await Promise.all(
      ['boundary', 'all'].map((name) => solve({ ...P2, source: 1, 'dirichlet boundary': name })),
    );
    expect(group.warnings).toEqual([expect.stringMatching(/:4:.*means the mesh's group.*write "all"/)]);
    expect(whole.warnings).toEqual([]);
    expect(whole.last.fields.u.at([0.5, 0.5])).toBeCloseTo(0.0736713, 4);
  });

  it('prints the conditions before the table, and puts them in the JSON', async () => {
    const { mesh } = await modelOf(`Rectangle(1)={0,0,0,1,1}; ${ENDS} Physical Surface("plate")={1};`);
    const cwd = folderWith({ 'p.dat': `macro file name: ${mesh}\ndirichlet value[right]: 2*y\n` });
    const { stdout, stderr } = await residua(['solve', 'p.dat', '--json'], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({
      pieces: 1,
      conditions: [
        { part: 'left', unknown: 'u', kind: 'natural', value: '0', byDefault: true },
        { part: 'right', unknown: 'u', kind: 'dirichlet', value: '2*y', byDefault: false },
        { part: null, unknown: 'u', kind: 'natural', value: '0', byDefault: true },
      ],
    });
    expect(stderr).toMatch(
      /^Conditions:\n +left +natural .*\(by default\)\n +right +dirichlet +u = 2\*y\n +sides without a name .*\nstep /,
    );
  });
});

describeNeeding('meshes in pieces', [program('gmsh')], () => {
  const halves = (gap: number) =>
    `Rectangle(1)={0,0,0,0.5,1}; Rectangle(2)={${0.5 + gap},0,0,${0.5 - gap},1}; ${ENDS} Physical Surface("a")={1}; Physical Surface("b")={2};`;

  it.each([1, 2])('warns of halves that touch, and glues them on request, with elements of order %d', async (order) => {
    const solve = await modelOf(halves(0), '-order', String(order));
    expect((await solve(ACROSS)).warnings).toEqual([
      expect.stringMatching(/has 2 pieces.*"a".* touches .*"b".*"glue nodes: true"/),
    ]);
    const { last, warnings } = await solve({ ...ACROSS, 'glue nodes': 'true' });
    expect(warnings).toEqual([]);
    expect(last.fields.u.at([0.3, 0.6])).toBeCloseTo(0.3, 6);
  });

  it('warns of an inclusion that lies on top of its plate', async () => {
    const solve = await modelOf(
      `Rectangle(1)={0,0,0,1,1}; Disk(2)={0.5,0.5,0,0.2}; ${ENDS} Physical Surface("a")={1}; Physical Surface("b")={2};`,
    );
    expect((await solve(ACROSS)).warnings[0]).toMatch(/has 2 pieces.*"a".* overlaps .*"b"/);
  });

  it('solves pieces that are apart, and refuses a loaded one that nothing holds', async () => {
    const solve = await modelOf(halves(0.1));
    expect((await solve({ ...ACROSS, source: 1 })).warnings).toEqual([]);
    await expect(solve({ 'dirichlet value[left]': 0, source: 1 })).rejects.toThrow(/nothing holds region "b"/);
    await expect(solve({ problem: 'elasticity', 'dirichlet value[left]': '[0, 0]' })).rejects.toThrow(
      /nothing holds region "b".*rigidly/,
    );
    const { last } = await solve({ ...P2, 'dirichlet value[left]': 0, 'source[b]': 'y - 0.5' });
    expect(last.fields.u.at([0.8, 1]) - last.fields.u.at([0.8, 0])).toBeCloseTo(1 / 12, 4);
  });
});

describeNeeding("a mesh's own curves", [program('gmsh')], () => {
  it.each([
    ['Disk(1)={0,0,0,1};', [], true],
    ['Disk(1)={0,0,0,1};', ['-order', '2'], true],
    ['Rectangle(1)={0,0,0,1,1}; Disk(2)={0.5,0.5,0,0.3}; BooleanFragments{Surface{:};Delete;}{}', [], true],
    ['Sphere(1)={0,0,0,0.4};', ['-3'], true],
    ['Rectangle(1)={0,0,0,1,1};', ['-order', '2'], false],
    ['Box(1)={0,0,0,0.5,0.4,0.3};', ['-3'], false],
  ])('are said to be left out of the figure for %s %s: %s', async (script, args, said) => {
    const solve = await modelOf(script, ...args);
    const { outcome } = await solve({ ...P2, source: 1, goal: 'u' });
    expect(outcome.message).toMatch(/with an error of about/);
    expect(outcome.message.includes('leaves out the error in its curves')).toBe(said);
  });
});
