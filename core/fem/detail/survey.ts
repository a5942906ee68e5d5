/** What lies between the quadrature points: bounds on the data say where to look, and shards make it seen. */
import { Enclosure, mayBeRough, partsWithout } from '../../formula/enclosure.js';
import { expandFormula } from '../../formula/expand.js';
import { ancestors, type Scalar } from '../../formula/graph.js';
import { type Formula, nodesOf } from '../../formula/tree.js';
import { CELLS } from '../../mesh/cells.js';
import { Scope } from '../assembly/frame.js';
import { groupsOf, type Region } from '../assembly/groups.js';
import { ItemPoints, isOpaque } from '../assembly/points.js';
import type { Shard } from '../assembly/shards.js';
import type { Field } from '../field.js';
import { Centres, findHidden, type Look, lookInto } from './hidden.js';
import { type Extent, ItemEnclosure, isSmoothOn } from './rough-items.js';
import { isStraight, type Patch, Subdivider } from './subdivide.js';

export type { Extent };

export interface Datum {
  /** As a message calls it. */
  readonly name: string;
  readonly term: Formula;
  /**
   * What must show its features: the points of the rule, as for a load; the nodes, as for an interpolated value; or
   * whole cells, as for a coefficient, whose features shape the solution at their own scale.
   */
  readonly shownBy: 'points' | 'nodes' | 'cells';
}

export interface SurveyOptions {
  /** Of the rule, and of the elements. */
  readonly order: number;
  readonly degree: number;
  /** The data is looked at apart from this field, but for the conditions on it if `thresholds` is set. */
  readonly solution?: Field;
  readonly thresholds?: boolean;
  /** Every rough item gets its shards, however many there are and however little they change. */
  readonly complete?: boolean;
  readonly extent?: Extent;
}

/** A feature of a datum that is narrower than the items. */
export interface Hidden {
  readonly datum: Datum;
  /** The cells or sides that hold it, the one with most of it first. */
  readonly members: readonly number[];
  /** The integral of what does not show. */
  readonly mass: number;
}

/** An item on which the data is not smooth. */
export interface RoughItem {
  readonly shards: readonly Shard[];
  /** The share of the data's integral there that the shards may still get wrong. */
  readonly doubt: number;
  /** The most that an output varies in it, as a share of its size. */
  readonly variation: number;
  /** A bound on the mean size of what even the shards may miss of the first datum. */
  readonly unseen: number;
}

export interface Survey {
  /** No item is rough, and so none of a finer mesh is. */
  readonly smooth: boolean;
  /** Some data comes from JavaScript, and cannot be bounded. */
  readonly opaque: boolean;
  /** By their numbers, the cells or sides on which the rule does not do. */
  readonly items: ReadonlyMap<number, RoughItem>;
  readonly hidden: readonly Hidden[];
}

/** With more items than this along a plain jump, the rule's errors cancel well, and a sample of them is looked into. */
const PLENTY = [1, 1e5, 20_000, 4000];

/** A cheap test on the text, which spares constant data its expansion. */
const looksConstant = (term: Formula): boolean =>
  nodesOf(term).every(
    (node) => node.type !== 'operand' && (node.type !== 'name' || !/^[xyzh]$|^normal$/i.test(node.name)),
  );

/** The scalars to watch, each with its datum. */
function watchedIn(scope: Scope, data: readonly Datum[], { solution, thresholds }: SurveyOptions): Map<Scalar, Datum> {
  const source = solution && scope.nodal(solution);
  const isSolution = (input: Scalar): boolean => source !== undefined && scope.leaves.get(input)?.source === source;
  const watched = new Map<Scalar, Datum>();
  for (const datum of data) {
    const { items } = expandFormula(datum.term, scope.frame);
    const isThreshold = (scalar: Scalar): boolean => /^less/.test(scalar.op) && ancestors([scalar]).some(isSolution);
    const parts = [...partsWithout(items, isSolution), ...(thresholds ? ancestors(items).filter(isThreshold) : [])];
    for (const part of parts) if (!watched.has(part) && ancestors([part]).some(mayBeRough)) watched.set(part, datum);
    for (const part of parts) if (isOpaque(scope, [part])) watched.set(part, datum);
  }
  return watched;
}

