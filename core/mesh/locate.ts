/**
 * Finds the cell and the reference coordinates xi of a point x. A tree of boxes offers cells, and in each the map F
 * from the reference cell is inverted by the Gauss-Newton method (Björck, "Numerical Methods for Least Squares
 * Problems", 1996):
 *
 *   xi <- xi + argmin_s |F'(xi) s - (x - F(xi))|.
 *
 * One step is exact on a straight simplex. On a curve or a surface the result is the nearest point.
 */
import type { ReferenceCell } from '../element/cells.js';
import { CellFunction } from './cell-function.js';
import { CellTree } from './cell-tree.js';
import type { Mesh } from './mesh.js';

export interface Location {
  readonly cell: number;
  /** Coordinates in the reference cell. */
  readonly reference: number[];
}

/** How far outside a cell a point may lie, in cell sizes: rounding in a file, or the gap to a curved surface. */
const REACH = { solid: 1e-8, surface: 0.1 };

/** Moves a point into the reference cell. */
export function confine({ factors }: ReferenceCell, point: Float64Array): void {
  for (let f = 0, first = 0; f < factors.length; first += factors[f++]) {
    let sum = 0;
    for (let i = first; i < first + factors[f]; i++) {
      point[i] = Math.max(0, point[i]);
      sum += point[i];
    }
    if (sum > 1) for (let i = first; i < first + factors[f]; i++) point[i] /= sum;
  }
}

/** Solves the columns' least-squares problem for `target` by Gram-Schmidt, adding the result to `point`. */
export function addLeastSquares(
  columns: Float64Array,
  count: number,
  target: Float64Array,
  point: Float64Array,
): number {
  const dot = (a: number, b: number): number =>
    columns[a] * columns[b] + columns[a + 1] * columns[b + 1] + columns[a + 2] * columns[b + 2];
  const remove = (from: number, along: number): number => {
    const share = dot(from, along) / dot(along, along);
    for (let c = 0; c < 3; c++) columns[from + c] -= share * columns[along + c];
    return share;
  };
  const r01 = count > 1 ? remove(3, 0) : 0;
  const r02 = count > 2 ? remove(6, 0) : 0;
  const r12 = count > 2 ? remove(6, 3) : 0;
  for (let c = 0; c < 3; c++) columns[9 + c] = target[c];
  const first = count > 0 ? remove(9, 0) : 0;
  const second = count > 1 ? remove(9, 3) : 0;
  const w = count > 2 ? remove(9, 6) : 0;
  const v = second - r12 * w;
  const u = first - r01 * v - r02 * w;
  point[0] += u;
  point[1] += v;
  point[2] += w;
  return Math.abs(u) + Math.abs(v) + Math.abs(w);
}

/** Finds the cells that hold points. Points that follow each other closely are found fastest. */
export class Locator {
  /** The reference coordinates of the last point found, padded with zeros. */
  readonly reference = new Float64Array(3);
  private readonly tree: CellTree;
  private readonly map: CellFunction;
  private readonly trial = new Float64Array(3);
  private readonly target = new Float64Array(3);
  private readonly residual = new Float64Array(3);
  private readonly columns = new Float64Array(12);
  private last = -1;

  constructor(
    private readonly mesh: Mesh,
    private readonly reach = mesh.dimension < mesh.worldDimension ? REACH.surface : REACH.solid,
  ) {
    this.tree = new CellTree(mesh, this.reach + (mesh.geometry.order > 1 ? 0.25 : 0));
    this.map = CellFunction.geometry(mesh);
  }

  /** The cell that holds a point, or -1. On a surface, the nearest cell if it is close. */
  find(x: number, y: number, z: number): number {
    // Only a point well inside may skip the search: on a side, the answer must not depend on earlier questions.
    if (this.last >= 0 && this.distance(this.last, x, y, z, 1e-6) < 1e-13) {
      this.reference.set(this.trial);
      return this.last;
    }
    let found = -1;
    let nearest = Infinity;
    this.tree.search(x, y, z, (cell) => {
      const distance = this.distance(cell, x, y, z, 0);
      if (distance <= this.reach && distance < nearest) {
        [found, nearest] = [cell, distance];
        this.reference.set(this.trial);
      }
      return nearest < 1e-13;
    });
    this.last = found;
    return found;
  }

