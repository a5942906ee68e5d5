// Where arrows stand: on a regular lattice where the body is wide enough for one, and along its middle elsewhere.
import { CellFunction } from '../../mesh/cell-function.js';
import { locatorOf } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { MeshGeometry } from '../geometry/mesh-geometry.js';
import { CORNERS, splitCell } from '../geometry/simplices.js';
import { cornersOf, cross, dot, minus, perAxis, plus, scaledBy, vec3 } from '../geometry/vectors.js';
import type { Cut } from '../layers/cut.js';
import type { Vec3 } from '../options.js';

export interface Site {
  readonly cell: number;
  readonly reference: Vec3;
}

/** Lengths in steps of the lattice: a node's least distance from the body's box, the pieces that a thin part is
 * cut into, and the least distance between the arrows there. */
const INSET = 0.3;
const PIECE = 0.7;
const APART = 0.75;
/** Ends the cutting at a zoom so deep that rounding keeps pieces from getting shorter. */
const MOST_CUTS = 300_000;

/** Nodes `step` apart along two or three axes, up to `reach` steps from the origin. Each has a box round it. */
export class ArrowLattice {
  readonly origin: Vec3;

  /** It passes through `anchor`, so that arrows stay put when the picture is moved, and lies round `centre`. */
  constructor(
    anchor: Vec3,
    centre: Vec3,
    readonly axes: readonly Vec3[],
    readonly step: number,
    readonly reach: number,
  ) {
    const shift = (axis: Vec3): number => step * Math.round(dot(minus(centre, anchor), axis) / step);
    this.origin = axes.reduce((sum, axis) => plus(sum, axis, shift(axis)), anchor);
  }

  placeOf(point: Vec3): Vec3 {
    const { axes, step } = this;
    const offset = minus(point, this.origin);
    return [
      dot(offset, axes[0]) / step,
      dot(offset, axes[1]) / step,
      axes.length > 2 ? dot(offset, axes[2]) / step : 0,
    ];
  }

  pointAt(place: Vec3): Vec3 {
    return this.axes.reduce((sum, axis, c) => plus(sum, axis, place[c] * this.step), this.origin);
  }

  /** A number for the box that holds a place. */
  boxOf(place: Vec3): number {
    const side = 2 * this.reach + 3;
    return Math.round(place[0]) + side * (Math.round(place[1]) + side * Math.round(place[2]));
  }

  /** Visits the nodes whose boxes come within `margin` of the block round some places, until `visit` returns true. */
  some(places: readonly Vec3[], margin: number, visit: (node: Vec3) => unknown): boolean {
    const [first, last] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    for (let c = 0; c < this.axes.length; c++) {
      let low = Infinity;
      let high = -Infinity;
      for (const place of places) {
        if (place[c] < low) low = place[c];
        if (place[c] > high) high = place[c];
      }
      first[c] = Math.max(-this.reach, Math.round(low - margin));
      last[c] = Math.min(this.reach, Math.round(high + margin));
    }
    for (let i = first[0]; i <= last[0]; i++) {
      for (let j = first[1]; j <= last[1]; j++) {
        for (let k = first[2]; k <= last[2]; k++) if (visit([i, j, k]) === true) return true;
      }
    }
    return false;
  }
}

export const UNITS = [0, 1, 2].map((axis) => perAxis((c) => (c === axis ? 1 : 0)));

/** Places are of moderate size, so they need not pay for `norm`'s care. */
const distance = (a: Vec3, b: Vec3): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

const meanOf = (points: readonly Vec3[]): Vec3 =>
  scaledBy(
    points.reduce((sum, point) => plus(sum, point)),
    1 / points.length,
  );

const replaced = (points: readonly Vec3[], index: number, point: Vec3): Vec3[] =>
  points.map((old, i) => (i === index ? point : old));

function siteAt(mesh: Mesh, point: Vec3): Site | undefined {
  const locator = locatorOf(mesh);
  const cell = locator.find(...point);
  return cell < 0 ? undefined : { cell, reference: vec3(locator.reference) };
}

/** The nodes in the mesh that have a neighbour along each axis. Others hit a thin part by chance, often at its wall. */
function regularSites({ mesh, bounds }: MeshGeometry, lattice: ArrowLattice): (Site & { node: Vec3 })[] {
  const corners = cornersOf(bounds).map((corner) => lattice.placeOf(corner));
  const found = new Map<number, Site & { node: Vec3 }>();
  lattice.some(corners, -INSET - 0.5, (node) => {
    const site = siteAt(mesh, lattice.pointAt(node));
    if (site !== undefined) found.set(lattice.boxOf(node), { ...site, node });
  });
  const joined = (node: Vec3, axis: number): boolean =>
    [-1, 1].some((side) => found.has(lattice.boxOf(plus(node, UNITS[axis], side))));
  return [...found.values()].filter(({ node }) => lattice.axes.every((_, axis) => joined(node, axis)));
}

