/** The sections of a .msh file that describe the model: its entities, and the periodic links between them. */
import { type Place, withPlace } from '../../base/errors.js';
import type { Scanner } from '../scanner.js';
import { type Numbers, readCount, TextNumbers } from './numbers.js';

/** A geometric entity and the physical groups that it belongs to. */
export interface Owner {
  readonly entity: number;
  readonly groups: readonly number[];
}

/** For each dimension, the entities by their tags. */
export type MshModel = readonly Map<number, Owner>[];

/** The mesh of the entity `slave` is a copy of that of `master`. */
export interface PeriodicLink {
  readonly dimension: number;
  readonly slave: number;
  readonly master: number;
  /** The 4 by 4 matrix that leads from the master to the slave, row by row; empty if the file has none. */
  readonly affine: readonly number[];
  /** The tags of the slave's nodes, each followed by its master's. */
  readonly nodes: readonly number[];
  readonly place: Place;
}

/** The warning that no link is honoured. */
export const ignored = (reason: string, place: Place): string =>
  withPlace(`$Periodic is ignored, so its sides stay apart: ${reason}`, place);

export const ENTITY_NAMES = ['point', 'curve', 'surface', 'volume'] as const;

/** Version 2 has this section only with Mesh.SaveTopology. It is then text, with no boxes and with the groups last. */
export function readEntities(scanner: Scanner, given: Numbers, layout: 'plain' | 'partitioned' | 'old'): MshModel {
  const reader = layout === 'old' ? new TextNumbers(scanner) : given;
  const partitioned = layout === 'partitioned';
  const tags = (what: string, each = 1) =>
    Array.from({ length: each * readCount(scanner, reader, what, 2) }, () => reader.int('a tag'));
  reader.begin();
  if (partitioned) {
    reader.size('the number of partitions');
    tags('ghost entities', 2);
  }
  const counts = ENTITY_NAMES.map(() => readCount(scanner, reader, 'entities', 4));
  return counts.map((count, dimension) => {
    const owners = new Map<number, Owner>();
    for (let i = 0; i < count; i++) {
      const tag = reader.int("an entity's tag");
      const [parentDimension, parent] = partitioned
        ? [reader.int('a dimension'), reader.int('a tag')]
        : [dimension, tag];
      if (partitioned) tags('partitions');
      if (layout !== 'old') {
        for (let c = 0; c < (dimension === 0 ? 3 : 6); c++) reader.real("a coordinate of an entity's box");
      } else if (dimension > 0) tags('bounding entities');
      // A negative physical tag only says that the group runs against the entity.
      const groups = [...new Set(tags('physical tags').map(Math.abs))];
      if (layout !== 'old' && dimension > 0) tags('bounding entities');
      // The cuts between partitions inherit the groups of what they cut, but are no part of the model.
      owners.set(tag, parentDimension === dimension ? { entity: parent, groups } : { entity: 0, groups: [] });
    }
    return owners;
  });
}

/** In version 2 the section is text even in a binary file, and a matrix follows the word `Affine`. */
export function readPeriodicLinks(scanner: Scanner, given: Numbers, modern: boolean): PeriodicLink[] {
  const reader = modern ? given : new TextNumbers(scanner);
  reader.begin();
  return Array.from({ length: readCount(scanner, reader, 'periodic links', 8) }, () => {
    const [dimension, slave, master] = ['a dimension', "an entity's tag", "an entity's tag"].map((what) =>
      reader.int(what),
    );
    const { place } = given;
    const entries = modern ? readCount(scanner, reader, 'entries of a matrix', 2) : scanner.accept('affine') ? 16 : 0;
    const affine = Array.from({ length: entries }, () => reader.real('an entry of a matrix'));
    const length = 2 * readCount(scanner, reader, 'pairs of nodes', 4);
    return {
      dimension,
      slave,
      master,
      affine,
      nodes: Array.from({ length }, () => reader.size("a node's tag")),
      place,
    };
  });
}
