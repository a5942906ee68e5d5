import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boundaryOf, boxMesh, glued, randomMarks, scrambled, seeded, unitShifts } from '../../tests/support/meshes.js';
import { InputError } from '../base/errors.js';
import { Space } from '../fem/space.js';
import { Forest } from '../mesh/forest/forest.js';
import type { Mesh } from '../mesh/mesh.js';
import { formatAmc, parseAmc } from './amc.js';

const SQUARE = `DIM: 2
DIM_OF_WORLD: 2
number of vertices: 4
number of elements: 2
vertex coordinates:
0.0 0.0
1.5 0.0
1.5 0.25
0.0 0.25
element vertices:
2 0 1
0 2 3
element boundaries:
1 -2 0
3 3 0
`;
const SHIFT = 'number of wall transformations: 1\nwall transformations:\n1 0 1.5\n0 1 0\n0 0 1\n';

const read = (text: string, warn?: (message: string) => void): Mesh => parseAmc(text, 'm.amc', warn);

const contentOf = ({ coordinates, blocks, parts, gluing, elementTypes, dimension }: Mesh) => ({
  coordinates,
  blocks,
  parts: parts.map((part) => ({ ...part, members: part.members.slice().sort() })),
  glued: Array.from(gluing?.sides ?? [], (side, wall) => {
    const corners = (at: number): number[] => [
      ...(gluing?.vertices.subarray(at * dimension, (at + 1) * dimension) ?? []),
    ];
    return `${side}: ${corners(wall)
      .map((vertex, i) => `${vertex}>${corners(wall ^ 1)[i]}`)
      .sort()}`;
  }).sort(),
  types: dimension === 3 ? elementTypes : undefined,
});