/** The part of the body in one box: its measure, its centre, and a point of it near that centre. */
interface Lump {
  weight: number;
  centre: Vec3;
  nearest: Site & { readonly place: Vec3 };
}

function measureOf(corners: readonly Vec3[]): number {
  if (corners.length === 2) return distance(corners[0], corners[1]);
  const area = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  return corners.length === 3 ? Math.sqrt(dot(area, area)) : Math.abs(dot(area, minus(corners[3], corners[0])));
}

/** What lies of the mesh, or of its cut, in the boxes that are not `served`. */
function lumpsOf(mesh: Mesh, lattice: ArrowLattice, served: ReadonlySet<number>, cut?: Cut): Lump[] {
  const map = CellFunction.geometry(mesh);
  const { base, offset } = map;
  const bulge = map.degree > 1 ? 0.25 : 0;
  const lumps = new Map<number, Lump>();
  const open = (node: Vec3): boolean => !served.has(lattice.boxOf(node));
  const placeOf = (reference: Vec3): Vec3 => {
    map.evaluate(reference[0], reference[1], reference[2]);
    return lattice.placeOf([base[0] + offset[0], base[1] + offset[1], base[2] + offset[2]]);
  };
  const gather = (cell: number, reference: Vec3, weight: number): void => {
    const place = placeOf(reference);
    if (!(weight > 0) || !lattice.some([place], 0, open)) return;
    const nearest = { cell, reference, place };
    const lump = lumps.get(lattice.boxOf(place)) ?? { weight: 0, centre: place, nearest };
    lumps.set(lattice.boxOf(place), lump);
    lump.weight += weight;
    lump.centre = plus(lump.centre, minus(place, lump.centre), weight / lump.weight);
    if (distance(place, lump.centre) < distance(lump.nearest.place, lump.centre)) lump.nearest = nearest;
  };
  let cuts = 0;
  const halve = (cell: number, corners: readonly Vec3[], places: readonly Vec3[]): void => {
    let from = 0;
    let to = 0;
    let longest = 0;
    for (let i = 1; i < places.length; i++) {
      for (let j = 0; j < i; j++) {
        const length = distance(places[i], places[j]);
        if (length > longest) [from, to, longest] = [i, j, length];
      }
    }
    if (!lattice.some(places, bulge * longest, open)) return;
    if (longest > PIECE && cuts++ < MOST_CUTS) {
      const middle = meanOf([corners[from], corners[to]]);
      const place = placeOf(middle);
      if (Math.max(distance(place, places[from]), distance(place, places[to])) < 0.95 * longest) {
        for (const end of [from, to]) halve(cell, replaced(corners, end, middle), replaced(places, end, place));
        return;
      }
    }
    gather(cell, meanOf(corners), measureOf(places));
  };
  for (const { cell, corners } of cut?.pieces ?? []) {
    map.load(cell);
    halve(cell, corners, corners.map(placeOf));
  }
  for (const [block, { kind }] of cut === undefined ? mesh.blocks.entries() : []) {
    const [first, end] = [mesh.blockStarts[block], mesh.blockStarts[block + 1]];
    const simplices = first < end ? splitCell(mesh.referenceCell(first), [...CORNERS[kind].keys()]) : [];
    for (let cell = first; cell < end; cell++) {
      map.load(cell);
      const places = CORNERS[kind].map(placeOf);
      if (bulge === 0 && !lattice.some(places, 0, open)) continue;
      for (const locals of simplices) {
        const corners = (points: readonly Vec3[]) => locals.map((local) => points[local]);
        halve(cell, corners(CORNERS[kind]), corners(places));
      }
    }
  }
  return [...lumps.values()];
}

/** Evenly spread points of a mesh or its cut. They depend on its shape alone, so arrows stay put as a series plays. */
export function arrowSites(geometry: MeshGeometry, lattice: ArrowLattice, cut?: Cut): Site[] {
  const { mesh } = geometry;
  const regular = mesh.dimension < mesh.worldDimension ? [] : regularSites(geometry, lattice);
  const served = new Set<number>();
  for (const { node } of regular) lattice.some([node], 1, (near) => served.add(lattice.boxOf(near)));
  const sites: Site[] = [...regular];
  const taken = new Map<number, Vec3>();
  for (const { centre, nearest } of lumpsOf(mesh, lattice, served, cut).sort((a, b) => b.weight - a.weight)) {
    const crowds = (node: Vec3): boolean => {
      const other = taken.get(lattice.boxOf(node));
      return other !== undefined && distance(other, centre) < APART;
    };
    if (lattice.some([centre], 1, crowds)) continue;
    taken.set(lattice.boxOf(centre), centre);
    sites.push(siteAt(mesh, lattice.pointAt(centre)) ?? nearest);
  }
  return sites;
}
