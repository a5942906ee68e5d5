/**
 * Keys of a parameter file as typed values. A table of them is at once the documentation, the window's panel, and the
 * type of the settings that are read with it. Keys and their help stand in a file as `name: value`.
 */
import type { Coefficient, Purpose } from '../model/model.js';

export interface Choice<Name extends string = string> {
  /** ALBERTA's number for it. */
  readonly code?: number;
  readonly name: Name;
  readonly aliases?: readonly string[];
  readonly help: string;
}

/** What a class of problems may have or do, and a general key may need. `traitsOf` tells which a class has. */
export type Trait = 'stationary' | 'time' | 'nonlinear' | 'goal' | 'constraint';

interface Details {
  /** As it would be written in a file. Absent when `help` explains what happens without the key. */
  readonly default?: string;
  /** Inclusive bounds; `positive` also excludes 0. */
  readonly range?: readonly [least: number, most: number];
  readonly positive?: boolean;
  readonly aliases?: readonly string[];
  /** It belongs to the classes that have one of these. */
  readonly needs?: readonly Trait[];
  /** What `KEY[NAME]` may name. */
  readonly part?: 'region' | 'boundary' | 'either';
}

export interface Key<Value = unknown> extends Details {
  readonly name: string;
  readonly type: 'integer' | 'real' | 'boolean' | 'choice' | 'formula' | 'text' | 'names' | 'reals';
  readonly help: string;
  readonly choices?: readonly Choice[];
  /** For the type checker only. */
  readonly reads?: Value;
}

export interface FormulaDetails extends Omit<Details, 'range' | 'positive'> {
  /** It may hold the unknown, where its class allows that. */
  readonly nonlinear?: boolean;
  /** An entry of its vector may be the word `free`. */
  readonly mayBeFree?: boolean;
  /** What a constant value must be. */
  readonly valid?: { readonly when: (value: number) => boolean; readonly expected: string };
}

export interface FormulaKey extends Key<Coefficient>, FormulaDetails {
  readonly type: 'formula';
}

/** A formula that is data of the equation. */
export interface CoefficientKey extends FormulaKey {
  readonly purpose: Purpose;
  /** In the window: its caption, its symbol in LaTeX, and whether it is shown only on request. */
  readonly label: string;
  readonly symbol: string;
  readonly optional?: boolean;
}

export type KeyTable = Readonly<Record<string, Key>>;

/** The values of a table's keys, under the table's own names. */
export type Settings<Table extends KeyTable> = {
  readonly [Name in keyof Table]: Table[Name] extends Key<infer Value> ? Value : never;
};

/** A key without a default may have no value. */
type Defaulted<D, Value> = Key<D extends { readonly default: string } ? Value : Value | undefined>;

const plain =
  <Value>(type: Key['type']) =>
  <D extends Details>(name: string, help: string, details?: D): Defaulted<D, Value> => ({
    name,
    type,
    help,
    ...details,
  });

export const integer = plain<number>('integer');
export const real = plain<number>('real');
export const flag = plain<boolean>('boolean');
export const text = plain<string>('text');
export const names = plain<string[]>('names');
export const reals = plain<number[]>('reals');

export const choice = <const Name extends string, D extends Details>(
  name: string,
  help: string,
  choices: readonly Choice<Name>[],
  details?: D,
): Defaulted<D, Name> => ({ name, type: 'choice', help, choices, ...details });

/** Choices with ALBERTA's numbers, from `first` on. */
export const numbered = <const Name extends string>(
  first: number,
  rows: readonly (readonly [name: Name, help: string, ...aliases: string[]])[],
): Choice<Name>[] => rows.map(([name, help, ...aliases], i) => ({ code: first + i, name, aliases, help }));

export const formulaKey = (name: string, help: string, details: FormulaDetails = {}): FormulaKey => ({
  name,
  type: 'formula',
  help,
  ...details,
});

/** By default a factor in the equation, which may differ from region to region. */
export const coefficient = (
  name: string,
  help: string,
  details: FormulaDetails & Pick<CoefficientKey, 'label' | 'symbol' | 'optional'> & { readonly purpose?: Purpose },
): CoefficientKey => ({ name, type: 'formula', help, part: 'region', purpose: 'factor', ...details });

export const isFormulaKey = (key: Key): key is FormulaKey => key.type === 'formula';
export const isCoefficientKey = (key: Key): key is CoefficientKey => 'purpose' in key;
