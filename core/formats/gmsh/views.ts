/** The sections of a .msh file that hold values. */
import { InputError, type Place } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Scanner } from '../scanner.js';
import { type Numbers, quotedLine } from './numbers.js';

/** A NodeData, ElementData or ElementNodeData section. */
export interface MshView {
  readonly section: string;
  readonly name: string;
  /** The name of its interpolation scheme. */
  readonly scheme: string | undefined;
  readonly step: number;
  readonly place: Place;
  readonly width: number;
  readonly tags: number[];
  /** Where the values of each row start, and at the end their number. */
  readonly starts: number[];
  readonly values: number[];
}

/** Basis function i is the sum over j of `coefficients[i][j]` times the monomial with `exponents[j]`. */
export interface Basis {
  readonly coefficients: readonly (readonly number[])[];
  readonly exponents: readonly (readonly number[])[];
}

/** The basis on each kind of element, by Gmsh's number for that kind. */
export type Scheme = ReadonlyMap<number, Basis>;

/** The sections of one view and one time step, such as its partitions, become one view. */
export function readView(scanner: Scanner, reader: Numbers, section: string, views: Map<string, MshView[]>): void {
  const { place } = reader;
  const several = <T>(what: string, read: () => T) => Array.from({ length: scanner.count(what, 2, 100) }, read);
  const [name = 'view', scheme] = several('text tags', () => quotedLine(scanner));
  several('real tags', () => scanner.real('a time'));
  const [step = 0, width = 0, rows = 0] = several('integer tags', () => scanner.integer('an integer tag'));
  if (width < 1 || width > 100) throw new InputError(`expected from 1 to 100 components, found ${width}`, reader.place);
  const steps = views.get(name) ?? [];
  const earlier = steps.findIndex((view) => view.step === step && view.section === section && view.width === width);
  const [view]: MshView[] =
    earlier < 0
      ? [{ section, name, scheme, step, place, width, tags: [], starts: [0], values: [] }]
      : steps.splice(earlier, 1);
  steps.push(view);
  views.set(name, steps);
  reader.begin();
  for (let left = scanner.checkCount(rows, 'rows', 4, LIMITS.dofs); left > 0; left--) {
    view.tags.push(reader.int('a tag'));
    const count = section === 'elementnodedata' ? reader.int('a number of nodes') : 1;
    for (let i = count * width; i > 0; i--) view.values.push(reader.real('a value'));
    view.starts.push(view.values.length);
  }
}

/** This section is text even in a binary file. Two more matrices would describe the geometry, which the mesh has. */
export function readScheme(scanner: Scanner): [string, Scheme] {
  const name = quotedLine(scanner);
  const matrix = (): number[][] => {
    const rows = scanner.count('rows', 2, LIMITS.dofs);
    const columns = scanner.count('columns', 2 * Math.max(1, rows), LIMITS.dofs);
    return Array.from({ length: rows }, () => Array.from({ length: columns }, () => scanner.real('an entry')));
  };
  const scheme = new Map<number, Basis>();
  for (let left = scanner.count('kinds of element', 4, 100); left > 0; left--) {
    const family = scanner.integer('a kind of element');
    const [coefficients, exponents] = Array.from({ length: scanner.integer('a number of matrices', 2, 4) }, matrix);
    scheme.set(family, { coefficients, exponents });
  }
  return [name, scheme];
}