  /** Visits every cell that is within a distance of a point, in cell sizes and up to the locator's reach. */
  forCellsNear(point: ArrayLike<number>, within: number, visit: (cell: number, distance: number) => void): void {
    const [x, y = 0, z = 0] = Array.from(point);
    this.tree.search(x, y, z, (cell) => {
      const distance = this.distance(cell, x, y, z, 0);
      if (distance <= within) visit(cell, distance);
      return false;
    });
  }

  /** From a point to a cell shrunk by `inset`, in cell sizes. Leaves the nearest reference point in `trial`. */
  private distance(cell: number, x: number, y: number, z: number, inset: number): number {
    const { map, trial, target, residual, columns, mesh } = this;
    const { base, offset, differences, components } = map;
    const shape = mesh.referenceCell(cell);
    map.load(cell);
    target[0] = x - base[0];
    target[1] = y - base[1];
    target[2] = z - base[2];
    let size = 0;
    for (let i = components; i < map.nodeCount * components; i++) size = Math.max(size, Math.abs(differences[i]));
    const noise = 4 * Number.EPSILON * (Math.abs(x) + Math.abs(y) + Math.abs(z));
    if (Math.max(Math.abs(target[0]), Math.abs(target[1]), Math.abs(target[2])) > 1.5 * size + noise) return Infinity;
    const affine = shape.simplex && map.degree === 1;
    // The columns of F' are difference quotients, which for an affine map are exact with a step of any length.
    const step = affine ? 1 : 1e-7;
    for (let i = 0; i < 3; i++) trial[i] = i < shape.dimension ? shape.centre[i] : 0;
    for (let iteration = 0; iteration < 25; iteration++) {
      map.evaluate(trial[0], trial[1], trial[2]);
      for (let c = 0; c < 3; c++) {
        residual[c] = target[c] - offset[c];
        columns[9 + c] = offset[c];
      }
      for (let i = 0; i < shape.dimension; i++) {
        map.evaluate(trial[0] + (i === 0 ? step : 0), trial[1] + (i === 1 ? step : 0), trial[2] + (i === 2 ? step : 0));
        for (let c = 0; c < 3; c++) columns[3 * i + c] = (offset[c] - columns[9 + c]) / step;
      }
      const change = addLeastSquares(columns, shape.dimension, residual, trial);
      if (affine || !(change > 1e-9 && change < 10)) break;
    }
    // Stretching about the centre, confining and shrinking back is the same as confining to the shrunk cell.
    for (let i = 0; i < shape.dimension; i++) trial[i] += inset * (trial[i] - shape.centre[i]);
    confine(shape, trial);
    for (let i = 0; i < shape.dimension; i++) trial[i] -= (inset / (1 + inset)) * (trial[i] - shape.centre[i]);
    map.evaluate(trial[0], trial[1], trial[2]);
    const gap = Math.sqrt((target[0] - offset[0]) ** 2 + (target[1] - offset[1]) ** 2 + (target[2] - offset[2]) ** 2);
    return gap <= noise ? 0 : gap / size;
  }
}

const newLocator = (mesh: Mesh): Locator => new Locator(mesh);

/** The mesh's locator, built on first use. */
export const locatorOf = (mesh: Mesh): Locator => mesh.derived(newLocator);

/** Where a point lies in a mesh, or undefined outside it. Coordinates beyond the world's dimension are ignored. */
export function locate(mesh: Mesh, point: ArrayLike<number>): Location | undefined {
  const locator = locatorOf(mesh);
  const [x, y, z] = [0, 1, 2].map((axis) => (axis < mesh.worldDimension ? point[axis] : 0));
  const cell = locator.find(x, y, z);
  return cell < 0 ? undefined : { cell, reference: [...locator.reference.subarray(0, mesh.dimension)] };
}
