// Glues the periodic walls of a Gmsh mesh.
import { InputError, type Warn, withPlace } from '../../base/errors.js';
import { Forest } from '../../mesh/forest/forest.js';
import { vertexClasses } from '../../mesh/forest/vertex-order.js';
import type { Mesh } from '../../mesh/mesh.js';
import { gluingOf, MOST_TRANSFORMATIONS, type WallPair } from '../amc-periodic.js';
import { distance, inverse, mirrors, pointOf, shift, transform } from '../motions.js';
import { splitSelfGluedEdges } from '../split-edges.js';
import { touchesItself } from '../walls.js';
import { carries, guessedMotions, OuterWalls, overlays, statedMotions, type VertexMap } from './link-walls.js';
import { ENTITY_NAMES, ignored, type PeriodicLink } from './msh-model.js';

interface Link extends PeriodicLink {
  readonly map: VertexMap;
  /** Whether some of its nodes are vertices of the mesh, and their partners are not. */
  readonly halved: boolean;
}

/** Each shift that is tried is a pass over all linked points. */
const MOST_SHIFTS = 300;

function resolve(link: PeriodicLink, vertexOf: (tag: number) => number): Link {
  const map = new Map<number, number>();
  let halved = false;
  for (let at = 0; at < link.nodes.length; at += 2) {
    const [slave, master] = [vertexOf(link.nodes[at]), vertexOf(link.nodes[at + 1])];
    if (slave >= 0 && master >= 0) map.set(master, slave);
    else halved ||= slave >= 0 || master >= 0;
  }
  return { ...link, map, halved };
}

/** For each vertex of some links, all those that they identify it with. */
function copiesIn(links: readonly Link[]): Map<number, number[]> {
  const copies = new Map<number, number[]>();
  for (const [a, b] of links.flatMap(({ map }) => [...map])) {
    const [large, small] = [a, b].map((v) => copies.get(v) ?? [v]).sort((x, y) => y.length - x.length);
    if (large[0] !== small[0]) for (const vertex of small) large.push(vertex);
    for (const vertex of [large[0], ...small]) copies.set(vertex, large);
  }
  return copies;
}

/** Pairs the walls of a mesh link by link, and keeps what the user should hear about them. */
class Gluer {
  readonly pairs: WallPair[] = [];
  /** Undefined once some walls are glued by no rigid motion. */
  motions: Float64Array[] | undefined = [];
  /** The links that each remark is about. */
  readonly remarks = new Map<string, Link[]>();
  private readonly walls: OuterWalls;
  /** The vertices on the rims of linked walls. */
  private readonly rims: Map<number, number[]>;

  constructor(
    private readonly mesh: Mesh,
    links: readonly Link[],
  ) {
    const d = mesh.dimension;
    const lower = links.filter(({ dimension }) => dimension < d - 1);
    const facets = links.filter(({ dimension }) => dimension === d - 1);
    this.walls = new OuterWalls(mesh);
    this.rims = copiesIn(lower);
    for (const link of facets) this.glue(link);
    const bare = facets.filter(({ nodes, affine }) => nodes.length + affine.length === 0);
    if (bare.length === 0) return;
    // Gmsh 2 lists no node for a curve of one element, so that only the links of its ends show the shift.
    const before = this.pairs.length;
    for (const [master, slave] of lower.flatMap(({ map }) => [...map]).slice(0, MOST_SHIFTS)) {
      const motion = shift(pointOf(mesh, master), pointOf(mesh, slave));
      const pairs = this.withRim(new Map(), motion);
      if (pairs.length > 0 && !overlays(mesh, motion, pairs[0])) this.add(pairs, motion);
    }
    const left = bare.slice(this.pairs.length - before);
    for (const link of left) this.remark('lists no nodes, and not all links of that kind could be glued', link);
  }

  remark(text: string, link: Link): void {
    this.remarks.get(text)?.push(link) ?? this.remarks.set(text, [link]);
  }

  private glue(link: Link): void {
    const { mesh } = this;
    const { map } = link;
    const n = mesh.worldDimension;
    const stated = statedMotions(link.affine, n);
    let { pairs, unmatched } = this.walls.match(map);
    // Gmsh 2 lists only the nodes inside an entity, and leaves those on its rim to the links of lower dimension.
    if (this.rims.size > 0 && ![...map.keys()].some((vertex) => this.rims.has(vertex))) {
      for (const motion of [...stated, ...guessedMotions(mesh, map, pairs[0])]) {
        const more = this.withRim(map, motion);
        if (more.length > pairs.length) pairs = more;
      }
    }
    if (unmatched > 0) this.remark('has sides with no partner on the boundary, which stay apart', link);
    if (pairs.length === 0) return;
    const whole = new Map(pairs.flatMap(({ vertices: [own, images] }) => own.map((vertex, i) => [vertex, images[i]])));
    const fits = (motion: Float64Array): boolean => pairs.every((pair) => carries(mesh, motion, pair));
    const given = stated.find(fits);
    const motion = given ?? guessedMotions(mesh, whole, pairs[0]).find(fits);
    if (motion && (given || mesh.dimension > 1) && overlays(mesh, motion, pairs[0])) {
      this.remark('copies or mirrors the mesh rather than continuing it, so its sides stay apart', link);
      return;
    }
    if (!motion)
      this.remark('glues sides of different shapes or sizes, so the error estimate there is unreliable', link);
    else if (!given && mesh.dimension === n && n > 1 && mirrors(motion, n)) {
      this.remark("glues its sides with a twist; if none is meant, give 'Periodic' a 'Translate' or a 'Rotate'", link);
    }
    this.add(pairs, motion);
  }