describe('parseAmc', () => {
  it("makes parts of boundary types and of AMDiS's tables, and writes them again", () => {
    const mesh = read(
      `${SQUARE}element region:\n7 8\nsurface region:\n-1 -1 0\n-1 -1 0\nprojections:\n1 0 0 0 0 0\nmesh name: plate`,
    );
    expect(boundaryOf(mesh)).toEqual({ '-2': [1, 0.25], 1: [1, 1.5], 3: [2, 1.75] });
    expect(mesh.parts.map(({ name, members }) => `${name}: ${members}`).slice(3)).toEqual([
      '7: 0',
      '8: 1',
      'surface 0: 2,5',
      'projection 1: 0',
    ]);
    expect(mesh.name).toBe('plate');
    expect(contentOf(read(formatAmc(mesh)))).toEqual(contentOf(mesh));
  });

  it.each<[string, (text: string) => string]>([
    ['capitals', (text) => text.toUpperCase()],
    ['tabs and old line ends', (text) => text.replaceAll(' ', '\t').replaceAll('\n', '\r')],
    ['one line', (text) => text.replaceAll('\n', ' ').replaceAll(': ', ':')],
    ['comments with colons', (text) => text.replaceAll('\n', ' # note: 1\n  % more: 2\n')],
    ['Fortran exponents', (text) => text.replaceAll('1.5', '0.15D+01')],
    ['decimal commas', (text) => text.replaceAll('.', ',')],
    ['decimal commas with three digits', (text) => text.replaceAll('1.5', '1.500').replaceAll('.', ',')],
    ['commas between numbers', (text) => text.replace(/(\d) /g, '$1,')],
    ['semicolons and decimal commas', (text) => text.replace(/(\d) /g, '$1;').replaceAll('.', ',')],
    ['the counts last', (text) => text.replace(/(.*elements: 2\n)(.*)/s, '$2$1')],
    ['words after the last table', (text) => `${text}end of file`],
  ])('reads a file with %s like the clean one', (_, change) => {
    expect(contentOf(read(change(SQUARE)))).toEqual(contentOf(read(SQUARE)));
  });

  it.each<[string, string | RegExp, string, RegExp]>([
    ['truncation', /0 2 3.*/s, '0 2', /^m.amc:12:.*expected 6 numbers.*file ends after 5/],
    ['a missing table', /element v.*/s, '', /^m.amc:9:.*"element vertices" is missing/],
    ['a row too many', 'vertices: 4', 'vertices: 3', /^m.amc:9:1:.*expected 6 numbers/],
    ['a vertex out of range', '0 2 3', '0 2 4', /^m.amc:12:5:.*from 0 to 3, found 4/],
    ['a flat element', '0.0 0.25', '0.3 0.05', /^m.amc:12:1: element 1 is flat/],
    ['a repeated element', '0 2 3', '0 1 2', /^m.amc:12:.*same vertices as element 0/],
    ['branching', /elements: 2(.*0 2 3)/s, 'elements: 3$1\n2 0 3', /^m.amc:13:.*share one side/],
    ['a word for a number', '1.5 0.0', 'nan 0.0', /^m.amc:7:1:.*found 'nan'/],
    ['a doubtful comma', '1.5 0.0', '1,500 0.0', /^m.amc:7:1:.*decimal point/],
    ['a misspelt key', 'element b', 'elment b', /^m.amc:13:.*did you mean "element boundaries"/],
    ['an outer wall of type 0', '3 3 0', '3 0 0', /^m.amc:15:3: wall 1 of element 1 .*no neighbour/],
    ['a typed interior wall', '3 3 0', '3 3 4', /^m.amc:15:5:.*interior/],
    ['a count past the limit', 'vertices: 4', 'vertices: 4000000000', /^m.amc:3:.*to 100000000/],
    ['a count that the file cannot fill', 'vertices: 4', 'vertices: 99999999', /^m.amc:9:.*after 8/],
    ['a stretching transformation', /$/, SHIFT.replace('1 0 1.5', '2 0 1.5'), /^m.amc:18:.*changes lengths/],
  ])('names the line and the cause of %s', (_, old, replacement, message) => {
    expect(() => read(SQUARE.replace(old, replacement))).toThrow(message);
  });

  it.each(['e-100', 'e+100'])('has no length of its own: coordinates times 1%s', (exponent) => {
    expect(read(SQUARE.replace(/\.\d+/g, `$&${exponent}`)).cellCount).toBe(2);
  });

  it('bisects a periodic mesh whose elements touch themselves, as ALBERTA does', () => {
    const mesh = read(SQUARE + SHIFT);
    expect([mesh.cellCount, new Space(mesh, 'P1').size]).toEqual([8, 6]);
    expect(boundaryOf(mesh)).toEqual({ 1: [2, 1.5], 3: [2, 1.5] });
  });

  it('warns of a transformation that glues nothing, and of wrong neighbours', () => {
    const warnings: string[] = [];
    read(`${SQUARE}${SHIFT.replace('1.5', '1.6')}element neighbours:\n-1 -1 1\n-1 -1 -1`, (text) =>
      warnings.push(text),
    );
    expect(warnings).toEqual([
      expect.stringContaining('glues nothing'),
      expect.stringContaining('neighbour 0, not -1'),
    ]);
  });

  it('answers any damage with a mesh that can be refined or with an input error', () => {
    const samples = [
      SQUARE + SHIFT,
      formatAmc(glued(boxMesh(3), ...unitShifts(3))),
      formatAmc(boxMesh(1, 3)),
      `${SQUARE}element neighbours:\n-1 1 1\n-1 0 0\n`,
    ];
    const word = fc.constantFrom(
      '',
      '0',
      '1',
      '2',
      '3',
      '-1',
      '0.5',
      '1e400',
      '1e300',
      '99999999999',
      ':',
      '#',
      ',',
      'x',
      'element type:',
    );
    const property = fc.property(
      fc.constantFrom(...samples),
      fc.array(fc.tuple(fc.nat(), word), { maxLength: 3 }),
      (sample, edits) => {
        const words = sample.split(/(\s+)/);
        for (const [at, replacement] of edits) words[(2 * at) % words.length] = replacement;
        try {
          new Forest(read(words.join(''))).refineAll(2);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      },
    );
    fc.assert(property, { seed: 3, numRuns: 1500 });
  });
});

describe('formatAmc', () => {
  it('is undone by parseAmc, for refined and periodic meshes too', () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 3 }),
      fc.nat(3),
      fc.boolean(),
      fc.nat(),
      (d, periodic, known, seed) => {
        const random = seeded(seed);
        const box = scrambled(boxMesh(d, 2), random);
        const macro = periodic > 0 ? glued(box, ...unitShifts(d).slice(0, periodic)) : box;
        const members = macro.domain('boundary').members;
        const parts = [{ name: '-3', tag: -3, dimension: d - 1, members }].filter(() => members.length > 0);
        const gluing = macro.gluing && (known ? macro.gluing : { ...macro.gluing, transformations: undefined });
        const forest = new Forest(macro.with({ parts, gluing }));
        forest.adapt(randomMarks(forest.mesh, random, 0, 2, 0.2));
        const mesh = read(formatAmc(forest.mesh));
        expect(contentOf(mesh)).toEqual(contentOf(forest.mesh));
        const again = new Forest(mesh, { warn: expect.fail });
        for (const each of [forest, again]) each.refineAll(1);
        expect(again.mesh.coordinates).toEqual(forest.mesh.coordinates);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 40 });
  });

  it('lists the walls vertex by vertex when no shift explains them', () => {
    const { gluing } = glued(boxMesh(2, 3), [1, 0, 1, 0, -1, 1]);
    const mesh = boxMesh(2, 3).with({ gluing: gluing && { ...gluing, transformations: undefined } });
    const text = formatAmc(mesh);
    expect(text).toContain('number of wall vertex transformations: 3');
    expect(contentOf(read(text)).glued).toEqual(contentOf(mesh).glued);
  });

  it('numbers named boundaries, and the walls that have none', () => {
    const parts = [{ name: 'inlet\nDIM: 3', dimension: 1, members: Int32Array.of(0) }];
    const text = formatAmc(boxMesh(2).with({ parts }));
    expect(text).toContain('# boundary type 1 is inlet DIM: 3\n');
    expect(boundaryOf(read(text))).toEqual({ 1: [1, 1], 2: [3, 3] });
  });
});
