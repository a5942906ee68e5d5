/**
 * A compiled formula owns the templates of its jobs. It makes one when it first meets a kind of items, a rule and a set
 * of elements, and from then on only fills in the arrays and the numbers.
 */
import type { Environment } from '../../formula/environment.js';
import { type BoundNumber, ParametricGraph, revalue } from '../../formula/parameters.js';
import { scalar, type Tensor } from '../../formula/tensor.js';
import { constant, type Expand, type Formula, nodesOf, substitute } from '../../formula/tree.js';
import type { Job } from '../../kernels/jobs.js';
import { DofMap } from '../dof-map.js';
import { Argument, toFormula } from '../expression.js';
import { macro } from '../macros.js';
import { Scope } from './environment.js';
import type { Group } from './groups.js';
import type { Built } from './job.js';
import { type Binding, fill, type Template, templateOf } from './template.js';

/** What the free names of a formula stand for. Names that the formula does not use are ignored. */
export type Bindings = Readonly<Record<string, Binding>>;

/** For each name of a formula its value, if it has one. */
type Values = readonly (Binding | undefined)[];

/** Makes a job of a formula on the scope's group, or none if the formula is 0. */
export type Build<J extends Job> = (term: Formula, scope: Scope) => Built<J> | undefined;

/** A template, or the finding that the formula is 0, for all numbers that fit the parameters. */
interface Variant {
  readonly parameters: readonly BoundNumber[];
  readonly template?: Template<Job>;
}

/** Each condition on the time makes a variant when it switches, and a long schedule never returns to its early ones. */
const MOST_VARIANTS = 8;

/**
 * All that the items and the values decide about a job, apart from its arrays and numbers. Undefined if a function lives
 * on another mesh, since its job then depends on how the two meshes lie.
 */
function signatureOf({ kind, placements }: Group, values: Values): string | undefined {
  const { mesh } = placements[0];
  let signature = `${kind} ${mesh.worldDimension} ${mesh.coordinateSystem} ${mesh.geometry.order} ${!mesh.gluing}`;
  for (const { block, corners } of placements) signature += ` ${mesh.blocks[block].kind} ${corners.join('')}`;
  // A job fetches shared node numbers once, and merges the names of one function, so what is shared matters too.
  const dofMaps = [DofMap.ofGeometry(mesh), DofMap.ofVertices(mesh)];
  signature += ` ${dofMaps[0].sharesNumbers(dofMaps[1])}`;
  for (const value of values) {
    if (typeof value !== 'object') {
      signature += `, ${typeof value}`;
      continue;
    }
    const { space } = value;
    if (space.mesh !== mesh) return undefined;
    dofMaps.push(space.dofMap);
    const shared = `${values.indexOf(value)} ${dofMaps.findIndex((other) => other.sharesNumbers(space.dofMap))}`;
    const role = value instanceof Argument ? value.role : 'field';
    signature += `, ${role} ${space.approximation} ${space.valued} ${space.components} ${shared}`;
  }
  return signature;
}

export class CompiledFormula {
  private readonly names: readonly string[];
  /** By purpose and signature, the latest first. */
  private readonly variants = new Map<string, Variant[]>();
  /** Whether the formula holds a field or a JavaScript function of its own. No template is made for such a one. */
  private holdsData: boolean;

  constructor(private readonly term: Formula) {
    const nodes = nodesOf(term);
    this.names = [...new Set(nodes.flatMap((node) => (node.type === 'name' ? node.name : [])))];
    this.holdsData = nodes.some((node) => node.type === 'operand');
  }

  bind(bindings: Bindings): Formula {
    return new BoundFormula(
      this,
      this.names.map((name) => (Object.hasOwn(bindings, name) ? bindings[name] : undefined)),
    );
  }

  /** The formula with its names replaced. Numbers become parameters of `graph` if there is one, and else constants. */
  withValues(values: Values, graph?: ParametricGraph): Formula {
    const formulaOf = (value: Binding, place: number): Formula =>
      graph && typeof value === 'number'
        ? macro(String(value), [], () => scalar(graph.given(place, value)))
        : formulaFor(value);
    const entries = values.flatMap((value, i) => (value === undefined ? [] : [[this.names[i], formulaOf(value, i)]]));
    return substitute(this.term, Object.fromEntries(entries));
  }

  job<J extends Job>(values: Values, group: Group, purpose: string, build: Build<J>): J | undefined {
    const signature = this.holdsData ? undefined : signatureOf(group, values);
    if (signature === undefined) return build(this.withValues(values), new Scope(group))?.job;
    const key = `${purpose}: ${signature}`;
    const known = this.variants.get(key) ?? [];
    for (const { parameters, template } of known) {
      const numbers = revalue(parameters, (place) => values[place] as number);
      if (numbers) return template && fill(template as Template<J>, group, values, numbers);
    }
    const graph = new ParametricGraph();
    const built = build(this.withValues(values, graph), new Scope(group, graph));
    const template = built && templateOf(built, group, values);
    // A macro can bring in data that the formula's nodes do not show.
    if (built && !template) this.holdsData = true;
    else
      this.variants.set(
        key,
        [{ parameters: [...graph.parameters.values()], template }, ...known].slice(0, MOST_VARIANTS),
      );
    return this.job(values, group, purpose, build);
  }
}

export const formulaFor = (value: Binding): Formula =>
  value instanceof Argument ? value.formula : typeof value === 'number' ? constant(value) : toFormula(value);

/**
 * A compiled formula with values for its names. It is a formula itself: a macro whose one argument, the formula with its
 * names replaced, is written out only if somebody looks. Whatever is built from it, a rewritten copy included, is a
 * plain formula again, so no template can serve a formula that it was not made for.
 */
class BoundFormula {
  readonly type = 'macro';
  readonly name = '';
  readonly expand = expandArgument;
  private written: readonly Formula[] | undefined;

  constructor(
    readonly compiled: CompiledFormula,
    readonly values: Values,
  ) {}

  get args(): readonly Formula[] {
    this.written ??= [this.compiled.withValues(this.values)];
    return this.written;
  }
}

function expandArgument([term]: readonly Formula[], env: Environment, expand: Expand): Tensor {
  return expand(term, env);
}

/**
 * The job that `build` makes of a formula on a group. A plain formula is compiled now. A bound one asks its owner, for
 * whom `purpose` must name all that `build` depends on besides its arguments.
 */
export function jobOf<J extends Job>(term: Formula, group: Group, purpose: string, build: Build<J>): J | undefined {
  return term instanceof BoundFormula
    ? term.compiled.job(term.values, group, purpose, build)
    : build(term, new Scope(group))?.job;
}
