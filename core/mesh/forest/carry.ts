import { SIMPLICES } from '../../element/cells.js';
import { type LagrangeElement, lagrange } from '../../element/lagrange.js';
import { addonLoops } from '../loops.js';
import type { Tree } from './leaves.js';
import { childType, childVertices, MIDPOINT } from './rules.js';

/** Values at the Lagrange nodes of a tree's leaves. */
export interface NodalValues {
  readonly tree: Tree;
  readonly degree: number;
  readonly cellNodes: Int32Array;
  /** `node * components + component`. */
  readonly values: Float64Array;
}

/** A small matrix by rows, without its zeros. */
interface LocalMap {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
}

function localMap(rows: readonly ArrayLike<number>[]): LocalMap {
  const starts = [0];
  const columns: number[] = [];
  const weights: number[] = [];
  for (const row of rows) {
    for (let column = 0; column < row.length; column++) {
      if (Math.abs(row[column]) < 1e-13) continue;
      columns.push(column);
      weights.push(Math.abs(row[column] - 1) < 1e-13 ? 1 : row[column]);
    }
    starts.push(columns.length);
  }
  return { starts: Int32Array.from(starts), columns: Int32Array.from(columns), weights: Float64Array.from(weights) };
}

const barycentric = (point: readonly number[]): number[] => [point.reduce((rest, x) => rest - x, 1), ...point];

/** The values on a child from those on its parent. */
function restriction(element: LagrangeElement, corners: readonly number[]): LocalMap {
  const { vertices } = element.cell;
  const places = corners.map((corner) => (corner === MIDPOINT ? vertices[1].map((x) => x / 2) : vertices[corner]));
  const inParent = (node: readonly number[]): number[] =>
    node.map((_, axis) => barycentric(node).reduce((x, weight, i) => x + weight * places[i][axis], 0));
  return localMap(element.nodes.map((node) => element.evaluate(inParent(node))));
}

/** The values on a parent from those on both children, side by side. Where they meet it takes their mean. */
function interpolation(element: LagrangeElement, children: readonly (readonly number[])[]): LocalMap {
  const rows = element.nodes.map((node) => {
    const weights = barycentric(node);
    return children.flatMap((corners, child) => {
      const lead = weights[child] - weights[1 - child];
      const share = lead > 1e-9 ? 1 : lead > -1e-9 ? 0.5 : 0;
      const own = corners.map((c) => (c === MIDPOINT ? 2 * weights[1 - child] : c === child ? lead : weights[c]));
      return [...element.evaluate(own.slice(1))].map((value) => share * value);
    });
  });
  return localMap(rows);
}

/** One field's move to another tree. */
export interface Carriage {
  /** `size` is the number of nodes per cell. */
  readonly from: NodalValues & { readonly size: number };
  readonly to: Carriage['from'];
  readonly components: number;
  /** Four per element type: the restrictions to child 0 and child 1, the interpolation, and the identity. */
  readonly maps: readonly LocalMap[];
  /** Between the two degrees, if they differ. */
  readonly conversion: LocalMap | undefined;
}

const mapsOf = new Map<LagrangeElement, readonly LocalMap[]>();

function localMaps(element: LagrangeElement): readonly LocalMap[] {
  const made = mapsOf.get(element);
  if (made !== undefined) return made;
  const d = element.cell.dimension;
  const identity = localMap(element.nodes.map((_, i) => element.nodes.map((_node, j) => Number(i === j))));
  const make = (type: number): LocalMap[] => {
    const children = childVertices(d, type);
    return [...children.map((corners) => restriction(element, corners)), interpolation(element, children), identity];
  };
  const first = make(0);
  const second = d === 3 ? make(1) : []; // type 2 has the same children
  const maps = [...first, ...second, ...second];
  mapsOf.set(element, maps);
  return maps;
}

/** Walks through two trees over one macro mesh in step, with the values of the cells on the way on a stack. */
class Carrier {
  private readonly from: NodalValues;
  private readonly to: NodalValues;
  private readonly components: number;
  private readonly size: number;
  private readonly maps: readonly LocalMap[];
  private readonly conversion: LocalMap | undefined;
  private readonly targetSize: number;
  private readonly stored: Uint8Array;
  private stack = new Float64Array(4096);
  private source = 0;
  private target = 0;
  private component = 0;

  constructor({ from, to, components, maps, conversion }: Carriage) {
    this.from = from;
    this.to = to;
    this.components = components;
    this.size = from.size;
    this.targetSize = to.size;
    this.maps = maps;
    this.conversion = conversion;
    this.stored = new Uint8Array(to.values.length / components);
  }

