/**
 * Vectors and matrices from integrals. On the reference item, an integrand that is linear in the test function v and
 * the trial function u is a sum of products c(x) D v D' u, where D and D' are derivatives along the reference axes, or
 * none. The coefficient c holds the data and all of the geometry. An item then adds
 *
 *   sum over the products, and over the points q, of w_q c(x_q) D phi_i(x_q) D' phi_j(x_q)
 *
 * to entry (i, j). Where c is the same at all points, the sum over q is taken beforehand, and is the reference tensor
 * of Kirby and Logg (A compiler for variational forms, ACM Trans. Math. Softw., 2006).
 */

import { remembered } from '../../base/remembered.js';
import { quadrature, type Rule } from '../../element/quadrature.js';
import { coefficients } from '../../formula/derivative.js';
import { expandFormula } from '../../formula/expand.js';
import { type Scalar, TEST, TRIAL } from '../../formula/graph.js';
import { shapeText } from '../../formula/tensor.js';
import { type Formula, faultIn } from '../../formula/tree.js';
import type { Csr } from '../../kernels/csr.js';
import type { AssemblyJob, Block } from '../../kernels/jobs.js';
import { kernels } from '../../kernels/kernels.js';
import { allocate } from '../../kernels/memory.js';
import type { Space } from '../space.js';
import { jobOf } from './compiled.js';
import type { Scope } from './environment.js';
import { type Group, groupsOf, type Region } from './groups.js';
import { basisTable, JobBuilder } from './job.js';
import { hatsFor } from './nodal.js';
import type { Subdivision } from './shards.js';
import { addOnShards } from './subdivided.js';
import type { Leaf } from './view.js';

/** One integral of a form. */
export interface Term {
  readonly region: Region;
  readonly integrand: Formula;
  /** The rule is exact to this degree, or to the integrand's own if that is lower. */
  readonly order: number;
  /** In a vector, the items that have shards get the rule on each of those. A matrix takes no notice. */
  readonly subdivision?: Subdivision;
}

/** coefficient * (a derivative of the test function) * (in a matrix, one of the trial function). */
interface Product {
  readonly coefficient: Scalar;
  readonly row: Leaf;
  readonly column?: Leaf;
}

/** A table of basis functions with a row per function instead of per point, optionally times the weights. */
const transposedTable = remembered((table: Float64Array, { weights }: Rule, weighted: boolean): Float64Array => {
  const n = weights.length;
  const width = table.length / n;
  const result = new Float64Array(table.length);
  for (let q = 0; q < n; q++) {
    for (let i = 0; i < width; i++) result[i * n + q] = table[q * width + i] * (weighted ? weights[q] : 1);
  }
  return result;
});

const byFunction = (leaf: Leaf, rule: Rule, weighted: boolean): Float64Array =>
  transposedTable(basisTable(leaf, rule.points), rule, weighted);

/** The integrals over the reference item of the products of basis functions, summed for each distinct coefficient. */
function referenceTensor(products: readonly Product[], distinct: readonly Scalar[], rule: Rule): Float64Array {
  const n = rule.points.length;
  let tensor = new Float64Array();
  for (const { coefficient, row, column } of products) {
    const rows = byFunction(row, rule, true);
    const columns = column ? byFunction(column, rule, false) : new Float64Array(n).fill(1);
    if (tensor.length === 0) tensor = new Float64Array((rows.length / n) * (columns.length / n) * distinct.length);
    let at = distinct.indexOf(coefficient);
    for (let i = 0; i < rows.length; i += n) {
      for (let j = 0; j < columns.length; j += n, at += distinct.length) {
        let sum = 0;
        let size = 0;
        for (let q = 0; q < n; q++) {
          sum += rows[i + q] * columns[j + q];
          size += Math.abs(rows[i + q] * columns[j + q]);
        }
        // An integral that vanishes by symmetry becomes an exact zero, which the kernels and the solver skip.
        if (Math.abs(sum) > 1e-14 * size) tensor[at] += sum;
      }
    }
  }
  return tensor;
}

function blockOf(
  products: readonly Product[],
  builder: JobBuilder,
  rule: Rule,
  register: (s: Scalar) => number,
): Block {
  const [{ row, column }] = products;
  const uniform = products.filter(({ coefficient }) => coefficient.degree === 0);
  const distinct = [...new Set(uniform.map(({ coefficient }) => coefficient))];
  return {
    rowGather: builder.gather(row),
    rowComponent: row.component,
    columnGather: column && builder.gather(column),
    columnComponent: column?.component,
    cellRegisters: new Int32Array(distinct.map(register)),
    tensor: referenceTensor(uniform, distinct, rule),
    pointTerms: products
      .filter(({ coefficient }) => coefficient.degree > 0)
      .map((product) => ({
        register: register(product.coefficient),
        rowTable: byFunction(product.row, rule, true),
        columnTable: product.column && byFunction(product.column, rule, false),
      })),
  };
}

