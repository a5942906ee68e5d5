/**
 * The energy of a continuous function that has the boundary values of a `Trace`. It has the trace's Bernstein
 * coefficients on the boundary and 0 elsewhere, so it lives in the cells that touch the boundary.
 */
import { range } from '../../kernels/equilibrate-cells.js';
import { SIMPLICES } from '../../mesh/cells.js';
import { lagrange } from '../../mesh/lagrange.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cornersOf } from './data.js';
import { remembered } from './modes.js';
import { NoBound, placeOf } from './sampling.js';
import { bernsteinPowers, factorial, type Trace } from './trace.js';

/** The gradient's coefficient k has the function's `raised[k][i]` times the gradient of barycentric coordinate i. */
const gradientTables = remembered((d: number, degree: number) => {
  const element = lagrange(SIMPLICES[d], degree);
  const powers = bernsteinPowers(d, degree - 1);
  const raised = powers.flatMap((power) =>
    range(d + 1).map((i) => element.nodeAt(power.map((n, k) => n + Number(k === i)).slice(1))),
  );
  const scale = (factorial(degree) ** 2 * factorial(d)) / factorial(2 * degree - 2 + d);
  const mass = powers.flatMap((a) =>
    powers.map((b) =>
      a.reduce((product, n, i) => (product * factorial(n + b[i])) / factorial(n) / factorial(b[i]), scale),
    ),
  );
  return { count: powers.length, raised: Int32Array.from(raised), mass: Float64Array.from(mass) };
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
    for (let a = 0; a < 3; a++) {
      const p = 3 * ((a + 1) % 3);
      const q = 3 * ((a + 2) % 3);
      for (let i = 0; i < 3; i++) {
        slopes[3 * a + i] =
          edges[p + ((i + 1) % 3)] * edges[q + ((i + 2) % 3)] - edges[p + ((i + 2) % 3)] * edges[q + ((i + 1) % 3)];
      }
    }
    const A = (cell * d * d) % diffusion.length;
    let energy = 0;
    for (let k = 0, n = 0; k < count; k++) {
      let [x, y, z] = [0, 0, 0];
      for (let a = 0; a < d; a++) {
        const rise = c[raised[k * (d + 1) + a + 1]] - c[raised[k * (d + 1)]];
        x += rise * slopes[3 * a];
        y += rise * slopes[3 * a + 1];
        z += rise * slopes[3 * a + 2];
      }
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
        const product = x * fluxes[3 * m] + y * fluxes[3 * m + 1] + z * fluxes[3 * m + 2];
        energy += (m < n ? 2 : 1) * mass[k * count + used[m]] * product;
      }
      n++;
    }
    return energy / Math.abs(edges[0] * slopes[0] + edges[1] * slopes[1] + edges[2] * slopes[2]) / factorial(d);
  };
}

/** The nodes on some corners of a simplex, by their code in base 4. */
function nodesByCorners(d: number, degree: number): (corners: readonly number[]) => number[] {
  const known: number[][] = [];
  return (corners) => {
    const code = corners.reduce((sum, corner) => 4 * sum + corner, 1);
    known[code] ??= lagrange(SIMPLICES[d], degree).nodesOn(corners);
    return known[code];
  };
}

/** The coefficients on the boundary. An edge or a side is known by where those of a side that has it begin. */
class BoundaryValues {
  readonly coefficients: Float64Array;
  /** NaN off the Dirichlet boundary. */
  readonly atVertices: Float64Array;
  readonly edges = new Map<number, { readonly first: number; readonly nodes: readonly number[] }>();
  readonly sides = new Map<number, { readonly first: number; readonly corners: readonly number[] }>();

