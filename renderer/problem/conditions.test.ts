import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseParameters } from '../../core/formats/dat.js';
import type { Mesh, Part } from '../../core/mesh/mesh.js';
import { conditionsAlone } from '../../core/problem/conditions-alone.js';
import type { ConditionTable } from '../../core/problem/types.js';
import { Values, withEdits } from '../../core/problem/values.js';
import { gridMesh, withBoundaries } from '../../tests/support/shapes.js';
import { type ConditionKind, ConditionLines, conditionOf, REST, strayWords } from './conditions.js';
import { keyFor, strayKeys } from './part-keys.js';

/** Three named faces, an interface, and a face without a name. */
function makeWall(): Mesh {
  const faces = withBoundaries(gridMesh('triangle', 2), (x, y) =>
    x === 0 ? 'a' : x === 1 ? 'A' : y === 0 ? 'a b' : '',
  );
  const inner = faces.neighbours.findIndex((other) => other >= 0);
  const joint: Part = { name: 'joint', dimension: 1, members: Int32Array.of(inner) };
  const named = ['a', 'A', 'a b'].flatMap((name) => faces.parts.filter((part) => part.name === name));
  return faces.with({ parts: [...named, joint].map((part, index) => ({ ...part, tag: index + 1 })) });
}

const mesh = makeWall();
const tableOf = (text: string) =>
  conditionsAlone(parseParameters(text, 'a.dat', { warn: () => {} }), mesh) as ConditionTable;
const linesOf = (text: string, table = tableOf(text)) => new ConditionLines(new Values(text), mesh, table, '0');

const STARTS = [
  '',
  'source: 1\n',
  'source: 1\ndirichlet boundary: boundary\n',
  'exact solution: x\ndirichlet boundary: 1, 3\nrobin factor: 2\n',
  'source: 1\ndirichlet boundary: a\nrobin factor: -1\n',
  'dirichlet value[2]: 1\nNeumann_Value[ a ]: 3\nrobin factor: 1\n',
  'dirichlet value[A B]: 1\ndirichlet value[joint]: 4\n',
];

it.each(['fresh', 'stale'])('changes one boundary at a time, with a %s table', (age) => {
  const imposed = fc.constantFrom<ConditionKind>('dirichlet', 'neumann', 'robin');
  const choice = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constantFrom(0, 1, 2, 3, REST), imposed) },
    { weight: 1, arbitrary: fc.constant([3, 'interface'] as const) },
  );
  const property = fc.property(fc.constantFrom(...STARTS), fc.array(choice, { maxLength: 6 }), (start, choices) => {
    let text = start;
    const first = tableOf(text);
    const wanted = first.rows.map(conditionOf);
    expect(first.rows.map(({ part }) => part)).toEqual(['a', 'A', 'a b', 'joint', null]);
    for (const [part, condition] of choices) {
      text = withEdits(text, linesOf(text, age === 'stale' ? first : undefined).give(part, condition));
      wanted[part === REST ? 4 : part] = condition;
    }
    expect(tableOf(text).rows.map(conditionOf)).toEqual(wanted);
  });
  fc.assert(property, { seed: 6, numRuns: 600 });
});

it.each([
  ['dirichlet value', 'source: 1\ndirichlet boundary: all\n'],
  ['dirichlet value', 'dirichlet boundary: all\ndirichlet value: 3\n'],
  ['neumann value', 'dirichlet value[a]: 1\n'],
  ['robin factor', 'dirichlet value[a]: 1\nrobin factor: 2\n'],
] as const)('gives the unnamed sides a %s without changing the named ones', (key, text) => {
  const summary = (source: string) => tableOf(source).rows.map((row) => `${row.kind} ${row.robinFactor} ${row.value}`);
  const after = summary(withEdits(text, { [key]: '7', ...linesOf(text).sparing(key) }));
  expect(after.slice(0, 4)).toEqual(summary(text).slice(0, 4));
  expect(after[4]).toContain('7');
});

it('keeps the flux of a boundary that becomes a Robin one', () => {
  const text = 'neumann value[A]: 250\n';
  expect(tableOf(withEdits(text, linesOf(text).give(1, 'robin'))).rows[1]).toMatchObject({
    value: '250',
    robinFactor: '1',
  });
});

it('finds the line that the solver takes for a part, under any of its names', () => {
  const values = new Values('dirichlet value[JOINT]: 1\ndirichlet value[a]: 2\ndirichlet value[1]: 3\n');
  expect([0, 1, 3].map((part) => values.get(keyFor(values, mesh, 'dirichlet value', part)))).toEqual([
    '3',
    undefined,
    '1',
  ]);
});

it('lists what names no part of the mesh, beside a table of the rest', () => {
  const text =
    'dirichlet boundary: a lid\nneumann value[A]: sinn(x)\nneumann value[fin]: 2\ndiffusion[core]: 3\nlevel set[all]: x\n';
  const values = new Values(text);
  expect(strayKeys(values, mesh)).toEqual(['diffusion[core]', 'neumann value[fin]']);
  expect(strayWords(values, mesh)).toEqual([{ name: 'lid', removal: { 'dirichlet boundary': 'a' } }]);
  expect(tableOf(text).rows.slice(0, 2)).toMatchObject([{ kind: 'dirichlet' }, { kind: 'natural', value: 'sinn(x)' }]);
});
