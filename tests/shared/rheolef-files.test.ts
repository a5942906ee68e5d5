import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Field } from '../../core/fem/field.js';
import { expr, integrate } from '../../core/fem/integrate.js';
import { Space } from '../../core/fem/space.js';
import { readField, readMesh } from '../../core/formats/index.js';
import { mapPoint } from '../../core/mesh/geometry.js';
import { describeNeeding, sharedFolder } from '../support/needs.js';
import { sharedPath } from '../support/paths.js';

type Numbers = number | number[];

interface Entry {
  readonly file: string;
  readonly mark?: string;
  readonly approx: string;
  readonly valued: string;
  readonly formula: string | string[];
  readonly step?: string | string[];
  readonly probes: { point: number[]; value: Numbers }[];
  readonly integral: Numbers;
  readonly integral_of_square: Numbers;
  readonly tol: number;
}

/** The reference's formulas are sums of monomials. */
function polynomial(text: string, point: readonly number[]): number {
  const factor = (word: string) => {
    const [base, power = '1'] = word.split('^');
    return ('xyz'.includes(base) ? (point['xyz'.indexOf(base)] ?? 0) : Number(base)) ** Number(power);
  };
  const terms = text.replaceAll(' ', '').match(/[+-]?[^+-]+/g) ?? [];
  const product = (term: string) =>
    term
      .replace(/^[+-]/, '')
      .split('*')
      .reduce((value, word) => value * factor(word), 1);
  return terms.reduce((sum, term) => sum + (term[0] === '-' ? -1 : 1) * product(term), 0);
}

function component({ space, values }: Field, c: number): Field {
  return new Field(
    new Space(space.mesh, space.approximation),
    values.filter((_, i) => i % space.components === c),
  );
}

describeNeeding("Rheolef's files", [sharedFolder], () => {
  const corpus = (name: string) => sharedPath('rheolef', 'corpus', name);
  const entries: Entry[] = JSON.parse(readFileSync(corpus('fields.json'), 'utf8'));

  it.each(entries)('$file $mark has the reference values', async (entry) => {
    const field = await readField(corpus(entry.file), { mark: entry.mark, searchPath: [corpus('elsewhere')] });
    const { space } = field;
    const { mesh, components } = space;
    const errors: number[] = [];
    const compare = (found: number, wanted: number) =>
      errors.push(Math.abs(found - wanted) / Math.max(1, Math.abs(wanted)));
    expect([space.approximation, space.valued]).toEqual([entry.approx, entry.valued]);
    for (const [c, formula] of [entry.formula].flat().entries()) {
      const step = [entry.step ?? '0'].flat();
      for (let cell = 0; cell < mesh.cellCount; cell++) {
        const element = space.element(mesh.blockOf(cell));
        const jump = polynomial(step[c] ?? step[0], mapPoint(mesh, cell, element.cell.centre));
        for (const [i, node] of space.nodesOf(cell).entries()) {
          compare(
            field.values[node * components + c],
            polynomial(formula, mapPoint(mesh, cell, element.nodes[i])) + jump,
          );
        }
      }
      const u = component(field, c);
      for (const { point, value } of entry.probes) compare([u.at(point)].flat()[0] ?? Number.NaN, [value].flat()[c]);
      const order = mesh.geometry.order > 1 ? 24 : 2 * space.degree + 4;
      compare(integrate(mesh, u, { order }), [entry.integral].flat()[c]);
      compare(integrate(mesh, expr`${u}^2`, { order }), [entry.integral_of_square].flat()[c]);
    }
    expect(Math.max(...errors)).toBeLessThanOrEqual(entry.tol);
  });

  it.each([
    ['CFLrheolef/channel.geo', 446, 2],
    ['CFLrheolef/cavity.geo', 234, 1],
    ['CTI-law_Rheolef/cube.geo', 125, 1],
    ['CTI-law_Rheolef/new_twograins_mesh_3d.geo', 677, 0.1],
  ])("reads a user's %s", async (file, cells, measure) => {
    const mesh = await readMesh(sharedPath('public', 'rheolef', file));
    expect(mesh.cellCount).toBe(cells);
    expect(integrate(mesh)).toBeCloseTo(measure, 12);
  });

  it("reads a user's fields", async () => {
    const read = (file: string) => readField(sharedPath('public', 'rheolef', 'CTI-law_Rheolef', file));
    const [tensor, vector] = [await read('M.field'), await read('u.field')];
    expect([0, 1, 2, 5].map((c) => Math.max(...component(tensor, c).values) + 0)).toEqual([8, 7, 6, 0]);
    expect(Math.min(...component(vector, 0).values)).toBe(-0.259794449089492);
  });

  it("knows ALBERTA's files by their content", async () => {
    const names = readdirSync(sharedPath('public', 'alberta')).filter((name) =>
      /^(dune-testgrid|amdis-macro\.(ball|stand))/.test(name),
    );
    expect(names.length).toBeGreaterThan(3);
    for (const name of names)
      expect((await readMesh(sharedPath('public', 'alberta', name))).cellCount).toBeGreaterThan(0);
  });
});