function roughItemsOf(bounded: ItemEnclosure, count: number, complete: boolean): Int32Array {
  const { switches } = bounded.enclosure;
  const [plain, others]: number[][] = [[], []];
  const isPlainJump = (): boolean => {
    const open = switches.filter(({ bounds }) => bounds.open);
    if (open.length !== 1 || !isStraight(open[0])) return false;
    const smoothBeside = [1, -1].every((sign) => {
      open[0].bounds.forced = sign;
      bounded.enclosure.update();
      return !bounded.enclosure.rough;
    });
    open[0].bounds.forced = 0;
    return smoothBeside;
  };
  const most = complete ? Infinity : PLENTY[bounded.points.element.cell.dimension];
  bounded.forRoughItems(count, (item) => (count > most && isPlainJump() ? plain : others).push(item));
  const stride = plain.length > most ? Math.ceil(plain.length / 500) : 1;
  return Int32Array.from([...others, ...plain.filter((_, i) => i % stride === 0)]).sort();
}

function surveyGroup(scope: Scope, watched: Map<Scalar, Datum>, options: SurveyOptions): Omit<Survey, 'opaque'> {
  const { group, graph, frame } = scope;
  const outputs = [...watched.keys()];
  const enclosure = new Enclosure(graph, outputs);
  const nothing = { smooth: true, items: new Map(), hidden: [] };
  if (options.extent && isSmoothOn(options.extent, enclosure, scope)) return nothing;
  const points = new ItemPoints(scope, [...outputs, ...enclosure.switches.map(({ level }) => level), frame.measure]);
  const bounded = new ItemEnclosure(enclosure, points);
  const items = roughItemsOf(bounded, group.count, options.complete ?? false);
  if (items.length === 0) return nothing;

  const centres = new Centres(scope, outputs);
  const nodal = points.atNodes(items);
  const subdivider = new Subdivider(bounded, nodal, centres.background);
  const patches = subdivider.subdivide(items.length);
  const byItem = Array.from(items, (): Patch[] => []);
  for (const patch of patches) byItem[patch.index].push(patch);
  const masses = subdivider.massesWith(patches);
  const data = [...watched.values()];
  const looks = byItem.map((own, index): Look => {
    points.enter(nodal, index);
    return lookInto(points, items[index], own, centres, data, options);
  });
  const memberOf = (item: number): number => group.members?.[item] ?? item;
  const hidden = findHidden(looks, centres, data, masses);
  const needed = looks.filter((look) => look.differs || (options.complete && !look.singular));
  return {
    smooth: false,
    items: new Map(needed.map((look) => [memberOf(look.item), look.result])),
    hidden: hidden.map(({ items: own, ...rest }) => ({ ...rest, members: own.map(memberOf) })),
  };
}

/** Looks at some data on the cells or the sides of a region, which must be simplices. */
export function survey(region: Region, data: readonly Datum[], options: SurveyOptions): Survey {
  const result = { smooth: true, opaque: false, items: new Map<number, RoughItem>(), hidden: [] as Hidden[] };
  const varying = data.filter(({ term }) => !looksConstant(term));
  for (const group of varying.length > 0 ? groupsOf(region, true) : []) {
    const { simplex, dimension } = CELLS[group.kind];
    if (!simplex || dimension === 0 || !group.placements[0].mesh.simplicial) continue;
    const scope = new Scope(group);
    const watched = watchedIn(scope, varying, options);
    for (const scalar of watched.keys()) {
      if (isOpaque(scope, [scalar])) result.opaque = watched.delete(scalar);
    }
    if (watched.size === 0) continue;
    const { smooth, items, hidden } = surveyGroup(scope, watched, options);
    result.smooth &&= smooth;
    for (const [member, item] of items) result.items.set(member, item);
    result.hidden.push(...hidden);
  }
  return result;
}
