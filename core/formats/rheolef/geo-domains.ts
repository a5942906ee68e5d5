// Reads the named domains of a .geo file.
import { InputError, type Warn } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { Entities } from '../../mesh/entities.js';
import type { Mesh, Part } from '../../mesh/mesh.js';
import type { Scanner } from '../scanner.js';
import { quote } from '../text.js';
import { readRows } from './geo-rows.js';
import { type Listing, listingOf, sidesFacing } from './listing.js';

interface Members {
  /** Vertices for points, else rows in the list of that dimension. */
  readonly rows: Int32Array;
  readonly reversed: Uint8Array;
}

interface ListedDomain extends Members {
  readonly name: string;
  readonly line: number;
  readonly dimension: number;
}

function readIndices(scanner: Scanner, count: number, listSize: number): Members {
  const members = { rows: new Int32Array(count), reversed: new Uint8Array(count) };
  for (let i = 0; i < count; i++) {
    // The sign is read from the text because -0 is a reversed member.
    if (scanner.peek() === 45) {
      members.reversed[i] = 1;
      scanner.at++;
    }
    members.rows[i] = scanner.integer("the index of a domain's member", 0, listSize - 1);
  }
  return members;
}

/** At this many domains, those that follow are counted before any more is kept. */
const MANY = 10_000;

function refuseTooMany(scanner: Scanner, earlier: number): void {
  const { at, line } = scanner;
  for (let count = earlier; scanner.seek('domain'); scanner.word("the domain's name")) {
    if (++count <= LIMITS.domains) continue;
    throw new InputError(`the mesh has more domains than the limit of ${LIMITS.domains}`, scanner.place);
  }
  Object.assign(scanner, { at, line });
}

/** Reads the domains that end a .geo file. `vertexOf` gives the mesh's vertex for each node of the file, or -1. */
export function readDomains(scanner: Scanner, mesh: Mesh, vertexOf: Int32Array | undefined, warn?: Warn): Part[] {
  const listing = listingOf(mesh);
  const nodeCount = vertexOf?.length ?? mesh.vertexCount;
  const readEntities = (dimension: number, count: number): Members => {
    const { entities, lines } = readRows(scanner, dimension, count, 2 ** dimension, nodeCount);
    const rows = Int32Array.from({ length: count }, (_, i) => {
      const vertices = entities.row(i).map((node) => vertexOf?.[node] ?? node);
      const row =
        dimension === 0 || vertices.includes(-1) ? Math.min(...vertices) : listing.list(dimension).find(vertices);
      if (row >= 0) return row;
      const reason = `no element has the ${entities.kind(i)} ${entities.row(i).join(' ')} of this domain`;
      throw new InputError(reason, { file: scanner.file, line: lines[i] });
    });
    return { rows, reversed: new Uint8Array(count) };
  };
  const domains: ListedDomain[] = [];
  for (;;) {
    if (/^([tqeTPH]|-?\d+)$/.test(scanner.peekWord())) {
      scanner.fail("'domain' or the end of the file (there are more rows than were counted)");
    }
    if (!scanner.seek('domain')) break;
    let name = scanner.word("the domain's name");
    while (scanner.lineContinues() && !/^[12]$/.test(scanner.peekWord())) name += ` ${scanner.word('a name')}`;
    const { line } = scanner;
    const version = scanner.integer("the domain's format version", 1, 2);
    const dimension = scanner.integer("the domain's dimension", 0, mesh.dimension);
    const count = scanner.count('members', 2, LIMITS.cells);
    const indexed = version === 2 && (dimension > 0 || !vertexOf);
    const listSize = () => (dimension === 0 ? mesh.vertexCount : listing.list(dimension).count);
    const members = indexed ? readIndices(scanner, count, listSize()) : readEntities(dimension, count);
    if (domains.length === MANY) refuseTooMany(scanner, MANY + 1);
    domains.push({ name, line, dimension, ...members });
  }
  const names = new Set<string>();
  for (const { name, line } of domains) {
    if (names.has(name)) warn?.(`${scanner.file}:${line}: there is an earlier domain named ${quote(name)}`);
    names.add(name);
  }
  return toParts(domains, mesh, listing);
}

function toParts(domains: readonly ListedDomain[], mesh: Mesh, listing: Listing): Part[] {
  const rowsOf = domains.map(({ dimension, rows }) => {
    return dimension === 0 ? new Entities(0, 1, rows) : listing.list(dimension).select(rows);
  });
  // One sweep over the mesh finds the sides of all domains.
  const facets = new Entities(Math.max(0, mesh.dimension - 1));
  for (const members of rowsOf.filter(({ dimension }) => dimension === mesh.dimension - 1)) {
    for (let i = 0; i < members.count; i++) if (facets.find(members.row(i)) < 0) facets.add(members.row(i));
  }
  const sides = facets.count > 0 ? sidesFacing(mesh, facets) : new Int32Array();
  return domains.map(({ name, line, dimension, rows, reversed }, d) => {
    const entities = rowsOf[d];
    const order = entities.orderByKind() ?? rows.map((_, i) => i);
    if (dimension === mesh.dimension) {
      return { name, dimension, members: order.map((i) => listing.cellOf?.[rows[i]] ?? rows[i]) };
    }
    if (dimension < mesh.dimension - 1) return { name, dimension, members: entities.vertices };
    const members = order.map((i) => {
      const side = sides[2 * facets.find(entities.row(i)) + reversed[i]];
      if (side >= 0) return side;
      const reason = `the domain ${quote(name)} has the member ${entities.row(i).join(' ')}, which is no side of an element`;
      throw new InputError(reason, { file: listing.file, line });
    });
    return { name, dimension, members };
  });
}
