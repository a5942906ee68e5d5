import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseParameters, setParameter } from '../../core/formats/dat.js';
import { readMesh } from '../../core/formats/index.js';
import { Boundaries } from '../../core/problems/boundaries.js';
import { Settings } from '../../core/problems/settings.js';
import { Values } from '../../core/protocol/values.js';
import { projectPath } from '../../tests/support/paths.js';
import { type Condition, Conditions } from './conditions.js';

const STARTS = [
  '',
  'source: 1\n',
  'source: 1\ndirichlet boundary: boundary\n',
  'exact solution: x\ndirichlet boundary: 1, 3\nrobin factor: 2\n',
  'dirichlet value[2]: 1\nneumann value[1]: 3\nrobin factor: 1\n',
];

it('changes one boundary at a time, and the solver reads the same conditions', async () => {
  const mesh = await readMesh(projectPath('examples', 'meshes', 'beam.amc'));
  const parts = mesh.parts.filter(({ dimension }) => dimension === 1);
  const ignore = () => {};
  const solverSees = (text: string): Condition[] => {
    const placed = new Boundaries(new Settings(parseParameters(text, 'a.dat', { warn: ignore }), ignore), mesh).on(
      mesh,
    );
    return parts.map(({ members }) => {
      const { essential, robin } = placed.find(({ domain }) => domain.members.includes(members[0])) ?? {};
      return essential ? 'dirichlet' : robin?.type === 'number' && robin.value > 0 ? 'robin' : 'neumann';
    });
  };
  const choice = fc.tuple(fc.nat(parts.length - 1), fc.constantFrom<Condition>('dirichlet', 'neumann', 'robin'));
  const property = fc.property(fc.constantFrom(...STARTS), fc.array(choice, { maxLength: 6 }), (start, choices) => {
    let text = start;
    const wanted = solverSees(text);
    for (const [index, condition] of choices) {
      const edits = new Conditions(new Values(text), parts).give(parts[index], condition, '0');
      for (const [key, value] of Object.entries(edits)) text = setParameter(text, key, value);
      wanted[index] = condition;
    }
    expect(solverSees(text)).toEqual(wanted);
    expect(parts.map((part) => new Conditions(new Values(text), parts).on(part))).toEqual(wanted);
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
});
