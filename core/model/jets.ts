/**
 * An equation at a point, with no mesh. The values and the derivatives of the unknowns there (their jets) are
 * independent variables, so the equation can be differentiated with respect to each of them.
 */
import { macro } from '../fem/macros.js';
import { derivation } from '../formula/derivative.js';
import { type Environment, PointEnvironment } from '../formula/environment.js';
import { expandFormula } from '../formula/expand.js';
import { ancestors, type Scalar } from '../formula/graph.js';
import { generate, scalar, type Tensor, vector } from '../formula/tensor.js';
import { type Formula, substitute } from '../formula/tree.js';
import type { Model } from './model.js';

/** One component of one unknown, differentiated along each of `axes`. */
export interface Jet {
  readonly unknown: number;
  readonly component: number;
  readonly axes: readonly number[];
}

export class JetEnvironment extends PointEnvironment {
  readonly jets = new Map<Scalar, Jet>();
  private readonly names: Record<string, Formula>;
  private readonly slopes = new Map<Scalar, (of: Scalar) => Scalar>();

  /** With the role of a trial function, the graph refuses whatever is not linear in the jets. */
  constructor(
    { body, unknowns }: Model,
    private readonly role = 0,
  ) {
    super(body.mesh.worldDimension);
    this.names = { t: macro('t', [], () => scalar(this.opaque('t'))) };
    for (const [unknown, { name, shape }] of unknowns.entries()) {
      const items = generate(shape[0] ?? 1, (component) => this.input({ unknown, component, axes: [] }));
      this.names[name] = macro(name, [], () => ({ shape, items }));
    }
  }

  /** A number that depends on no unknown, and of which nothing else is known. */
  private opaque(name: string): Scalar {
    return this.graph.input(name, 0);
  }

  input(jet: Jet): Scalar {
    const input = this.graph.input(`jet ${jet.unknown} ${jet.component} ${jet.axes}`, 1, this.role);
    this.jets.set(input, jet);
    return input;
  }

  expand(term: Formula): readonly Scalar[] {
    return expandFormula(substitute(term, this.names), this).items;
  }

  /** The jets that some scalars depend on. */
  jetsIn(items: readonly Scalar[]): Scalar[] {
    return ancestors(items).filter((item) => this.jets.has(item));
  }

  /** The derivative with respect to a jet. */
  slope(of: Scalar, jet: Scalar): Scalar {
    const { graph: g } = this;
    const differentiate = this.slopes.get(jet) ?? derivation(g, (input) => (input === jet ? g.one : g.zero));
    this.slopes.set(jet, differentiate);
    return differentiate(of);
  }

  override partial(of: Scalar, axis: number): Scalar {
    const { graph: g } = this;
    return derivation(g, (input) => {
      const jet = this.jets.get(input);
      if (jet) return this.input({ ...jet, axes: [...jet.axes, axis].sort() });
      return input === this.coordinates[axis] ? g.one : g.zero;
    })(of);
  }

  override geometric(name: string): Tensor {
    return name === 'h' ? scalar(this.opaque(name)) : vector(generate(this.dimension, (i) => this.opaque(name + i)));
  }

  override region(index: number): Tensor {
    return scalar(this.opaque(`region ${index}`));
  }

  override sides(): readonly Environment[] {
    return [this];
  }

  /** The macros that choose a side or a limit in a cell change nothing at a bare point. */
  with(): this {
    return this;
  }
}
