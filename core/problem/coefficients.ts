/** From the lines of formula keys to the coefficients of a Model, with the checks that need no more than one line. */
import { InputError } from '../base/errors.js';
import { faultIn, usesName } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import { constantValue } from '../model/coefficient.js';
import type { Coefficient, PartValue, Purpose } from '../model/model.js';
import { type FormulaKey, isCoefficientKey, isFormulaKey, type KeyTable, type Settings } from '../physics/key.js';
import { KEYS_BY_CLASS } from './keys/catalogue.js';
import { findPart, missingPart } from './part-names.js';
import type { FormulaLine, ProblemFile } from './problem-file.js';

/** The part that a line names, which must be on the mesh. */
export function partOfLine(
  mesh: Mesh,
  { part: kind = 'region' }: FormulaKey,
  { part, place }: FormulaLine,
): number | undefined {
  const index = part === undefined ? undefined : findPart(mesh, part, kind);
  if (part !== undefined && index === undefined)
    throw new InputError(missingPart(mesh, part, kind), { file: place.file, line: place.line });
  return index;
}

export const valuesOf = (file: ProblemFile, key: FormulaKey, mesh: Mesh): PartValue[] =>
  file.lines(key).map((line) => ({ part: partOfLine(mesh, key, line), formula: line.formula, place: line.place }));

export function coefficientOf(
  file: ProblemFile,
  key: FormulaKey & { readonly purpose: Purpose },
  mesh: Mesh,
): Coefficient {
  const { name, purpose, part } = key;
  return { name, purpose, on: part === 'boundary' ? part : 'region', values: valuesOf(file, key, mesh) };
}

/** What a physics module gets for its own keys. */
export function settingsOf(file: ProblemFile, table: KeyTable, mesh: Mesh): Settings<KeyTable> {
  const read = Object.entries(table).map(([name, key]) => [
    name,
    isCoefficientKey(key) ? coefficientOf(file, key, mesh) : file.value(key),
  ]);
  return Object.fromEntries(read);
}

export function checkFormulaLines(file: ProblemFile): void {
  const { physics } = file;
  for (const key of KEYS_BY_CLASS.get(physics.name)?.values() ?? []) {
    if (!isFormulaKey(key)) continue;
    // A goal is a function of the solution in any class.
    const mayHoldUnknown = key.part === 'either' || (key.nonlinear && physics.nonlinear);
    for (const { formula, place } of file.lines(key)) {
      if (!mayHoldUnknown && usesName(formula, 'u')) throw faultIn(formula, `"${key.name}" cannot depend on u here`);
      if (!physics.inTime && usesName(formula, 't')) file.warn('t is 0 in a stationary problem', place);
      const value = key.valid ? constantValue(formula) : Number.NaN;
      if (key.valid && !Number.isNaN(value) && !key.valid.when(value))
        throw new InputError(`found ${value} for "${key.name}"; expected ${key.valid.expected}`, place);
    }
  }
}
