/**
 * What lies between the quadrature points. A rule cannot see a spot or a layer that falls between its points, and then
 * neither can an estimator that uses the rule. A survey finds such features in four steps, each on fewer items:
 *
 *   1. Bounds over the box round the mesh may show that all of the data is smooth, which ends the survey.
 *   2. Bounds over runs of items single out the rough ones (rough-items.ts).
 *   3. These are cut into shards until bounds show that little can still be missed (subdivide.ts).
 *   4. What the shards show is compared with what the rule and the mesh do (unresolved.ts).
 *
 * This is branch and bound with the enclosures of formula/enclosure.ts (Moore, Interval Analysis, 1966). The shards
 * then serve the integrals, and what the mesh does not show becomes a doubt about the estimate.
 */
import { CELLS } from '../../element/cells.js';
import { Enclosure, mayBeRough } from '../../formula/enclosure.js';
import { expandFormula } from '../../formula/expand.js';
import { ancestors, type Scalar } from '../../formula/graph.js';
import { profilesWithout } from '../../formula/profiles.js';
import { generate } from '../../formula/tensor.js';
import { type Formula, nodesOf } from '../../formula/tree.js';
import { Scope } from '../assembly/environment.js';
import { groupsOf, meshOf } from '../assembly/groups.js';
import { sampleJob } from '../assembly/job.js';
import { ItemPoints, isOpaque, sampleItems } from '../assembly/points.js';
import { centreOf } from '../assembly/shards.js';
import type { Argument } from '../expression.js';
import type { Field } from '../field.js';
import { extentOf, ItemEnclosure, isSmoothOn } from './rough-items.js';
import { isStraight, type Patch, Subdivider } from './subdivide.js';
import type { DataOnRegion, Datum, RoughItem, Survey, SurveyOptions, UnresolvedFeature } from './types.js';
import { Centres, findHidden, type LookAtItem, lookInto } from './unresolved.js';

/** With more items than this along a plain jump, the rule's errors cancel well, and a sample of them is looked into. */
const PLENTY = [1, 1e5, 20_000, 4000];

/** A cheap test on the text, which spares constant data its expansion. */
export const looksConstant = (term: Formula): boolean =>
  nodesOf(term).every(
    (node) => node.type !== 'operand' && (node.type !== 'name' || !/^[xyzh]$|^normal$/i.test(node.name)),
  );

/** Tells the inputs that come from a field. */
export const isOf = (scope: Scope, field: Field | Argument | undefined) => (input: Scalar) =>
  field !== undefined && scope.leaves.get(input)?.source === scope.nodal(field);

/** Whether some inputs decide where the features of a scalar lie, and not only how high they are. */
function isShapedBy(root: Scalar, isInput: (input: Scalar) => boolean): boolean {
  const dependent = new Set<Scalar>();
  return ancestors([root]).some((part) => {
    const { op, args } = part;
    if (op === 'input' ? isInput(part) : args.some((arg) => dependent.has(arg))) dependent.add(part);
    return op !== 'select' && mayBeRough(part) && dependent.has(op === 'divide' ? args[1] : part);
  });
}

/**
 * The scalars to watch, each with its datum. The solution and the time are taken out of the data first, so that one
 * survey serves all their values. What is left is watched only if it can be rough at all.
 */
function watchedIn(scope: Scope, data: readonly Datum[], options: SurveyOptions, found: Findings): Map<Scalar, Datum> {
  const watched = new Map<Scalar, Datum>();
  const [isSolution, isClock] = [isOf(scope, options.solution), isOf(scope, options.clock)];
  for (const datum of data) {
    const { items } = expandFormula(datum.term, scope.env);
    const inTime = profilesWithout(scope.graph, items, isSolution);
    found.moving ||= options.clock !== undefined && inTime.some((profile) => isShapedBy(profile, isClock));
    const profiles = [
      ...profilesWithout(scope.graph, inTime, isClock),
      ...(options.throughSolution ? items.filter((item) => isShapedBy(item, isSolution)) : []),
    ];
    for (const profile of profiles) {
      if (isOpaque(scope, [profile])) found.opaque = true;
      else if (!watched.has(profile) && ancestors([profile]).some(mayBeRough))
        watched.set(profile, items.includes(profile) ? datum : { ...datum, relative: true });
    }
  }
  return watched;
}

/** The items to look into. A plain jump is one nearly straight switch with smooth data on both of its sides. */
function roughItemsOf(bounded: ItemEnclosure, count: number): Int32Array {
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
  const most = PLENTY[bounded.points.element.cell.dimension];
  bounded.forRoughItems(count, (item) => (count > most && isPlainJump() ? plain : others).push(item));
  const stride = plain.length > most ? Math.ceil(plain.length / 500) : 1;
  return Int32Array.from([...others, ...plain.filter((_, i) => i % stride === 0)]).sort();
}