  run(component: number): void {
    const { cuts: fromCuts, macroTypes, dimension } = this.from.tree;
    const toCuts = this.to.tree.cuts;
    this.component = component;
    this.source = this.target = 0;
    this.stored.fill(0);
    for (let macro = -1; this.source < fromCuts.length - 1; ) {
      const cut = fromCuts[this.source];
      if (cut === 0) macro++;
      const fromCut = fromCuts[this.source + 1];
      const toCut = toCuts[this.target + 1];
      if (fromCut === toCut && this.conversion === undefined) {
        this.copy();
        continue;
      }
      const level = Math.max(cut, Math.min(fromCut, toCut));
      const type = dimension === 3 ? (macroTypes[macro] + level) % 3 : 0;
      this.gather(0, level, type);
      this.scatter(0, level, type);
    }
  }

  private copy(): void {
    const { size, components, component } = this;
    const { cellNodes: fromNodes, values: fromValues } = this.from;
    const { cellNodes: toNodes, values: toValues } = this.to;
    const from = this.source++ * size;
    const to = this.target++ * size;
    for (let i = 0; i < size; i++) {
      toValues[toNodes[to + i] * components + component] = fromValues[fromNodes[from + i] * components + component];
    }
  }

  private reserve(at: number): void {
    const needed = at + 3 * this.size;
    if (needed <= this.stack.length) return;
    const larger = new Float64Array(2 * needed);
    larger.set(this.stack);
    this.stack = larger;
  }

  private apply({ starts, columns, weights }: LocalMap, from: number, to: number): void {
    const { stack } = this;
    for (let row = 0, k = 0; row < starts.length - 1; row++) {
      let sum = 0;
      for (const end = starts[row + 1]; k < end; k++) sum += weights[k] * stack[from + columns[k]];
      stack[to + row] = sum;
    }
  }

  /** Puts the interpolant on the next source subtree of this level on the stack at `at`. */
  private gather(at: number, level: number, type: number): void {
    const { size, components, component } = this;
    const { tree, cellNodes, values } = this.from;
    this.reserve(at);
    if (tree.cuts[this.source + 1] <= level) {
      const first = this.source++ * size;
      for (let i = 0; i < size; i++) this.stack[at + i] = values[cellNodes[first + i] * components + component];
      return;
    }
    this.gather(at + size, level + 1, childType(tree.dimension, type));
    this.gather(at + 2 * size, level + 1, childType(tree.dimension, type));
    this.apply(this.maps[4 * type + 2], at + size, at);
  }

  /** Hands the polynomial at `at` down to the leaves of the next target subtree of this level. */
  private scatter(at: number, level: number, type: number): void {
    const { cuts, dimension } = this.to.tree;
    if (cuts[this.target + 1] <= level) {
      this.store(this.conversion ?? this.maps[4 * type + 3], at);
      return;
    }
    for (let child = 0; child < 2; child++) {
      const map = this.maps[4 * type + child];
      if (cuts[this.target + 1] <= level + 1 && this.conversion === undefined) {
        this.store(map, at);
        continue;
      }
      this.reserve(at);
      this.apply(map, at, at + this.size);
      this.scatter(at + this.size, level + 1, childType(dimension, type));
    }
  }

  /** Like `apply`, into the next target leaf. A node that several leaves share is worked out once. */
  private store({ starts, columns, weights }: LocalMap, from: number): void {
    const { stack, targetSize, components, component, stored } = this;
    const { cellNodes, values } = this.to;
    const first = this.target++ * targetSize;
    for (let row = 0; row < targetSize; row++) {
      const node = cellNodes[first + row];
      if (stored[node] !== 0) continue;
      stored[node] = 1;
      let sum = 0;
      for (let k = starts[row]; k < starts[row + 1]; k++) sum += weights[k] * stack[from + columns[k]];
      values[node * components + component] = sum;
    }
  }
}

/** Fills `to.values` from `from`: exactly where `to` is finer, by nodal interpolation where it is coarser. */
export function carry(from: NodalValues, to: NodalValues, components: number): void {
  const [source, target] = [from, to].map(({ degree }) => lagrange(SIMPLICES[from.tree.dimension], degree));
  const task: Carriage = {
    from: { ...from, size: source.size },
    to: { ...to, size: target.size },
    components,
    maps: localMaps(source),
    conversion: source === target ? undefined : localMap(target.nodes.map((node) => source.evaluate(node))),
  };
  const loops = addonLoops.load();
  if (loops !== undefined) {
    loops.carry(task);
    return;
  }
  const carrier = new Carrier(task);
  for (let component = 0; component < components; component++) carrier.run(component);
}