  /** The walls that a motion pairs, among those whose vertices are in the map or on a rim. */
  private withRim(map: VertexMap, motion: Float64Array): WallPair[] {
    const { mesh } = this;
    const wider = new Map(map);
    for (const [vertex, copies] of this.rims) {
      const image = transform(motion, pointOf(mesh, vertex));
      const misses = copies.map((copy) => distance(pointOf(mesh, copy), image));
      const nearest = misses.reduce((best, miss, i) => (miss < misses[best] ? i : best), 0);
      // `carries` makes the close check, but a vertex that the motion takes off the mesh must not claim a wall.
      if (misses[nearest] <= 1e-2 * distance(pointOf(mesh, vertex), image) || copies.length === 1)
        wider.set(vertex, copies[nearest]);
    }
    return this.walls.match(wider).pairs.filter((pair) => carries(mesh, motion, pair));
  }

  private add(pairs: readonly WallPair[], motion: Float64Array | undefined): void {
    this.walls.take(pairs);
    for (const pair of pairs) this.pairs.push(pair);
    if (motion === undefined || this.motions?.length === MOST_TRANSFORMATIONS) this.motions = undefined;
    if (motion === undefined || this.motions === undefined) return;
    const ways = this.motions.flatMap((known) => [known, inverse(known, this.mesh.worldDimension)]);
    if (!ways.some((way) => pairs.every((pair) => carries(this.mesh, way, pair)))) this.motions.push(motion);
  }
}

/** Only tetrahedra that touch two glued walls can lack a labelling for bisection. */
function canBeBisected(mesh: Mesh): boolean {
  if (mesh.dimension < 3 || !touchesItself(mesh)) return true;
  try {
    new Forest(mesh);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A periodic mesh as it is, if it can be bisected; else with a few cells cut, or as a last resort unglued. */
export function madeRefinable(mesh: Mesh, links: readonly PeriodicLink[], warn: Warn): Mesh {
  if (mesh.gluing === undefined || canBeBisected(mesh)) return mesh;
  const split = splitSelfGluedEdges(mesh);
  if (split !== undefined && canBeBisected(split)) return split;
  const reason = 'the mesh is too coarse; make it so fine that no element reaches from one periodic side to the other';
  warn(ignored(reason, links[0].place));
  return mesh.with({ gluing: undefined });
}

/** The mesh with the walls glued that `$Periodic` links. Whatever cannot be glued gets a warning. */
export function gluePeriodic(
  mesh: Mesh,
  given: readonly PeriodicLink[],
  vertexOf: (tag: number) => number,
  warn: Warn,
): Mesh {
  const d = mesh.dimension;
  const links = given
    .map((link) => resolve(link, vertexOf))
    .filter(({ map, halved, nodes }) => map.size > 0 || halved || nodes.length === 0);
  if (links.length === 0) return mesh;
  if (!mesh.simplicial || d === 0) {
    warn(ignored('only meshes of edges, triangles or tetrahedra can be glued', links[0].place));
    return mesh;
  }
  const gluer = new Gluer(mesh, links);
  const { pairs, motions, remarks } = gluer;
  const glued = pairs.length > 0 ? mesh.with({ gluing: gluingOf(mesh, pairs, motions) }) : mesh;
  const classes = vertexClasses(glued);
  const remarked = new Set([...remarks.values()].flat());
  const unmet = links.filter(
    (link) =>
      !remarked.has(link) &&
      (link.halved ||
        [...link.map].some(([a, b]) => classes[a] !== classes[b]) ||
        (link.nodes.length === 0 && link.dimension >= d - 1 && pairs.length === 0)),
  );
  // A link brings those of its rim with it, which need no warning of their own.
  const highest = Math.max(-1, ...new Set([...unmet, ...remarked].map(({ dimension }) => dimension)));
  for (const link of unmet.filter(({ dimension }) => dimension === highest || dimension === d - 1)) {
    const reason = link.halved
      ? 'one of the two is not in the mesh'
      : link.dimension === d - 1
        ? 'they are not both on the boundary, node for node'
        : `a mesh of dimension ${d} is glued along ${ENTITY_NAMES[d - 1]}s only`;
    gluer.remark(`is not glued: ${reason}`, link);
  }
  for (const [text, [{ dimension, slave, master, place }, ...others]] of remarks) {
    const subject = `the periodic link of ${ENTITY_NAMES[dimension] ?? 'entity'} ${slave} to ${master}`;
    warn(withPlace(`${subject}${others.length > 0 ? `, like ${others.length} more,` : ''} ${text}`, place));
  }
  return glued;
}
