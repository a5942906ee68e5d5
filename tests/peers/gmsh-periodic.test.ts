import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { integrate } from '../../core/fem/integrate.js';
import { interpolate } from '../../core/fem/interpolate.js';
import { Space } from '../../core/fem/space.js';
import { carries } from '../../core/formats/gmsh/link-walls.js';
import { parseMsh } from '../../core/formats/gmsh/msh-read.js';
import { readField, readMesh, writeMesh } from '../../core/formats/index.js';
import { inverse } from '../../core/formats/motions.js';
import { Forest } from '../../core/mesh/forest/forest.js';
import type { Mesh } from '../../core/mesh/mesh.js';
import { residua } from '../support/cli.js';
import { FORMATS, gmsh, meshed, meshedFolder, meshedWithWarnings } from '../support/formats-gmsh.js';
import { seeded } from '../support/meshes.js';
import { describeNeeding, program } from '../support/needs.js';
import { areaOf, sceneOf } from '../support/pictures.js';

const OCC = 'SetFactory("OpenCASCADE");';
const sized = (size: number) => `Mesh.MeshSizeMin=${size}; Mesh.MeshSizeMax=${size};`;
const SQUARE = `${OCC} Rectangle(1)={0,0,0,1,1}; ${sized(0.3)}`;
const BOX = `${OCC} Box(1)={0,0,0,1,1,1}; ${sized(0.4)}`;
const ACROSS = 'Periodic Curve{2}={4} Translate{1,0,0};';
const [X, Y, Z] = ['1,0,0', '0,1,0', '0,0,1'].map(
  (by, i) => `Periodic Surface{${2 * i + 2}}={${2 * i + 1}} Translate{${by}};`,
);
/** A quarter of the unit disc, with its apex at the origin. */
const SLICE = `Point(1)={0,0,0}; Point(2)={1,0,0}; Point(3)={0,1,0}; Line(1)={1,2}; Circle(2)={2,1,3}; Line(3)={1,3};
Curve Loop(1)={1,2,-3}; Plane Surface(1)={1}; ${sized(0.3)}`;
const TURN = 'Rotate{{0,0,1},{0,0,0},Pi/2};';
/** A quarter turn about the axis x = y = 0 takes the face y = 0 of the box to the face x = 0. */
const WEDGE = `${BOX} Periodic Surface{1}={3} ${TURN}`;

interface Case {
  readonly script: string;
  readonly motions: number;
  /** The measure of what is left of the boundary. */
  readonly open: number;
  /** A function that is periodic as the mesh is. */
  readonly u: string;
}

const CASES: Readonly<Record<string, Case>> = {
  strip: { script: SQUARE + ACROSS, motions: 1, open: 2, u: 'x * (1 - x) + y' },
  'torus, once without a matrix': {
    script: `${SQUARE + ACROSS} Periodic Curve{3}={-1};`,
    motions: 2,
    open: 0,
    u: 'x * (1 - x) + y * (1 - y)',
  },
  'torus of four triangles': {
    script: `${SQUARE + ACROSS} Periodic Curve{3}={-1}; ${sized(2)} Transfinite Curve{:}=2;`,
    motions: 2,
    open: 0,
    u: 'x * (1 - x) + y * (1 - y)',
  },
  slice: { script: `${SLICE} Periodic Curve{3}={1} ${TURN}`, motions: 1, open: Math.PI / 2, u: 'x^2 + y^2 + x * y' },
  'slice without a matrix': {
    script: `${SLICE} Periodic Curve{3}={1};`,
    motions: 1,
    open: Math.PI / 2,
    u: 'x^2 + y^2',
  },
  'tilted strip in space': {
    script: `${OCC} Rectangle(1)={0,0,0,1,1}; Rotate{{1,0,0},{0,0,0},1}{Surface{1};} ${sized(0.3) + ACROSS}`,
    motions: 1,
    open: 2,
    u: 'x * (1 - x) + z',
  },
  channel: { script: BOX + X, motions: 1, open: 4, u: 'x * (1 - x) + y * z' },
  slab: { script: BOX + X + Y, motions: 2, open: 2, u: 'x * (1 - x) + y * (1 - y) + z' },
  crystal: { script: BOX + X + Y + Z, motions: 3, open: 0, u: 'x * (1 - x) + y * (1 - y) + z * (1 - z)' },
  'coarse crystal': { script: BOX + X + Y + Z + sized(2), motions: 3, open: 0, u: 'x * (1 - x) + z * (1 - z)' },
  'sheet one element thick': {
    script: `${OCC} Box(1)={0,0,0,1,1,.1}; ${sized(0.4)} Periodic Surface{6}={5} Translate{0,0,.1};`,
    motions: 1,
    open: 0.4,
    u: 'z * (.1 - z) + x',
  },
  'wedge on its axis': { script: WEDGE, motions: 1, open: 4, u: 'x^2 + y^2 + z' },
  'wedge of a column': { script: WEDGE + Z, motions: 2, open: 2, u: 'x^2 + y^2 + z * (1 - z)' },
};

