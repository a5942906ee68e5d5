/**
 * What the names and operands of a formula mean on a group of cells or sides. Each becomes an input of the graph, and
 * the scope notes what the input stands for, so that a job can later be told where to fetch it.
 */
import { CELLS } from '../../element/cells.js';
import { derivation } from '../../formula/derivative.js';
import type { Environment } from '../../formula/environment.js';
import { ancestors, Graph, type Scalar, TermError } from '../../formula/graph.js';
import { generate, matrix, scalar, type Tensor, vector } from '../../formula/tensor.js';
import { mapPoint } from '../../mesh/geometry.js';
import type { Mesh } from '../../mesh/mesh.js';
import { Argument, type PointFunction, type Role } from '../expression.js';
import { Field } from '../field.js';
import { type Space, tensorEntries } from '../space.js';
import { type Group, placeInSubmesh } from './groups.js';
import { indicatorOf, type Nodal, nodalOf } from './nodal.js';
import { CellView, type Leaf } from './view.js';

/** An input of the graph that is one entry of a function's values, which are worked out in JavaScript. */
export interface SampledLeaf {
  readonly source: PointFunction;
  readonly components: number;
  readonly component: number;
}

/** What all environments on one group share. */
export class Scope {
  readonly leaves = new Map<Scalar, Leaf>();
  readonly sampled = new Map<Scalar, SampledLeaf>();
  readonly views: readonly CellView[];
  private readonly environments = new Map<string, CellEnvironment>();
  private readonly submeshViews = [new Map<Mesh, CellView | undefined>(), new Map<Mesh, CellView | undefined>()];
  /** By the field, the role of the argument, or the number of the region. */
  private readonly nodals = new Map<Field | Role | number, Nodal>();
  private readonly samples = new Map<object, Tensor>();

  constructor(
    readonly group: Group,
    readonly graph = new Graph(),
  ) {
    this.views = group.placements.map((at, i) => new CellView(this.graph, this.leaves, `${i}`, at, CELLS[group.kind]));
  }

  get mesh(): Mesh {
    return this.views[0].placement.mesh;
  }

  /** The environment that a whole integrand is expanded in. */
  get env(): CellEnvironment {
    return this.environmentFor({});
  }

  environmentFor(mode: Mode): CellEnvironment {
    const key = `${mode.side} ${mode.inside} ${mode.nudged} ${mode.ambient}`;
    const env = this.environments.get(key) ?? new CellEnvironment(this, mode);
    this.environments.set(key, env);
    return env;
  }

  viewOn(mesh: Mesh, side: number): CellView | undefined {
    if (mesh === this.mesh) return this.views[side];
    const known = this.submeshViews[side];
    if (!known.has(mesh)) {
      const at = placeInSubmesh(this.group, side, mesh);
      known.set(mesh, at && new CellView(this.graph, this.leaves, `${side}.${known.size}`, at, CELLS[this.group.kind]));
    }
    return known.get(mesh);
  }

  /** A form has one test function and one trial function, however many objects stand for them. */
  nodal(operand: Field | Argument): Nodal {
    const key = operand instanceof Argument ? operand.role : operand;
    const nodal = this.nodals.get(key) ?? nodalOf(operand);
    this.nodals.set(key, nodal);
    return nodal;
  }

  indicator(region: number): Nodal {
    const nodal = this.nodals.get(region) ?? indicatorOf(region)(this.mesh);
    this.nodals.set(region, nodal);
    return nodal;
  }

  /** A function's values. One call, in the middle of the first item, shows their shape. */
  sample(key: object, source: PointFunction): Tensor {
    const known = this.samples.get(key);
    if (known !== undefined) return known;
    const [view] = this.views;
    const cell = this.mesh.blockStarts[view.placement.block] + (view.placement.cells?.[0] ?? 0);
    const [x, y = 0, z = 0] = mapPoint(this.mesh, cell, view.cell.centre);
    const value = source(x, y, z);
    const entries = [value].flat(2);
    if (entries.length === 0 || entries.some((entry) => typeof entry !== 'number')) {
      throw new TermError(
        `the function returned ${String(value).slice(0, 60)}; expected a number or an array of numbers`,
      );
    }
    const shape =
      typeof value === 'number' ? [] : Array.isArray(value[0]) ? [value.length, value[0].length] : [value.length];
    const items = entries.map((_, component) => {
      const input = this.graph.input(`sample ${this.samples.size} ${component}`, Number.POSITIVE_INFINITY);
      this.sampled.set(input, { source, components: entries.length, component });
      return input;
    });
    this.samples.set(key, { shape, items });
    return { shape, items };
  }
}

interface Mode {
  /** Which cell of a side is meant. */
  readonly side?: number;
  /** Comparisons are decided just inside the cell, which gives the one-sided limit of a piecewise formula. */
  readonly inside?: true;
  /** The coordinates are those of a point just inside the cell. */
  readonly nudged?: true;
  /** Derivatives of the coordinates are those of the surrounding space, also on a surface. */
  readonly ambient?: true;
}

/** How far towards the cell's centre a point moves to be inside. */
const NUDGE = 1e-6;

