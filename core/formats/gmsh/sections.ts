// Parses the sections of a Gmsh file, without yet making a mesh of them.
import { InputError, type Warn } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS } from '../../element/cells.js';
import { CutOffError, Scanner } from '../scanner.js';
import { quote } from '../text.js';
import { ignored, type MshModel, type Owner, type PeriodicLink, readEntities, readPeriodicLinks } from './msh-model.js';
import { BinaryNumbers, type Numbers, quotedLine, readCount, TextNumbers } from './numbers.js';
import { type MshShape, shapeOf, whyUnsupported } from './shapes.js';
import { indexTags } from './tags.js';
import { type MshView, readScheme, readView, type Scheme } from './views.js';

const DOLLAR = 36;

/** All elements of one type. */
export interface ElementList {
  readonly shape: MshShape;
  /** Positions in the table of nodes, in Gmsh's order, with room to spare at the end. */
  nodes: Int32Array;
  readonly tags: number[];
  readonly lines: number[];
  readonly owners: Owner[];
}

/** The sections of a Gmsh file of version 2 or 4.1, as they stand. */
export class MshSections {
  /** Three coordinates per node. */
  points = new Float64Array();
  nodeOf = (_tag: number) => -1;
  readonly elements = new Map<number, ElementList>();
  /** By `${dimension} ${tag}`. */
  readonly groupNames = new Map<string, string>();
  /** By name, the time steps in the order in which they ended. */
  readonly views = new Map<string, MshView[]>();
  readonly schemes = new Map<string, Scheme>();
  readonly links: PeriodicLink[] = [];
  /** Absent if the file does not list it, as is usual in version 2. */
  model: MshModel | undefined;
  private partitions: MshModel | undefined;
  private readonly scanner: Scanner;
  private readonly reader: Numbers;
  private readonly modern: boolean;

  constructor(bytes: Uint8Array, file: string, wantViews: boolean, warn: Warn) {
    const scanner = new Scanner(bytes, file);
    const advice = "save it again with 'gmsh FILE -save -format msh41 -o NEW.msh'";
    const opening = scanner.seek('$meshformat', '$nod');
    if (opening === undefined) throw new InputError('expected a Gmsh mesh, found no $MeshFormat', { file });
    const version = opening === '$nod' ? 1 : scanner.real('a format version');
    if (Math.floor(version) !== 2 && version !== 4.1) {
      throw new InputError(`version ${version} of the Gmsh format is not supported; ${advice}`, scanner.place);
    }
    const binary = scanner.integer('0 for text or 1 for binary', 0, 1) === 1;
    const sizeBytes = scanner.integer('a data size', 4, 8);
    this.scanner = scanner;
    this.modern = version > 4;
    this.reader = binary ? new BinaryNumbers(scanner, this.modern && sizeBytes > 4 ? 8 : 4) : new TextNumbers(scanner);
    try {
      scanner.expect('$EndMeshFormat');
      for (let first = scanner.peek(); first >= 0; first = scanner.peek()) {
        if (first === DOLLAR) this.readSection(wantViews, warn);
        else scanner.skipLine();
      }
    } catch (error) {
      throw binary && error instanceof InputError ? new InputError(error.reason, { file }) : error;
    }
  }

  /** Whether any element is in a physical group. */
  get grouped(): boolean {
    return [...this.elements.values()].some(({ owners }) => owners.some(({ groups }) => groups.length > 0));
  }

  private readSection(wantViews: boolean, warn: Warn): void {
    const { scanner, reader, modern } = this;
    const word = scanner.word('a section');
    const section = word.toLowerCase().slice(1);
    if (section === 'physicalnames') this.readNames();
    else if (section === 'entities') this.model = readEntities(scanner, reader, modern ? 'plain' : 'old');
    else if (section === 'partitionedentities') this.partitions = readEntities(scanner, reader, 'partitioned');
    else if (section === 'nodes' || section === 'parametricnodes') this.readNodes(section !== 'nodes');
    else if (section === 'elements') modern ? this.readElementBlocks() : this.readElementRows();
    else if (wantViews && /^(node|element|elementnode)data$/.test(section))
      readView(scanner, reader, section, this.views);
    else if (wantViews && section === 'interpolationscheme') this.schemes.set(...readScheme(scanner));
    else {
      if (section === 'periodic') this.readLinks(warn);
      const { place } = scanner;
      if (scanner.seek(`$end${section}`)) return;
      throw new CutOffError(`the section ${quote(word)} has no end`, place);
    }
    scanner.expect(`$End${word.slice(1)}`);
  }

  /** The mesh is of use without its links, so a section that cannot be read is no reason to refuse it. */
  private readLinks(warn: Warn): void {
    const { scanner, reader } = this;
    const { at, line } = scanner;
    try {
      const links = readPeriodicLinks(scanner, reader, this.modern);
      if (scanner.peekWord().toLowerCase() !== '$endperiodic') scanner.fail("'$EndPeriodic'");
      for (const link of links) this.links.push(link);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(ignored(error.reason, reader.place));
      Object.assign(scanner, { at, line });
    }
  }

  private ownerOf(dimension: number, entity: number): Owner {
    return this.partitions?.[dimension]?.get(entity) ?? this.model?.[dimension]?.get(entity) ?? { entity, groups: [] };
  }

  private readNames(): void {
    const { scanner } = this;
    for (let left = scanner.count('names', 4, LIMITS.domains); left > 0; left--) {
      const key = `${scanner.integer('a dimension', 0, 3)} ${Math.abs(scanner.integer('a physical tag', -(2 ** 31)))}`;
      this.groupNames.set(key, quotedLine(scanner));
    }
  }