/** Expects a gluing that the motions explain, and a space that holds the periodic function. */
function expectPeriodic(mesh: Mesh, { motions, open, u }: Case): void {
  const { dimension: d, worldDimension: n, gluing } = mesh;
  const { sides = [], vertices = new Int32Array(), transformations = [] } = gluing ?? {};
  expect(transformations.length).toBe(motions);
  expect(integrate(mesh.domain('boundary'))).toBeCloseTo(open, 1);
  const ways = transformations.flatMap((motion) => [motion, inverse(motion, n)]);
  const corners = (wall: number) => [...vertices.subarray(wall * d, (wall + 1) * d)];
  for (let wall = 0; wall < sides.length; wall += 2) {
    const own = mesh.sideVertices(sides[wall]);
    const images = own.map((vertex) => corners(wall + 1)[corners(wall).indexOf(vertex)]);
    const pair = { sides: [sides[wall], sides[wall + 1]], vertices: [own, images] } as const;
    expect(ways.some((way) => carries(mesh, way, pair))).toBe(true);
  }
  const field = interpolate(new Space(mesh, 'P3'), u);
  const apart = interpolate(field.space.like(mesh.with({ gluing: undefined })), u);
  const worst = (cell: number) =>
    Math.max(
      ...Array.from(field.space.nodesOf(cell), (node, i) =>
        Math.abs(field.values[node] - apart.values[apart.space.nodesOf(cell)[i]]),
      ),
    );
  for (let cell = 0; cell < mesh.cellCount; cell++)
    if (!(worst(cell) < 1e-9)) expect.unreachable(`cell ${cell} is glued wrongly`);
}

