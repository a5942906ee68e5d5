/** Decides, once, which condition holds on which sides, and why. The Model and the table that users see both come from this. */
import { InputError, type Place } from '../base/errors.js';
import { allSides } from '../fem/sides.js';
import { constantOf } from '../formula/evaluate.js';
import type { Domain, Mesh } from '../mesh/mesh.js';
import { OUTER } from '../model/model.js';
import { shareSides } from '../model/placement.js';
import { partOfLine } from './coefficients.js';
import { CONDITION_KEYS, CONDITIONS } from './keys/conditions.js';
import { missingPart, resolveList } from './part-names.js';
import type { FormulaLine, ProblemFile } from './problem-file.js';

/** The lines of a natural condition. Those that the file does not give are absent. */
export interface NaturalLines {
  readonly value?: FormulaLine;
  readonly robin?: FormulaLine;
}

/** A condition on a part, as far as earlier rules leave its sides free. It has both kinds where some components are free. */
export interface BoundaryRule {
  /** The part's place among those of the mesh, or `OUTER`. */
  readonly part: number;
  readonly fixed?: { readonly value?: FormulaLine };
  readonly natural?: NaturalLines;
  /** The line that asks for the condition; absent where a default does. */
  readonly place?: Place;
  /** It comes from a key with the part's name in brackets. */
  readonly named?: true;
}

export interface Boundaries {
  /** Earlier rules take a side first. */
  readonly rules: readonly BoundaryRule[];
  /** What each rule gets of the macro mesh. Some get nothing. */
  readonly domains: readonly Domain[];
  /** The parts that are Dirichlet ones unless they have keys of their own. */
  readonly listed: readonly number[];
}

/** Whether a Robin factor counts. The key's own default, -1, has no place in a file. */
export function isImposed(file: ProblemFile, { formula, place }: FormulaLine): boolean {
  const entries = constantOf(formula);
  if (entries?.length !== 1 || !(entries[0] <= 0)) return true;
  return entries[0] < 0 && place.file !== undefined && file.value(CONDITIONS.negativeRobin);
}

/** The parts that `dirichlet boundary` lists. */
function listedParts(file: ProblemFile, mesh: Mesh, names: readonly string[]): number[] {
  return resolveList(mesh, names).flatMap(({ name, part }) => {
    if (part !== undefined) return [part];
    const place = file.placeOf(CONDITIONS.list);
    if (Number.isNaN(Number(name))) throw new InputError(missingPart(mesh, name, 'boundary'), place);
    if (allSides(mesh, 'boundary').members.length > 0) file.warn(missingPart(mesh, name, 'boundary'), place);
    return [];
  });
}

/**
 * The Dirichlet boundary of a file with no such line. ALBERTA's type 1 holds where somebody chose that number. Gmsh
 * chose it for a curve that is in no group, and as a rule for a group that has a name.
 */
function defaultParts(file: ProblemFile, mesh: Mesh): number[] {
  const fixed = file.lines(CONDITIONS.dirichlet).flatMap(({ part }) => part ?? []);
  const glued = new Set(mesh.gluing?.sides);
  const first = mesh.parts.findIndex(
    ({ tag, dimension, ungrouped, members }) =>
      tag === 1 && dimension === mesh.dimension - 1 && !ungrouped && !members.some((side) => glued.has(side)),
  );
  if (fixed.length === 0) return [first < 0 ? OUTER : first];
  const byNumbers = first >= 0 && [mesh.parts[first].name, ...fixed].every((name) => /^-?\d+$/.test(name));
  return byNumbers ? [first] : [];
}

export function resolveBoundaries(file: ProblemFile, mesh: Mesh): Boundaries {
  /** Each key's lines by their parts, with undefined for the line without one. */
  const byPart = CONDITION_KEYS.map(
    (key) => new Map(file.lines(key).map((line) => [partOfLine(mesh, key, line), line])),
  );
  const [dirichlet, neumann, robin] = byPart;
  const naturalOn = (part?: number): NaturalLines => {
    const [value, factor] = [neumann, robin].map((lines) => lines.get(part) ?? lines.get(undefined));
    return { value, robin: factor };
  };
  const fixedOn = (part: number, value?: FormulaLine): Pick<BoundaryRule, 'fixed' | 'natural'> => {
    // The lines without a name are about sides, and so not about the free components of an edge or a point.
    const isSide = part === OUTER || mesh.parts[part].dimension === mesh.dimension - 1;
    const hasNatural = value?.components && (isSide || neumann.has(part) || robin.has(part));
    return { fixed: { value }, natural: hasNatural ? naturalOn(part) : undefined };
  };

  const named = byPart
    .flatMap((lines) => [...lines].flatMap(([part, line]) => (part === undefined ? [] : [{ part, line }])))
    .sort((a, b) => (b.line.place.line ?? 1e9) - (a.line.place.line ?? 1e9));
  const own = new Map<number, BoundaryRule>();
  for (const { part, line } of named) {
    const value = dirichlet.get(part);
    if (value && value !== line && !value.components) {
      const reason = `the boundary "${line.part}" has a "dirichlet value" too; it can have one kind of condition`;
      throw new InputError(reason, line.place);
    }
    const condition = value ? fixedOn(part, value) : { natural: naturalOn(part) };
    if (!own.has(part)) own.set(part, { part, ...condition, place: line.place, named: true });
  }

  const [names, place] = [file.value(CONDITIONS.list), file.placeOf(CONDITIONS.list)];
  const listed = names ? [...new Set(listedParts(file, mesh, names))] : defaultParts(file, mesh);
  const rest = naturalOn();
  const asked = listed.length === 0 && place ? place : [rest.value, rest.robin].find((line) => line?.place.file)?.place;
  const rules: BoundaryRule[] = [
    ...own.values(),
    ...listed.map((part) => ({ part, ...fixedOn(part, dirichlet.get(undefined)), place })),
    { part: OUTER, natural: rest, place: asked },
  ];
  const parts = rules.map(({ part }) => part);
  return { rules, listed, domains: shareSides(mesh, parts) };
}

/** The rules that get some of the mesh. */
export const rulesInForce = ({ rules, domains }: Boundaries): BoundaryRule[] =>
  rules.filter((_, index) => domains[index].members.length > 0);