function shaped(space: Space, items: readonly Scalar[], zero: Scalar): Tensor {
  if (space.valued !== 'tensor') return space.valued === 'scalar' ? scalar(items[0]) : vector(items);
  const entries = tensorEntries(space.mesh);
  const size = entries[entries.length - 1][0] + 1;
  const stored = (i: number, j: number): number =>
    entries.findIndex(([row, column]) => row === Math.min(i, j) && column === Math.max(i, j));
  return matrix(size, size, (i, j) => items[stored(i, j)] ?? zero);
}

/** Gives formulas their meaning on the items of a group. */
export class CellEnvironment implements Environment {
  readonly graph: Graph;
  readonly dimension: number;
  readonly radialAxis: number | undefined;
  private readonly partials: ((of: Scalar) => Scalar)[] = [];

  constructor(
    readonly scope: Scope,
    private readonly mode: Mode,
  ) {
    this.graph = scope.graph;
    this.dimension = scope.mesh.worldDimension;
    this.radialAxis = { cartesian: undefined, rz: 0, zr: 1 }[scope.mesh.coordinateSystem];
  }

  with(mode: Mode): CellEnvironment {
    const own = this.mode;
    const { side = own.side, inside = own.inside, nudged = own.nudged, ambient = own.ambient } = mode;
    return this.scope.environmentFor({ side, inside, nudged, ambient });
  }

  get view(): CellView {
    return this.scope.views[this.mode.side ?? 0];
  }

  /** On an interior side, outside jump and average, only what both cells agree on has a value. */
  private get ambiguous(): boolean {
    return this.mode.side === undefined && this.scope.views.length === 2;
  }

  get forConditions(): Environment {
    const { view, mode } = this;
    return mode.inside && view.item.dimension < view.cell.dimension ? this.with({ nudged: true }) : this;
  }

  sides(): readonly Environment[] {
    if (this.view.item.dimension !== this.view.cell.dimension - 1) {
      throw new TermError('jump and average have a meaning on sides only');
    }
    return this.scope.views.map((_, side) => this.with({ side, inside: true }));
  }

  coordinate(axis: number): Scalar {
    const { graph: g, view } = this;
    const x = view.leaf(view.geometry, axis);
    if (!this.mode.nudged) return x;
    return g.add(x, g.multiply(g.constant(NUDGE), g.subtract(view.leaf(view.geometry, axis, [], true), x)));
  }

  geometric(name: 'normal' | 'h'): Tensor {
    const { graph: g, scope } = this;
    if (name === 'h') {
      return scalar(
        this.ambiguous ? g.multiply(g.constant(0.5), g.sum(scope.views.map((v) => v.size))) : this.view.size,
      );
    }
    const { normal } = scope.views[0];
    if (normal === undefined) throw new TermError('"normal" has a meaning on sides, plane curves and surfaces only');
    return normal;
  }

  operand(value: object): Tensor {
    const { scope } = this;
    if (!(value instanceof Field || value instanceof Argument)) return scope.sample(value, value as PointFunction);
    const { space } = value;
    const view = scope.viewOn(space.mesh, this.mode.side ?? 0);
    if (view === undefined && value instanceof Field) {
      const { items } = scope.sample(value, (...point) => value.at(point.slice(0, space.mesh.worldDimension)));
      return shaped(space, items, this.graph.zero);
    }
    if (view === undefined) {
      throw new TermError(`the function lives on ${space.mesh.name}, which does not hold the domain of integration`);
    }
    return shaped(space, this.leavesOf(scope.nodal(value), view), this.graph.zero);
  }

  region(index: number): Tensor {
    return scalar(this.leavesOf(this.scope.indicator(index), this.view)[0]);
  }

  private leavesOf(source: Nodal, view: CellView): Scalar[] {
    if (this.ambiguous && !source.dofMap.family.continuous && view.cell.dimension > view.item.dimension) {
      throw new TermError('a discontinuous function has two values on an interior side: use jump or average');
    }
    return generate(source.components, (component) => view.leaf(source, component));
  }

  partial(of: Scalar, axis: number): Scalar {
    const { graph: g, scope } = this;
    const twoValued = (input: Scalar): boolean => {
      const leaf = scope.leaves.get(input);
      return leaf !== undefined && leaf.source !== leaf.view.geometry && scope.views.includes(leaf.view);
    };
    if (this.ambiguous && ancestors([of]).some(twoValued)) {
      throw new TermError('a derivative has two values on an interior side: use jump or average');
    }
    this.partials[axis] ??= derivation(g, (input) => {
      const leaf = scope.leaves.get(input);
      if (scope.sampled.has(input)) {
        throw new TermError(
          'a JavaScript function, or a field on another mesh, has no derivative: interpolate it first',
        );
      }
      if (leaf === undefined || leaf.atCentre) return g.zero;
      // The chain rule would give the same for a coordinate, but as J J^-1, which the graph cannot tell from the
      // identity.
      const isCoordinate = leaf.source === leaf.view.geometry && leaf.axes.length === 0;
      if (isCoordinate && (leaf.view.solid || this.mode.ambient)) return leaf.component === axis ? g.one : g.zero;
      return leaf.view.partial(leaf, axis);
    });
    return this.partials[axis](of);
  }

  /** The weight of an integral over the items. */
  get measure(): Scalar {
    const { measure } = this.view;
    return this.radialAxis === undefined ? measure : this.graph.multiply(measure, this.coordinate(this.radialAxis));
  }
}
