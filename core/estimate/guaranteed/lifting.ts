/**
 * The energy of a continuous function that has the boundary values of a `SideTrace`. It has the trace's Bernstein
 * coefficients on the boundary and 0 elsewhere, so it lives in the cells that touch the boundary.
 *
 * No quadrature is needed. With the barycentric coordinates b_i, a polynomial of degree n with the coefficients c has
 *
 *   gradient = n * sum over a of B_a * sum over i of c_(a + e_i) grad b_i,
 *
 * where the B_a have the degree n - 1, and the integral of B_a B_b is a quotient of factorials (Farin, Comput. Aided
 * Geom. Design, 1986).
 */
import { remembered } from '../../base/remembered.js';
import { SIMPLICES } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { range } from '../../kernels/equilibrate-cells.js';
import type { Mesh } from '../../mesh/mesh.js';
import { BoundaryValues } from './boundary-values.js';
import { bernsteinPowers, factorial, type SideTrace } from './trace.js';

/**
 * The gradient's coefficient k has the function's `raised[k][i]` times the gradient of barycentric coordinate i. Only
 * half of `mass` is read, so it is doubled off the diagonal.
 */
const gradientTables = remembered((d: number, degree: number) => {
  const element = lagrange(SIMPLICES[d], degree);
  const powers = bernsteinPowers(d, degree - 1);
  const raised = powers.flatMap((power) =>
    range(d + 1).map((i) => element.nodeAt(power.map((n, k) => n + Number(k === i)).slice(1))),
  );
  const scale = factorial(degree) ** 2 / factorial(2 * degree - 2 + d);
  const mass = powers.flatMap((a) =>
    powers.map((b) =>
      a.reduce((product, n, i) => (product * factorial(n + b[i])) / factorial(n) / factorial(b[i]), scale),
    ),
  );
  return {
    count: powers.length,
    raised: Int32Array.from(raised),
    mass: Float64Array.from(mass, (value, k) => (k % (powers.length + 1) === 0 ? value : 2 * value)),
  };
});

/** Returns a function for the energy in a cell of the polynomial with some Bernstein coefficients. */
function energyMeter(mesh: Mesh, degree: number, diffusion: Float64Array): (cell: number, c: Float64Array) => number {
  const { dimension: d, coordinates } = mesh;
  const { vertices } = mesh.blocks[0];
  const { count, raised, mass } = gradientTables(d, degree);
  // Everything is padded to three dimensions.
  const edges = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  const slopes = new Float64Array(9);
  const [gradients, fluxes] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const used = new Int32Array(count);
  return (cell, c) => {
    const first = cell * (d + 1);
    for (let a = 0; a < d; a++) {
      for (let i = 0; i < d; i++)
        edges[3 * a + i] = coordinates[vertices[first + a + 1] * d + i] - coordinates[vertices[first] * d + i];
    }
    // The cross products of the edges are the gradients of the barycentric coordinates, times the determinant.
    for (let a = 0; a < 3; a++) {
      const p = 3 * ((a + 1) % 3);
      const q = 3 * ((a + 2) % 3);
      for (let i = 0; i < 3; i++) {
        slopes[3 * a + i] =
          edges[p + ((i + 1) % 3)] * edges[q + ((i + 2) % 3)] - edges[p + ((i + 2) % 3)] * edges[q + ((i + 1) % 3)];
      }
    }
    const A = diffusion.length === d * d ? 0 : cell * d * d;
    let energy = 0;
    for (let k = 0, n = 0; k < count; k++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let a = 0; a < d; a++) {
        const rise = c[raised[k * (d + 1) + a + 1]] - c[raised[k * (d + 1)]];
        x += rise * slopes[3 * a];
        y += rise * slopes[3 * a + 1];
        z += rise * slopes[3 * a + 2];
      }
      // Most coefficients are 0, so the double sum runs over the others only.
      if (x === 0 && y === 0 && z === 0) continue;
      gradients[3 * n] = x;
      gradients[3 * n + 1] = y;
      gradients[3 * n + 2] = z;
      for (let i = 0; i < d; i++) {
        fluxes[3 * n + i] = 0;
        for (let j = 0; j < d; j++) fluxes[3 * n + i] += diffusion[A + i * d + j] * gradients[3 * n + j];
      }
      used[n] = k;
      for (let m = 0; m <= n; m++) {
        energy += mass[k * count + used[m]] * (x * fluxes[3 * m] + y * fluxes[3 * m + 1] + z * fluxes[3 * m + 2]);
      }
      n++;
    }
    return energy / Math.abs(edges[0] * slopes[0] + edges[1] * slopes[1] + edges[2] * slopes[2]);
  };
}

/** Adds each cell's energy, times `factor`, to its indicator. */
export function addLifting(
  mesh: Mesh,
  trace: SideTrace,
  diffusion: Float64Array,
  factor: number,
  indicators: Float64Array,
): void {
  if (trace.parts.every(({ coefficients }) => coefficients.every((value) => value === 0))) return;
  const boundary = new BoundaryValues(mesh, trace);
  const energy = energyMeter(mesh, trace.degree, diffusion);
  const own = new Float64Array(lagrange(SIMPLICES[mesh.dimension], trace.degree).size);
  for (const cell of boundary.touchedCells()) {
    boundary.read(cell, own);
    indicators[cell] += factor * energy(cell, own);
  }
}