  private count(what: string, bytesEach: number): number {
    return readCount(this.scanner, this.reader, what, bytesEach);
  }

  private readNodes(parametricRows: boolean): void {
    const { reader, scanner, modern } = this;
    if (modern) reader.begin();
    const blocks = modern ? this.count('blocks', 8) : 1;
    const announced = modern ? reader.size('the number of nodes') : scanner.integer('the number of nodes');
    const tags = new Float64Array(scanner.checkCount(announced, 'nodes', 8, LIMITS.cells));
    const points = new Float64Array(3 * tags.length);
    const readPoint = (node: number) => {
      for (let c = 0; c < 3; c++) {
        points[3 * node + c] = reader.real('a coordinate');
        if (!Number.isFinite(points[3 * node + c])) this.refuse(`a coordinate of node ${tags[node]} is not finite`);
      }
    };
    const skipParameters = (count: number) => {
      for (let c = 0; c < count; c++) reader.real('a parametric coordinate');
    };
    if (modern) for (const what of ['the least tag', 'the greatest tag']) reader.size(what);
    else reader.begin();
    let node = 0;
    for (; !modern && node < tags.length; node++) {
      tags[node] = reader.size("a node's tag");
      readPoint(node);
      if (parametricRows) skipParameters([reader.int('a dimension'), reader.int("an entity's tag")][0] % 3);
    }
    for (let block = 0; modern && block < blocks; block++) {
      const [dimension, , parametric] = ['a dimension', "an entity's tag", '0 or 1'].map((what) => reader.int(what));
      const end = node + this.count('nodes', 8);
      if (end > tags.length) this.refuse(`there are more nodes than the ${tags.length} that are announced`);
      for (let i = node; i < end; i++) tags[i] = reader.size("a node's tag");
      for (; node < end; node++) {
        readPoint(node);
        skipParameters(parametric ? Math.min(dimension, 3) : 0);
      }
    }
    this.points = points.subarray(0, 3 * node);
    this.nodeOf = indexTags(tags.subarray(0, node));
    this.elements.clear();
    for (let i = 0; i < node; i++) {
      if (this.nodeOf(tags[i]) !== i) this.refuse(`two nodes of the section that ends here have the tag ${tags[i]}`);
    }
  }

  private listOf(type: number): ElementList {
    const known = this.elements.get(type);
    if (known) return known;
    const list = {
      shape: shapeOf(type) ?? this.refuse(whyUnsupported(type)),
      nodes: new Int32Array(),
      tags: [],
      lines: [],
      owners: [],
    };
    this.elements.set(type, list);
    return list;
  }

  private readElement(list: ElementList, tag: number, owner: Owner): void {
    const { reader } = this;
    const { length } = list.shape.nodes;
    const first = list.tags.length * length;
    if (first === list.nodes.length) {
      const larger = new Int32Array(2 * first + length);
      larger.set(list.nodes);
      list.nodes = larger;
    }
    list.tags.push(tag);
    list.lines.push(reader.line);
    list.owners.push(owner);
    for (let i = 0; i < length; i++) {
      const nodeTag = reader.size("a node's tag");
      const node = this.nodeOf(nodeTag);
      if (node < 0) this.refuse(`element ${tag} names the node ${nodeTag}, which $Nodes does not list`);
      list.nodes[first + i] = node;
    }
  }

  private readElementBlocks(): void {
    const { reader, scanner } = this;
    reader.begin();
    const blocks = this.count('blocks', 8);
    scanner.checkCount(reader.size('the number of elements'), 'elements', 4, LIMITS.cells);
    for (const what of ['the least tag', 'the greatest tag']) reader.size(what);
    for (let block = 0; block < blocks; block++) {
      const [dimension, entity, type] = ['a dimension', "an entity's tag", 'an element type'].map((what) =>
        reader.int(what),
      );
      const owner = this.ownerOf(dimension, entity);
      const list = this.listOf(type);
      for (let left = this.count('elements', 4); left > 0; left--)
        this.readElement(list, reader.size("an element's tag"), owner);
    }
  }

  private readElementRows(): void {
    const { reader, scanner } = this;
    let left = scanner.count('elements', 8, LIMITS.cells);
    let owner: Owner = { entity: 0, groups: [] };
    // Text gives the type and the number of tags in each row; binary gives them once for a run of rows.
    let [type, run, tagCount] = [0, 0, 0];
    reader.begin();
    for (; left > 0; left--, run--) {
      while (reader.binary && run <= 0)
        [type, run, tagCount] = ['a type', 'a count', 'a count'].map((what) => reader.int(what));
      const tag = reader.size("an element's tag");
      if (!reader.binary) [type, tagCount] = [reader.int('an element type'), reader.size('the number of tags')];
      const group = tagCount > 0 ? Math.abs(reader.int('a physical tag')) : 0;
      const entity = tagCount > 1 ? reader.int("an entity's tag") : 0;
      for (let i = 2; i < tagCount; i++) reader.int("a partition's tag");
      if (entity !== owner.entity || group !== (owner.groups[0] ?? 0)) owner = { entity, groups: group ? [group] : [] };
      const list = this.listOf(type);
      // With -save_all every row has the group 0, and only the model, if it is listed, knows better.
      const listed = group === 0 && this.model !== undefined;
      this.readElement(list, tag, listed ? this.ownerOf(CELLS[list.shape.kind].dimension, entity) : owner);
    }
  }

  private refuse(reason: string): never {
    throw new InputError(reason, this.reader.place);
  }
}
