// Turns the views of a Gmsh file into fields.
import { InputError, type Warn, withPlace } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS, type CellKind } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { Field } from '../../fem/field.js';
import type { Mesh } from '../../mesh/mesh.js';
import { completeCell } from '../completion.js';
import { fieldFromViewer } from '../imported.js';
import { gather, matchNodes } from '../rheolef/node-order.js';
import { quote } from '../text.js';
import type { MshCells } from './msh-cells.js';
import type { MshSections } from './sections.js';
import { FAMILIES, gmshPoint } from './shapes.js';
import { indexTags } from './tags.js';
import type { Basis, MshView } from './views.js';

/** The least degree whose Lagrange element holds every monomial of a basis. */
function degreeOf({ exponents }: Basis, kind: CellKind): number {
  let degree = 0;
  for (const powers of exponents) {
    let axis = 0;
    for (const size of CELLS[kind].factors) {
      axis += size;
      const total = powers.slice(axis - size, axis).reduce((sum, power) => sum + power, 0);
      degree = Math.max(degree, total);
    }
  }
  return degree;
}

/** For each Lagrange node, the values there of the functions of a basis that do not vanish. */
function weightsOf({ coefficients, exponents }: Basis, kind: CellKind, degree: number) {
  return lagrange(kind, degree).nodes.map((node) => {
    const point = gmshPoint(kind, node);
    const monomials = exponents.map((powers) => point.reduce((product, x, k) => product * x ** (powers[k] ?? 0), 1));
    return coefficients.flatMap((row, at) => {
      const value = row.reduce((sum, coefficient, j) => sum + coefficient * monomials[j], 0);
      // Most schemes are Lagrange bases, whose values should pass without the rounding of their monomials.
      const weight = Math.abs(value - Math.round(value)) < 1e-9 ? Math.round(value) : value;
      return weight === 0 ? [] : { at, weight };
    });
  });
}

function viewToField(view: MshView, sections: MshSections, mesh: Mesh, cells: MshCells): Field {
  const { width, starts, values, section } = view;
  const refuse = (fault: string): never => {
    throw new InputError(`the view ${quote(view.name)} ${fault}`, view.place);
  };
  const nodal = section === 'nodedata';
  const lists = [...cells.cellOf];
  const rowOf = indexTags(nodal ? view.tags.map((tag) => Math.max(0, sections.nodeOf(tag) + 1)) : view.tags);
  const countIn = (row: number) => (starts[row + 1] - starts[row]) / width;
  const scheme = section === 'elementnodedata' ? sections.schemes.get(view.scheme ?? '') : undefined;
  const bases = lists.map(([{ shape }]) => scheme?.get(FAMILIES[shape.kind]));
  const degrees = lists.map(([{ shape, tags }], b) => {
    if (section !== 'elementnodedata') return nodal ? cells.order : 0;
    const [basis, count] = [bases[b], countIn(rowOf(tags[0]))];
    if (basis) {
      const { coefficients, exponents } = basis;
      const sound = exponents.flat().every((power) => Number.isInteger(power) && power >= 0);
      if (!sound || coefficients[0]?.length !== exponents.length) refuse('has a scheme whose matrices do not fit');
      return degreeOf(basis, shape.kind);
    }
    if (view.scheme && count > CELLS[shape.kind].vertices.length && count !== shape.nodes.length) {
      refuse(`needs the $InterpolationScheme ${quote(view.scheme)} for its ${shape.kind}, which the file lacks`);
    }
    let degree = 0;
    while (degree < LIMITS.degree && lagrange(shape.kind, degree).size < count) degree++;
    return degree;
  });
  const degree = Math.max(...degrees);
  if (degree > LIMITS.degree) refuse(`has degree ${degree}; the limit is ${LIMITS.degree}`);
  return fieldFromViewer(mesh, nodal ? `P${degree}` : `P${degree}d`, width, (space) => {
    const rows = new Float64Array(space.nodeCount * width);
    const done = new Uint8Array(mesh.cellCount);
    for (const [b, [{ shape, tags }, cellOf]] of lists.entries()) {
      const basis = bases[b];
      const { size } = space.element(b);
      const weights = basis && weightsOf(basis, shape.kind, degree);
      for (const [element, cell] of cellOf.entries()) {
        const nodes = space.nodesOf(cell);
        const row = nodal ? 0 : rowOf(tags[element]);
        if (row < 0 || done[cell]) continue;
        done[cell] = 1;
        const count = nodal ? shape.nodes.length : countIn(row);
        // Values of another degree than the elements' are Rheolef's, in its local order.
        const own = degree === cells.order && count === shape.nodes.length;
        const wanted = basis?.coefficients.length ?? (own ? count : size);
        if (count !== wanted) {
          refuse(`has ${count} values on element ${tags[element]}, where degree ${degree} has ${wanted}`);
        }
        for (let i = 0; weights && i < size; i++) {
          for (const { at, weight } of weights[i]) {
            for (let c = 0; c < width; c++) rows[nodes[i] * width + c] += weight * values[starts[row] + at * width + c];
          }
        }
        if (weights) continue;
        for (let i = 0; i < count; i++) {
          const local = own ? shape.nodes[i] : i;
          const fileNode = cells.blocks[b].nodes[(cell - mesh.blockStarts[b]) * size + local];
          const at = nodal ? starts[rowOf(fileNode + 1)] : starts[row] + i * width;
          if (at === undefined) refuse(`has no value at a node of element ${tags[element]}`);
          for (let c = 0; c < width; c++) rows[nodes[local] * width + c] = values[at + c];
        }
        if (count < size) completeCell(shape.kind, nodes, (local) => local >= count, rows, width);
      }
    }
    if (done.includes(0)) refuse('does not cover all elements');
    return rows;
  });
}

/** The same function on the periodic mesh, unless its values differ across a glued wall. */
function glued({ space, values }: Field, mesh: Mesh): Field | undefined {
  const periodic = space.like(mesh);
  const merged = gather(values, space.components, matchNodes(periodic, space.cellNodes));
  const back = gather(merged, space.components, matchNodes(space, periodic.cellNodes));
  const rounding = 1e-14 * values.reduce((most, x) => (Number.isFinite(x) ? Math.max(most, Math.abs(x)) : most), 0);
  const same = back.every((x, i) => Object.is(x, values[i]) || Math.abs(x - values[i]) <= rounding);
  return same ? new Field(periodic, merged) : undefined;
}

/** The views as fields, all on one mesh. Of a view with several time steps, the last. */
export function collectFields(sections: MshSections, mesh: Mesh, cells: MshCells, warn: Warn): Map<string, Field> {
  const open = mesh.gluing ? mesh.with({ gluing: undefined }) : mesh;
  const views = [...sections.views.values()].map((steps) => steps[steps.length - 1]);
  const fields = new Map(views.map((view) => [view.name, viewToField(view, sections, open, cells)]));
  if (open === mesh) return fields;
  const periodic = new Map<string, Field>();
  for (const { name, place } of views) {
    const field = glued(fields.get(name) as Field, mesh);
    if (field === undefined) {
      warn(withPlace(`the view ${quote(name)} is not periodic, so the periodic sides of its mesh stay apart`, place));
      return fields;
    }
    periodic.set(name, field);
  }
  return periodic;
}
