// The order and direction in which a .geo file lists a mesh's cells, faces and edges.
import { InputError } from '../../base/errors.js';
import { Entities, forEachSideIn, sameDirection } from '../../mesh/entities.js';
import type { Domain, Mesh, Part } from '../../mesh/mesh.js';
import { cellOrientations, MIRRORED } from '../../mesh/orientation.js';
import { entitiesOf } from '../../mesh/submesh.js';

/**
 * A mesh as a .geo file lists it. The order and direction of the rows fix the order of the values in every field, so
 * they are kept as read. Vertex numbers are the mesh's own.
 */
export class Listing {
  private readonly lists: (Entities | undefined)[] = [];

  constructor(
    readonly cells: Entities,
    /** The mesh's cell for each row of `cells`; undefined if they agree. */
    readonly cellOf: Int32Array | undefined,
    private readonly makeList: (dimension: number) => Entities,
    /** The file that this was read from. */
    readonly file?: string,
  ) {}

  /** All edges, faces or cells. Fields of degree 1 need none but the cells, so the others are made on demand. */
  list(dimension: number): Entities {
    if (dimension === this.cells.dimension) return this.cells;
    this.lists[dimension] ??= this.makeList(dimension);
    return this.lists[dimension];
  }

  /** The row of an edge or face of some cell. */
  rowOf(dimension: number, vertices: ArrayLike<number>, width = vertices.length): number {
    const row = this.list(dimension).find(vertices, width);
    if (row >= 0) return row;
    const [what, corners] = [dimension === 1 ? 'edge' : 'face', Array.from(vertices).slice(0, width).join(' ')];
    const reason = `an element has the ${what} ${corners}, but the list of ${what}s lacks it; it must hold inner ones too`;
    throw new InputError(reason, { file: this.file });
  }

  /** For each member of a part, its row in the list of its dimension; for a point, its vertex. */
  rowsOf(mesh: Mesh, part: Part): Int32Array {
    const { dimension, members } = part;
    if (dimension === mesh.dimension) {
      const rows = this.cellOf && inverse(this.cellOf);
      return rows ? members.map((cell) => rows[cell]) : members;
    }
    const entities = entitiesOf(mesh, part);
    return Int32Array.from({ length: entities.count }, (_, i) =>
      dimension === 0 ? entities.row(i)[0] : this.rowOf(dimension, entities.row(i)),
    );
  }
}

export function inverse(order: Int32Array): Int32Array {
  const result = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) result[order[i]] = i;
  return result;
}

function sortedByKind(entities: Entities): Entities {
  const order = entities.orderByKind();
  return order ? entities.select(order) : entities;
}

/** The list that Rheolef builds for a file without one: edges or faces as the cells first meet them. */
export function firstMet(cells: Entities, dimension: number): Entities {
  const list = new Entities(dimension);
  cells.forEachPart(dimension, (vertices, width) => {
    if (list.find(vertices, width) < 0) list.add(vertices, width);
  });
  return sortedByKind(list);
}

/** Per facet, the side of the mesh that it is the outward face of, then the inward one. Either stands in for the other. */
export function sidesFacing(mesh: Mesh, facets: Entities): Int32Array {
  const sides = new Int32Array(2 * facets.count).fill(-1);
  let orientations: Float64Array | undefined;
  forEachSideIn(mesh, facets, (facet, side, vertices) => {
    if (sides[2 * facet] < 0) {
      sides.fill(side, 2 * facet, 2 * facet + 2);
      return;
    }
    orientations ??= cellOrientations(mesh);
    const positive = orientations[Math.floor(side / mesh.sideStride)] > 0;
    const outward = mesh.dimension > 1 && sameDirection(facets.row(facet), vertices) === positive;
    sides[2 * facet + (outward ? 0 : 1)] = side;
  });
  return sides;
}

/**
 * Rheolef needs cells sorted by kind and positively oriented, and takes normals from the listed direction of boundary
 * sides. Sides as positive cells first meet them face outward.
 */
function freshListing(mesh: Mesh): Listing {
  let cells = Entities.ofCells(mesh);
  const orientations = cellOrientations(mesh);
  if (orientations.some((orientation) => orientation < 0)) {
    const { stride, vertices, count } = cells;
    const turned = vertices.slice(0, count * stride);
    for (let cell = 0; cell < count; cell++) {
      if (orientations[cell] >= 0) continue;
      const order = MIRRORED[cells.kind(cell)];
      for (let i = 0; i < order.length; i++) turned[cell * stride + i] = vertices[cell * stride + order[i]];
    }
    cells = new Entities(cells.dimension, stride, turned);
  }
  // A file lists no points: point i is node i.
  const { vertices } = cells;
  const cellOf =
    mesh.dimension === 0
      ? vertices.map((_, cell) => cell).sort((a, b) => vertices[a] - vertices[b])
      : cells.orderByKind();
  const sorted = cellOf ? cells.select(cellOf) : cells;
  return new Listing(sorted, cellOf, (dimension) => firstMet(sorted, dimension));
}

/** A domain's members, and the edges and faces that they use, keep the direction they have in the parent's lists. */
function domainListing(domain: Domain, parentVertices: Int32Array): Listing {
  const parent = listingOf(domain.mesh);
  const own = new Int32Array(domain.mesh.vertexCount);
  for (let i = 0; i < parentVertices.length; i++) own[parentVertices[i]] = i;
  const renumbered = ({ dimension, stride, vertices }: Entities) => {
    return new Entities(
      dimension,
      stride,
      vertices.map((vertex) => (vertex < 0 ? -1 : own[vertex])),
    );
  };
  const rows = parent.rowsOf(domain.mesh, domain);
  const points = domain.dimension === 0 && domain.mesh.dimension > 0;
  const members = points ? new Entities(0, 1, rows) : parent.list(domain.dimension).select(rows);
  return new Listing(renumbered(sortedByKind(members)), members.orderByKind(), (dimension) => {
    const used = new Set<number>();
    members.forEachPart(dimension, (vertices, width) => used.add(parent.rowOf(dimension, vertices, width)));
    return renumbered(parent.list(dimension).select(Int32Array.from(used).sort()));
  });
}

// This is no cache: a listing that was read cannot be worked out again, and it must follow its mesh through a user's
// program from `readMesh` to `writeField`. It is keyed by the blocks, which a renamed copy of a mesh shares.
const listings = new WeakMap<Mesh['blocks'], Listing>();

export function keepListing(mesh: Mesh, listing: Listing): void {
  listings.set(mesh.blocks, listing);
}

/** The listing that the mesh was read with, or else the one that it is written with. */
export function listingOf(mesh: Mesh): Listing {
  const { parent } = mesh;
  const listing =
    listings.get(mesh.blocks) ?? (parent ? domainListing(parent.domain, parent.vertices) : freshListing(mesh));
  keepListing(mesh, listing);
  return listing;
}