describeNeeding("Gmsh's periodic meshes", [program('gmsh')], () => {
  const names = Object.keys(CASES);
  // In version 2.2, Gmsh saves a link only if both of its entities are in groups, or if there are none.
  const GROUP = `Physical Curve("curves")={Curve{:}}; Physical Surface("all",7)={Surface{:}};
v()=Volume{:}; If(#v()) Physical Volume("body")={1}; EndIf`;

  it.each(
    names.flatMap((name, i) =>
      FORMATS.map((format, f) => ({ name, format, order: 1 + ((i + f) % 2), grouped: (i + (f >> 1)) % 2 })),
    ),
  )('are glued: $name, $format, order $order, $grouped groups', async ({ name, format, order, grouped }) => {
    const script = `${CASES[name].script}\n${grouped ? GROUP : ''}`;
    expectPeriodic(await meshed(script, ['-3', '-order', `${order}`, ...format], expect.unreachable), CASES[name]);
  });

  it.each(names)('stay glued when bisected, coarsened, written and passed through Gmsh: %s', async (name) => {
    const folder = await meshedFolder(CASES[name].script, ['-3']);
    const forest = new Forest(await readMesh(join(folder, 'model.msh'), { warn: expect.unreachable }));
    const random = seeded(3);
    forest.refineAll(1);
    for (const least of [0, 0, 0, -1]) {
      forest.adapt(new Int8Array(forest.mesh.cellCount).map(() => (random() < 0.1 ? 1 : least)));
    }
    expectPeriodic(forest.mesh, CASES[name]);
    for (const file of ['a.msh', 'a.amc']) await writeMesh(join(folder, file), forest.mesh);
    await gmsh(folder, 'a.msh', '-save', '-bin', '-o', 'b.msh');
    for (const file of ['a.msh', 'b.msh', 'a.amc']) {
      expectPeriodic(await readMesh(join(folder, file), { warn: expect.unreachable }), CASES[name]);
    }
  });

  it('keep their parts and their curved shape where cells on an axis are cut', async () => {
    const script = `${OCC} Cylinder(1)={0,0,0,0,0,1,1,Pi/3}; ${sized(0.5)} Periodic Surface{5}={4} Rotate{{0,0,1},{0,0,0},Pi/3};
Physical Volume("body")={1}; Physical Surface("top")={2}; Physical Surface("cuts")={4,5}; Physical Curve("edges")={Curve{:}};`;
    const path = join(await meshedFolder(script, ['-3', '-order', '2']), 'model.msh');
    const mesh = await readMesh(path, { warn: expect.unreachable });
    const whole = parseMsh(Buffer.from(readFileSync(path, 'utf8').replace(/\$Periodic.*/s, '')), path, 'whole');
    expect(mesh.cellCount).toBeGreaterThan(whole.cellCount);
    expect(mesh.cellCount).toBeLessThan(1.5 * whole.cellCount);
    for (const { name } of whole.parts) {
      const [found, wanted] = [mesh, whole].map((own) => integrate(own.domain(name), 'x + 2 * y', { order: 8 }));
      expect(found, name).toBeCloseTo(wanted, 7);
    }
    expectPeriodic(mesh, { script, motions: 1, open: (2 * Math.PI) / 3, u: 'x^2 + y^2 + z' });
  });

  it('are drawn with their periodic sides', async () => {
    const forest = new Forest(await meshed(CASES.crystal.script, ['-3']));
    forest.refineAll(1);
    expect(areaOf(sceneOf(interpolate(new Space(forest.mesh, 'P1'), CASES.crystal.u)))).toBeCloseTo(6, 4);
  });

  it('are glued in partitions too', async () => {
    expectPeriodic(await meshed(CASES.slab.script, ['-3', '-part', '3'], expect.unreachable), CASES.slab);
  });

  it('give the periodic solution, adaptively, and files that can be read', async () => {
    const problem = `macro file name: model.msh\nsource: sin(2*pi*x)\ndirichlet value[walls]: 0\npolynomial degree: 2
adapt->strategy: doerfler\nadapt->tolerance: 1e-4\n`;
    const script = `${SQUARE + ACROSS} Physical Surface("s",10)={1}; Physical Curve("walls",13)={1,3};`;
    const cwd = await meshedFolder(script, ['-2'], { 'p.dat': problem });
    expect(await residua(['solve', 'p.dat', '--out', 'out'], { cwd })).toMatchObject({ status: 0, stderr: '' });
    const u = await readField(join(cwd, 'out', 'solution.field'));
    expect(u.at([0.25, 0.5])).toBeCloseTo((1 - 1 / Math.cosh(Math.PI)) / (4 * Math.PI ** 2), 6);
  });

  it.each([
    [
      'curves of a solid',
      `${BOX} Periodic Curve{5}={1} Translate{1,0,0};`,
      /curve 5 to 1 is not glued: .* along surfaces only/,
    ],
    [
      'quadrangles',
      `${SQUARE + ACROSS} Recombine Surface{1};`,
      /ignored.*only meshes of edges, triangles or tetrahedra/,
    ],
    [
      'a mirror image',
      `${SQUARE} Periodic Curve{2}={4} Affine{-1,0,0,1, 0,1,0,0, 0,0,1,0, 0,0,0,1};`,
      /copies or mirrors/,
    ],
    [
      'a copy of a surface',
      `${SQUARE} Rectangle(2)={2,0,0,1,1}; Periodic Surface{2}={1} Translate{2,0,0};`,
      /copies or mirrors/,
    ],
    [
      'a curve inside',
      `${SQUARE} Rectangle(2)={1,0,0,1,1}; Coherence; Periodic Curve{2}={4} Translate{1,0,0};`,
      /curve 2 to 4 .*boundary/,
    ],
    [
      'a side that was not saved',
      `${SQUARE} Rectangle(2)={2,0,0,1,1}; Periodic Curve{6}={4} Translate{3,0,0}; Physical Surface(1)={1};`,
      /one of the two is not in the mesh/,
    ],
  ])('get a warning where they cannot be glued: %s', async (_, script, warning) => {
    const { mesh, said } = await meshedWithWarnings(script, ['-3']);
    expect([mesh.gluing, said]).toEqual([undefined, expect.stringMatching(warning)]);
  });

  it.each([
    ['with a twist', `${SQUARE} Periodic Curve{2}={4};`, /with a twist/],
    [
      'of unequal sides',
      `${SLICE.replace('{0,1,0}', '{0,2,0}').replace('Circle(2)={2,1,3}', 'Line(2)={2,3}')} Periodic Curve{3}={1};`,
      /different shapes or sizes/,
    ],
  ])('get a warning where they are glued oddly: %s', async (_, script, warning) => {
    const { mesh, said } = await meshedWithWarnings(script, ['-2']);
    expect([mesh.gluing !== undefined, said]).toEqual([true, expect.stringMatching(warning)]);
  });
});