  constructor(
    private readonly mesh: Mesh,
    { parts, degree, noise }: Trace,
  ) {
    const d = mesh.dimension;
    const { size } = lagrange(SIMPLICES[d - 1], degree);
    const nodesOn = nodesByCorners(d - 1, degree);
    const c = new Float64Array(parts.reduce((sum, part) => sum + part.coefficients.length, 0));
    this.coefficients = c;
    this.atVertices = new Float64Array(mesh.vertexCount).fill(Number.NaN);
    let first = 0;
    for (const { group, coefficients } of parts) {
      for (let i = 0; i < coefficients.length; i++)
        c[first + i] = Math.abs(coefficients[i]) > noise ? coefficients[i] : 0;
      for (let item = 0; item < group.count; item++, first += size) {
        const side = group.members?.[item] as number;
        const corners = cornersOf(group, item);
        const vertices = corners.map((corner) => mesh.blocks[0].vertices[side - (side % (d + 1)) + corner]);
        let gap = 0;
        this.sides.set(side, { first, corners });
        for (let i = 0; i < d; i++) {
          gap += Math.abs(this.atVertices[vertices[i]] - c[first + i]) || 0;
          this.atVertices[vertices[i]] = c[first + i];
          for (let j = 0; j < d && d === 3; j++) {
            if (vertices[i] >= vertices[j]) continue;
            const nodes = nodesOn([i, j]);
            const known = this.edges.get(this.edgeKey(vertices[i], vertices[j]));
            if (known === undefined) this.edges.set(this.edgeKey(vertices[i], vertices[j]), { first, nodes });
            else
              for (let k = 2; k < nodes.length; k++)
                gap += Math.abs(c[known.first + known.nodes[k]] - c[first + nodes[k]]);
          }
        }
        if (gap > 1e5 * noise + 1e-8 * Math.abs(c[first + size - 1])) {
          throw new NoBound(`the Dirichlet value jumps near ${placeOf(group, item)}, so the energy is infinite`);
        }
      }
    }
  }

  edgeKey(low: number, high: number): number {
    return low * this.mesh.vertexCount + high;
  }
}

/** Adds each cell's energy, times `factor`, to its indicator. */
export function addLifting(
  mesh: Mesh,
  trace: Trace,
  diffusion: Float64Array,
  factor: number,
  indicators: Float64Array,
): void {
  const { degree, parts, noise } = trace;
  if (parts.every(({ coefficients }) => coefficients.every((value) => Math.abs(value) <= noise))) return;
  const d = mesh.dimension;
  const { vertices } = mesh.blocks[0];
  const boundary = new BoundaryValues(mesh, trace);
  const { coefficients, atVertices } = boundary;
  const nodesOn = nodesByCorners(d, degree);
  const energy = energyMeter(mesh, degree, diffusion);
  const own = new Float64Array(lagrange(SIMPLICES[d], degree).size);
  for (let cell = 0, at = 0; cell < mesh.cellCount; cell++, at += d + 1) {
    let touching = 0;
    for (let i = 0; i <= d; i++) {
      const value = atVertices[vertices[at + i]];
      if (!Number.isNaN(value)) touching += value === 0 ? 1 : 2;
    }
    if (touching < 2) continue;
    own.fill(0);
    for (let i = 0; i <= d; i++) {
      const side = mesh.neighbours[at + i] < 0 ? boundary.sides.get(at + i) : undefined;
      if (side) for (const [k, node] of nodesOn(side.corners).entries()) own[node] = coefficients[side.first + k];
    }
    for (let i = 0; i <= d; i++) {
      if (Number.isNaN(atVertices[vertices[at + i]])) continue;
      own[i] = atVertices[vertices[at + i]];
      for (let j = 0; j <= d && d === 3; j++) {
        if (vertices[at + i] >= vertices[at + j] || Number.isNaN(atVertices[vertices[at + j]])) continue;
        const edge = boundary.edges.get(boundary.edgeKey(vertices[at + i], vertices[at + j]));
        if (edge === undefined) continue;
        const nodes = nodesOn([i, j]);
        for (let k = 2; k < nodes.length; k++) own[nodes[k]] = coefficients[edge.first + edge.nodes[k]];
      }
    }
    indicators[cell] += factor * energy(cell, own);
  }
}