/** Writes an integrand times the measure as a sum of products. One that is 0 has none. */
function productsOf(integrand: Formula, scope: Scope, roles: number): { products: Product[]; degree: number } {
  const { graph: g, env } = scope;
  const { shape, items } = expandFormula(integrand, env);
  if (shape.length > 0) throw faultIn(integrand, `the integrand of a form must be a scalar, not ${shapeText(shape)}`);
  const root = g.multiply(items[0], env.measure);
  if (root.value === 0) return { products: [], degree: 0 };
  if (root.roles !== roles) {
    throw faultIn(
      integrand,
      `the expression is not linear in the ${roles & ~root.roles & TEST ? 'test' : 'trial'} function`,
    );
  }
  const leaf = (scalar: Scalar): Leaf => scope.leaves.get(scalar) as Leaf;
  const products = [...coefficients(g, root, TEST)].flatMap(([row, factor]): Product[] =>
    roles & TRIAL
      ? Array.from(coefficients(g, factor, TRIAL), ([column, coefficient]) => ({
          coefficient,
          row: leaf(row),
          column: leaf(column),
        }))
      : [{ coefficient: factor, row: leaf(row) }],
  );
  return { products, degree: root.degree };
}

/** The same products with hat functions as the test and trial functions. */
function onVertices(products: readonly Product[]): Product[] {
  const withHats = (leaf: Leaf): Leaf => {
    const { components, role } = leaf.source;
    return { ...leaf, source: hatsFor(components, role)(leaf.view.placement.mesh) };
  };
  return products.map(({ coefficient, row, column }) => ({
    coefficient,
    row: withHats(row),
    column: column && withHats(column),
  }));
}

/** The job of one term on one group, or with `linear` that of its part of degree 1. A term that is 0 has none. */
function jobFor({ integrand, order }: Term, group: Group, roles: number, linear = false): AssemblyJob | undefined {
  return jobOf<AssemblyJob>(integrand, group, `form ${roles} ${order} ${linear}`, (term, scope) => {
    const { products, degree } = productsOf(term, scope, roles);
    if (products.length === 0) return undefined;
    const rule = quadrature(group.kind, Math.min(order, degree));
    const builder = new JobBuilder(scope, rule.points);
    const { job, register } = builder.build(products.map(({ coefficient }) => coefficient));
    // Products that add to the same rows and columns make one block.
    const alike = new Map<string, Product[]>();
    for (const product of linear ? onVertices(products) : products) {
      const { row, column } = product;
      const key = `${builder.gather(row)} ${row.component} ${column && builder.gather(column)} ${column?.component}`;
      alike.set(key, [...(alike.get(key) ?? []), product]);
    }
    const blocks = [...alike.values()].map((members) => blockOf(members, builder, rule, register));
    return { job: { blocks, ...job }, wiring: builder.wiring };
  });
}

const matrixJobs = (terms: readonly Term[], linear: boolean): AssemblyJob[] =>
  terms.flatMap((term) =>
    [...groupsOf(term.region)].flatMap((group) => jobFor(term, group, TEST | TRIAL, linear) ?? []),
  );

/** Adds integrals that are linear in the test function of `space` to a vector. */
export function assembleVector(
  terms: readonly Term[],
  space: Space,
  vector: Float64Array = allocate(Float64Array, space.size),
): Float64Array {
  for (const term of terms) {
    const { subdivision } = term;
    for (const whole of groupsOf(term.region, false, true)) {
      const group = subdivision ? addOnShards(whole, { ...term, subdivision }, vector) : whole;
      const job = group.count > 0 ? jobFor(term, group, TEST) : undefined;
      if (job !== undefined) kernels().assembleVector({ job, components: space.components, vector });
    }
  }
  return vector;
}

/** The matrix of a sum of integrals: rows belong to the test space and columns to the trial space. */
export function assembleMatrix(terms: readonly Term[], rows: Space, columns: Space = rows): Csr {
  return kernels().assembleMatrix({
    jobs: matrixJobs(terms, false),
    rowNodes: rows.nodeCount,
    rowComponents: rows.components,
    columnNodes: columns.nodeCount,
    columnComponents: columns.components,
  });
}

/** What multigrid needs of a symmetric form: its compact matrix and, above degree 1, that of its part of degree 1. */
export function assembleForMultigrid(terms: readonly Term[], space: Space): { matrix: Csr; linear?: Csr } {
  const { mesh, components } = space;
  const assemble = (nodes: number, linear: boolean): Csr =>
    kernels().assembleMatrix({
      jobs: matrixJobs(terms, linear),
      rowNodes: nodes,
      rowComponents: components,
      columnNodes: nodes,
      columnComponents: components,
      compact: true,
    });
  const matrix = assemble(space.nodeCount, false);
  if (space.degree < 2 || !space.continuous || mesh.gluing !== undefined) return { matrix };
  return { matrix, linear: assemble(mesh.vertexCount, true) };
}
