import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseParameters, setParameter } from '../../core/formats/dat.js';
import { readMesh } from '../../core/formats/index.js';
import { conditionsAlone } from '../../core/problems/load.js';
import { Values } from '../../core/protocol/values.js';
import { projectPath } from '../../tests/support/paths.js';
import { type Condition, conditionOf, giveCondition } from './conditions.js';

const STARTS = [
  '',
  'source: 1\n',
  'source: 1\ndirichlet boundary: boundary\n',
  'exact solution: x\ndirichlet boundary: 1, 3\nrobin factor: 2\n',
  'dirichlet value[2]: 1\nneumann value[1]: 3\nrobin factor: 1\n',
];

it('changes one boundary at a time, even while the table lags behind the text', async () => {
  const mesh = await readMesh(projectPath('examples', 'meshes', 'beam.amc'));
  const parts = mesh.parts.filter(({ dimension }) => dimension === 1);
  const tableOf = (text: string) => conditionsAlone(parseParameters(text, 'a.dat', { warn: () => {} }), mesh);
  const solverSees = (text: string) => tableOf(text).rows.map(conditionOf);
  const choice = fc.tuple(fc.nat(parts.length - 1), fc.constantFrom<Condition>('dirichlet', 'neumann', 'robin'));
  const property = fc.property(fc.constantFrom(...STARTS), fc.array(choice, { maxLength: 6 }), (start, choices) => {
    let text = start;
    const [wanted, table] = [solverSees(text), tableOf(text)];
    expect(table.rows.map(({ part }) => part)).toEqual(parts.map(({ name }) => name));
    for (const [index, condition] of choices) {
      const edits = giveCondition(new Values(text), table, parts[index], condition, '0');
      for (const [key, value] of Object.entries(edits)) text = setParameter(text, key, value);
      wanted[index] = condition;
    }
    expect(solverSees(text)).toEqual(wanted);
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
});
