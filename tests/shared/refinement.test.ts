import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Space } from '../../core/fem/space.js';
import { parseAmc } from '../../core/formats/amc.js';
import { parseParameters } from '../../core/formats/dat.js';
import { Forest } from '../../core/mesh/forest/forest.js';
import { boundaryOf, cellsOf, centreOf, pointsOf, totalMeasure } from '../support/meshes.js';
import { describeNeeding, sharedFolder } from '../support/needs.js';
import { sharedPath } from '../support/paths.js';

type Figures = { [name: string]: Figure };
type Figure = number | Figure[] | Figures;

interface Step {
  where: 'all' | 'inside' | 'outside';
  point: number[];
  radius: number;
  mark: number;
  marked: number;
  after: Figures;
}

const read = (...path: string[]): string => readFileSync(sharedPath(...path), 'utf8');
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function stateOf(forest: Forest): Figures {
  const { mesh } = forest;
  const cells = cellsOf(mesh).map((cell) => pointsOf(mesh, cell));
  const centres = cells.map(centreOf);
  const levels = [...forest.levels()];
  const dofs = [1, 2, 3, 4].map((degree) => new Space(mesh, `P${degree}`).size);
  return {
    elements: mesh.cellCount,
    vertices: mesh.vertexCount,
    periodicVertices: dofs[0],
    dofs,
    maxLevel: levels.reduce((a, b) => Math.max(a, b)),
    levelSum: sum(levels),
    measure: totalMeasure(mesh),
    centreSum: centres[0].map((_, k) => sum(centres.map((centre) => centre[k]))),
    centreSquareSum: centres[0].map((_, k) => sum(centres.map((centre) => centre[k] ** 2))),
    edgeSum: sum(cells.map((points) => sum(centreOf(points.slice(0, 2)).map((x) => x * x)))),
    orderSum: sum(cells.map((points) => sum(points.flatMap((point, i) => point.map((x, k) => (i + 1) * (k + 1) * x))))),
    boundary: boundaryOf(mesh),
  };
}

/** The tolerance is far below 1, so counts are compared exactly. */
function expectFigure(found: Figure, wanted: Figure, elements: number, label: string): void {
  if (typeof wanted === 'number') {
    expect(Math.abs(Number(found) - wanted), label).toBeLessThanOrEqual(1e-10 * (1 + Math.abs(wanted) + elements));
    return;
  }
  expect(Object.keys(found), label).toHaveLength(Object.keys(wanted).length);
  for (const [key, value] of Object.entries(wanted))
    expectFigure((found as Figures)[key], value, elements, `${label} ${key}`);
}

function expectState(forest: Forest, wanted: Figures, label: string): void {
  const found = stateOf(forest);
  for (const key of Object.keys(wanted))
    expectFigure(found[key], wanted[key], forest.mesh.cellCount, `${label}: ${key}`);
}

function marksOf({ mesh }: Forest, { where, point, radius, mark }: Step): Int8Array {
  const inside = (cell: Int32Array): boolean =>
    Math.hypot(...centreOf(pointsOf(mesh, cell)).map((x, k) => x - point[k])) < radius;
  return Int8Array.from(cellsOf(mesh), (cell) => (where === 'all' || inside(cell) === (where === 'inside') ? mark : 0));
}

describeNeeding("ALBERTA's refinement sequences", [sharedFolder], () => {
  const meshes: { file: string; macro: Figures; sequences: Record<string, Step[]> }[] = JSON.parse(
    read('alberta', 'refinement.json'),
  ).meshes;

  it('has 520 steps', () =>
    expect(meshes.flatMap(({ sequences }) => Object.values(sequences).flat())).toHaveLength(520));

  it.each(meshes)('$file', ({ file, macro, sequences }) => {
    for (const [name, steps] of Object.entries(sequences)) {
      const forest = new Forest(parseAmc(read('alberta', file), file));
      expectState(forest, macro, 'macro');
      for (const [i, step] of steps.entries()) {
        const marks = marksOf(forest, step);
        expect(marks.filter((mark) => mark !== 0)).toHaveLength(step.marked);
        if (step.where === 'all' && step.mark > 0) forest.refineAll(step.mark);
        else forest.adapt(marks);
        expectState(forest, step.after, `${name} step ${i}`);
      }
    }
  });
});

describeNeeding('public files of ALBERTA and AMDiS', [sharedFolder], () => {
  const expected = JSON.parse(read('public', 'alberta', 'expected.json'));
  const open = (file: string) => parseAmc(read('public', 'alberta', file), file);
  const special = ['amdis-periodic.macro.1d', 'amdis-periodic.macro.2d', 'dune-grid-2-4.amc'];

  it.each(Object.keys(expected.macro).filter((file) => !special.includes(file)))('%s', (file) => {
    const wanted = expected.macro[file].withoutForeignKeys ?? expected.macro[file];
    const { accepted, dim, dimOfWorld, globalRefinements, ...state } = wanted;
    const mesh = open(file);
    expect([true, mesh.dimension, mesh.worldDimension]).toEqual([accepted, dim, dimOfWorld]);
    const warnings: string[] = [];
    expectState(new Forest(mesh, { warn: (message) => warnings.push(message) }), state, file);
    expect(warnings).toEqual([]);
    for (const [calls, elements] of Object.entries(globalRefinements)) {
      const forest = new Forest(mesh);
      for (const times of calls.split('+')) forest.refineAll(Number(times) * dim);
      expect(forest.mesh.cellCount).toBe(elements);
    }
  });

  it("glues AMDiS's periodic walls, and refuses four dimensions", () => {
    expect(new Space(open(special[0]), 'P1').size).toBe(2);
    expect(new Space(open(special[1]), 'P1').size).toBe(6);
    expect(() => open(special[2])).toThrow(/DIM_OF_WORLD.*to 3, found 4/);
  });

  it.each(Object.keys(expected.parameters))('%s', (file) => {
    const parameters = parseParameters(read('public', 'alberta', file), file, { warn: () => {} });
    const last = [...new Map(parameters.map(({ key, value }) => [key, value]))].filter(([, value]) => value !== '');
    expect(Object.fromEntries(last)).toEqual(expected.parameters[file]);
  });
});
