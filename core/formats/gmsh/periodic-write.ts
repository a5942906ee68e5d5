// Writes the periodic walls of a mesh for Gmsh.
import { lagrange } from '../../element/lagrange.js';
import type { Mesh } from '../../mesh/mesh.js';
import { matchWalls, transformationsOf } from '../amc-periodic.js';
import { formatRows } from '../rows.js';
import type { Samples } from '../sampling.js';
import { formatExactly } from '../text.js';

/** Glued walls as Gmsh links them: `walls` are those of the master, counted as in `Gluing.sides`. */
export interface WrittenLink {
  readonly matrix: Float64Array | undefined;
  readonly walls: number[];
}

/**
 * One link for each motion. A reader glues every wall whose nodes a link lists, so where the motions would glue more
 * than the mesh does, each pair of walls has a link of its own.
 */
export function linksOf(mesh: Mesh): WrittenLink[] {
  const { gluing } = mesh;
  if (gluing === undefined) return [];
  const { sides } = gluing;
  const exact = transformationsOf(mesh, gluing);
  const matrices = exact ?? gluing.transformations ?? [];
  const links = new Map<Float64Array | number, WrittenLink>();
  for (let first = 0; first < sides.length; first += 2) {
    const leads = (wall: number) => (matrix: Float64Array) => matchWalls(mesh, sides[wall], sides[wall ^ 1], matrix);
    const wall = matrices.some(leads(first)) ? first : first + 1;
    const matrix = matrices.find(leads(wall));
    const key = exact && matrix ? matrix : first;
    links.get(key)?.walls.push(wall) ?? links.set(key, { matrix, walls: [wall] });
  }
  return [...links.values()];
}

function affine(matrix: Float64Array | undefined, n: number): string {
  if (matrix === undefined) return '0';
  const entries = Array.from({ length: 16 }, (_, at) => {
    const [i, k] = [at >> 2, at & 3];
    return i < n && (k < n || k === 3) ? matrix[i * (n + 1) + Math.min(k, n)] : Number(i === k);
  });
  return `16 ${entries.map(formatExactly).join(' ')}`;
}

/** The `$Periodic` section. Link i joins the entities `firstEntity + 2 i` and the one after it. */
export function* formatLinks({ mesh, degree, numbering }: Samples, links: readonly WrittenLink[], firstEntity: number) {
  const { gluing, dimension: d } = mesh;
  if (gluing === undefined) return;
  const element = lagrange(mesh.blocks[0].kind, degree);
  const nodesOn = (wall: number): number[] => {
    const cell = Math.floor(gluing.sides[wall] / mesh.sideStride);
    const vertices = gluing.vertices.subarray(wall * d, (wall + 1) * d);
    const corners = Array.from(vertices, (vertex) => mesh.cellVertices(cell).indexOf(vertex));
    return element.nodesOn(corners).map((local) => numbering.cellNodes[0][cell * element.size + local] + 1);
  };
  yield `$Periodic\n${links.length}\n`;
  for (const [i, { matrix, walls }] of links.entries()) {
    const images = new Map<number, number>();
    for (const wall of walls) {
      const slaves = nodesOn(wall ^ 1);
      for (const [k, master] of nodesOn(wall).entries()) images.set(master, slaves[k]);
    }
    const rows = [...images];
    const entity = firstEntity + 2 * i;
    yield `${d - 1} ${entity + 1} ${entity}\n${affine(matrix, mesh.worldDimension)}\n${rows.length}\n`;
    yield* formatRows(rows.length, (row) => `${rows[row][1]} ${rows[row][0]}`);
  }
  yield '$EndPeriodic\n';
}
