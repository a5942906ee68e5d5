/**
 * What a jump in the diffusion within a cell does to a goal. No degree sees that, since the solution has a kink there,
 * so the dual weights miss it. The cell is taken as a laminate (Milton, The Theory of Composites, 2002). With the mean
 * a that the matrix has used, and the means <A> and <1/A> by the shards, it adds
 *
 *   |K| ( |a (a <1/A> - 1) u_n z_n| + |(<A> - a) grad_t u . grad_t z| ),
 *
 * where n is the direction across the layers and t those along them.
 */
import type { Subdivision } from '../../fem/assembly/shards.js';
import { cellIntegrals } from '../../fem/cellwise.js';
import { looksConstant } from '../../fem/detail/survey.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import { dot, range } from '../../kernels/equilibrate-cells.js';
import type { Mesh } from '../../mesh/mesh.js';
import { Domain } from '../../mesh/mesh.js';

export interface Conductivity {
  /** Along each of three axes. It may hold `u`. */
  readonly byAxis: Formula;
  /** Of the rule that made the matrix. */
  readonly order: number;
}

/**
 * The matrix sees one mean of the diffusion in a cell. A cell in layers conducts with the arithmetic mean along them,
 * and with the harmonic mean across. Adds the sizes of the two differences.
 */
export function addCutCells(
  mesh: Mesh,
  { byAxis, order }: Conductivity,
  subdivision: Subdivision,
  [u, z]: readonly Formula[],
  sizes: Float64Array,
): void {
  const members = Int32Array.from(
    [...subdivision.cells].flatMap(([cell, { shards }]) => (shards.length > 1 ? cell : [])),
  );
  if (members.length === 0 || looksConstant(byAxis)) return;
  const region = new Domain(mesh, { name: 'the cut cells', dimension: mesh.dimension, members });
  const byRule = (integrand: Formula): Float64Array => cellIntegrals({ region, integrand, order });
  const closely = (integrand: Formula): Float64Array => cellIntegrals({ region, integrand, order, subdivision });
  const axes = range(mesh.worldDimension);
  const A = formula`dot(${byAxis}, [1, 1, 1]) / 3`;
  const [volumes, seen, sums, inverses] = [byRule(formula`1`), byRule(A), closely(A), closely(formula`1 / ${A}`)];
  const [centres, moments] = [formula`1`, A].map((weight) =>
    axes.map((i) => closely(formula`${weight} * [x, y, z][${i}]`)),
  );
  const slopes = [u, z].map((term) => axes.map((i) => byRule(formula`grad(${term})[${i}]`)));
  for (const cell of members) {
    const [used, mean, inverse] = [seen, sums, inverses].map((integrals) => integrals[cell] / volumes[cell]);
    // The first moment of A about the cell's centre points from the weak layer to the strong one.
    const across = axes.map((i) => moments[i][cell] - mean * centres[i][cell]);
    const [du, dz] = slopes.map((slope) => slope.map((integrals) => integrals[cell] / volumes[cell]));
    const normal = (dot(du, across) * dot(dz, across)) / dot(across, across) || 0;
    const size = Math.abs(used * (used * inverse - 1) * normal) + Math.abs((mean - used) * (dot(du, dz) - normal));
    if (Number.isFinite(size)) sizes[cell] += size * volumes[cell];
  }
}
