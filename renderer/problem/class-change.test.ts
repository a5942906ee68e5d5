import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readParameters } from '../../core/formats/dat-file.js';
import { CLASSES, type ProblemKind, physicsNamed } from '../../core/physics/classes.js';
import { loadProblem } from '../../core/problem/load.js';
import { includedIn, Values, withEdits } from '../../core/problem/values.js';
import { folderWith } from '../../tests/support/formats.js';
import { projectPath } from '../../tests/support/paths.js';
import { hasNoData, keepingClass, physicsOf } from './catalogue.js';
import { changeClass } from './class-change.js';

const kinds = CLASSES.map(({ name }) => name);
const MESH = `macro file name: ${projectPath('examples', 'meshes', 'beam.amc')}\n`;
const WALL = `${MESH}% A remark.
let k: 0.7
diffusion: k + \\
   0.1*x   % measured
source: 5
dirichlet value[1]: 100
robin factor[2]: 25
neumann value[2]: 25*293
estimator: residual
polynomial degree: 1
adapt->strategy: doerfler
adapt->tolerance: 0
goal: u
`;

function settingsOf(text: string, included = {}): Record<string, string> {
  const values = new Values(text, included);
  const given = values.keys.flatMap((key) => (values.get(key) ? [[key, values.get(key)]] : []));
  return { ...Object.fromEntries(given), problem: physicsOf(values).name };
}

it('brings each class back as it was left, after any changes of class and edits', () => {
  const own = { elliptic: 'goal', heat: 'U0', stokes: 'viscosity', elasticity: 'young modulus' };
  const visit = fc.tuple(fc.constantFrom(...kinds), fc.option(fc.nat(99).map(String), { nil: undefined }));
  const property = fc.property(fc.constantFrom(WALL, MESH), fc.array(visit, { maxLength: 8 }), (start, visits) => {
    let text = start;
    const left = new Map<ProblemKind, object>([['elliptic', settingsOf(start)]]);
    for (const [kind, value] of visits) {
      text = changeClass(text, kind, 2);
      if (left.has(kind)) expect(settingsOf(text)).toEqual(left.get(kind));
      const isScalar = kind === 'elliptic' || kind === 'heat';
      if (start === WALL)
        text = withEdits(text, { [own[kind]]: value, ...(!isScalar && { 'dirichlet value[1]': value }) });
      left.set(kind, settingsOf(text));
    }
    if (start === WALL) expect(changeClass(text, 'elliptic', 2)).toContain(WALL.slice(0, WALL.indexOf('goal')));
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

it.each(kinds.slice(1))(
  'leaves a file that solves as %s without a warning, with the same kinds of conditions',
  async (kind) => {
    const problem = await loadProblem('a.dat', { text: changeClass(WALL, kind, 2), warn: expect.unreachable });
    expect(problem.kind).toBe(kind);
    expect(problem.conditions.rows.slice(0, 2)).toMatchObject([{ kind: 'dirichlet' }, { robinFactor: '25' }]);
    expect(problem.start().next()?.fields.u.space.components).toBe(physicsNamed(kind).unknowns[0].vector ? 2 : 1);
  },
);

it('takes every example to every class and back, with no line that has no effect', async () => {
  for (const name of readdirSync(projectPath('examples')).filter((file) => file.endsWith('.dat'))) {
    const path = projectPath('examples', name);
    const start = readFileSync(path, 'utf8');
    const { macroMesh, kind: first } = await loadProblem(path, { warn: () => {} });
    for (const kind of macroMesh.dimension === 2 && macroMesh.worldDimension === 2 ? kinds : kinds.slice(0, 2)) {
      const text = changeClass(start, kind, macroMesh.worldDimension);
      await loadProblem(path, {
        text,
        warn: (message) => expect(message).not.toMatch(/no effect|ignored|upper bound/),
      });
      expect(settingsOf(changeClass(text, first, 2))).toMatchObject(settingsOf(start));
    }
  }
});

it('keeps the values of an included file out of the other classes', async () => {
  const path = join(folderWith({ 'wall.dat': WALL }), 'a.dat');
  const included = async (text: string) =>
    includedIn(text, path, (await readParameters(path, { text, warn: () => {} })).parameters);
  let text = '#include "wall.dat"\n';
  for (const kind of ['elasticity', 'stokes', 'heat', 'elliptic'] as const) {
    text = changeClass(text, kind, 2, await included(text));
    expect((await loadProblem(path, { text, warn: expect.unreachable })).kind).toBe(kind);
  }
  expect(settingsOf(text, await included(text))).toEqual(settingsOf(WALL));
});

it("does not turn a cooling body into ALBERTA's demo", () => {
  expect(hasNoData(new Values(changeClass('theta: 1\ninitial value: 300\n', 'elliptic', 2)))).toBe(false);
});

it('stays a heat problem while its only time key is typed anew', () => {
  const text = 'adapt->end_time: 2\n';
  expect(physicsOf(new Values(withEdits(text, keepingClass(new Values(text), { 'adapt->end_time': '' })))).name).toBe(
    'heat',
  );
});