/** A `Survey` in the making. */
interface Findings extends Survey {
  settled: boolean;
  opaque: boolean;
  moving: boolean;
  readonly cells: Map<number, RoughItem>;
  readonly sides: Map<number, RoughItem>;
  readonly unresolved: UnresolvedFeature[];
}

function surveyGroup(scope: Scope, watched: Map<Scalar, Datum>, options: SurveyOptions, found: Findings): void {
  const { group, graph, env, mesh } = scope;
  const outputs = [...watched.keys()];
  const enclosure = new Enclosure(graph, outputs);
  if (mesh.geometry.order === 1 && isSmoothOn(options.extent?.() ?? extentOf(mesh), enclosure, scope)) return;
  const points = new ItemPoints(scope, [...outputs, ...enclosure.switches.map(({ level }) => level), env.measure]);
  const bounded = new ItemEnclosure(enclosure, points);
  const centres = new Centres(scope, outputs);
  const { unseen = 1e-7, complete = false } = options;
  // What would be too little to count if all items had it is no roughness.
  enclosure.floors = centres.sizes.map(
    (size, k) =>
      Math.max(Number.EPSILON * size, complete ? 0 : unseen * centres.background.masses[k]) / centres.measure,
  );
  const items = roughItemsOf(bounded, group.count);
  if (items.length === 0) return;

  const data = [...watched.values()];
  const nodal = points.atNodes(items);
  const subdivider = new Subdivider(bounded, nodal, centres.background);
  // Most of what a cut leaves in slivers cancels, so only a quoted error needs them to be thin.
  const allowance = { unseen, slivers: complete ? 1e-4 : 3e-3 };
  const patches = subdivider.subdivide(items.length, allowance, complete && data[0].shownBy === 'nodes');
  const byItem = Array.from(items, (): Patch[] => []);
  for (const patch of patches) byItem[patch.index].push(patch);
  const masses = subdivider.massesWith(patches);
  const looks = byItem.map((own, index): LookAtItem => {
    points.enter(nodal, index);
    return lookInto(points, items[index], own, centres, data, options);
  });

  const onCells = CELLS[group.kind].dimension === mesh.dimension;
  const memberOf = (item: number): number => group.members?.[item] ?? item;
  for (const { item, shards, halvings, doubtful, unseenSquare, differs, singular } of looks) {
    const needed = differs || (complete && !singular);
    // Bounds tell nothing of an item with a singularity, so its parts are looked at again.
    if (needed || singular) found.settled = false;
    if (!needed) continue;
    const doubt = Math.max(...doubtful.map((mass, k) => mass / (centres.sizes[k] + masses[k] + mass) || 0));
    found[onCells ? 'cells' : 'sides'].set(memberOf(item), { shards, halvings, doubt, unseenSquare });
  }
  for (const { items: holders, ...rest } of findHidden(looks, centres, data, masses)) {
    found.settled = false;
    const smallest = looks[items.indexOf(holders[0])].shards.reduce((a, b) => (b.share < a.share ? b : a));
    const place = generate(mesh.worldDimension, (axis) => env.coordinate(axis));
    const near = [...sampleItems(sampleJob(scope, [centreOf(smallest.corners)], place), Int32Array.of(holders[0]))];
    found.unresolved.push({
      ...rest,
      near,
      cells: holders.map((item) => Math.floor(memberOf(item) / (onCells ? 1 : mesh.sideStride))),
    });
  }
}

/** Looks at data on regions of one mesh that do not overlap. Only simplices can be looked into. */
export function survey(subjects: readonly DataOnRegion[], options: SurveyOptions): Survey {
  const found: Findings = {
    settled: true,
    opaque: false,
    moving: false,
    cells: new Map(),
    sides: new Map(),
    unresolved: [],
  };
  for (const { region, data } of subjects) {
    const varying = data.filter(({ term }) => !looksConstant(term));
    if (varying.length === 0 || !meshOf(region).simplicial) continue;
    for (const group of groupsOf(region, true)) {
      const { dimension } = CELLS[group.kind];
      if (dimension === 0 || dimension < meshOf(region).dimension - 1) continue;
      const scope = new Scope(group);
      const watched = watchedIn(scope, varying, options, found);
      if (found.moving) return found;
      if (watched.size > 0) surveyGroup(scope, watched, options, found);
    }
  }
  return found;
}
