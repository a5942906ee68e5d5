/**
 * What a physics module is: one class of problems, with its keys, its equation as the window shows it, and a function from
 * the values of its keys to its terms. `core/problem` adds what all classes share (sources, conditions, exact solutions)
 * and so completes the Model. The window imports the modules too, so they know no meshes and no kernels.
 */
import type { Formula } from '../formula/tree.js';
import type { Equation } from '../model/model.js';
import { type CoefficientKey, isCoefficientKey, type Key, type KeyTable, type Settings, type Trait } from './key.js';

export interface UnknownKind {
  /** In formulas and results. The first unknown is `u`, and the keys on conditions are about it. */
  readonly name: string;
  /** The title of its picture. */
  readonly label: string;
  /** A vector in space, with how it is drawn. Without this, `u` is a scalar or has as many components as its data. */
  readonly vector?: 'arrows' | 'deformation';
  /** How far its degree is below `polynomial degree`. */
  readonly degreeBelow?: number;
  /** Without a source key, its source is 0 and is never derived. */
  readonly source?: CoefficientKey;
  readonly exact?: CoefficientKey;
  readonly initial?: CoefficientKey;
}

/** An equation less its source key: mass du/dt - div(flux) + rest = source + load. What is absent is 0. */
export type Terms = Partial<Omit<Equation, 'source'>> & { readonly load?: Formula };

/** What the terms may depend on besides the keys. */
export interface Circumstances {
  /** Of the space around the mesh. */
  readonly dimension: number;
  /** Of `u`. */
  readonly shape: readonly number[];
  /** Whether some side leaves a component of `u` free. */
  readonly hasNaturalSides: boolean;
  warn(message: string): void;
}

/** What the window knows of a problem's data while it is being typed. */
export interface Typed {
  /** Whether the key is given with another value than its default. */
  has(key: Key): boolean;
  /** The key's value as LaTeX if its text matches `short`, and else `symbol`. */
  spelled(key: Key, symbol: string, short: RegExp): string;
  /** The right-hand side as LaTeX. */
  readonly source: string;
  /** The mesh is a curve or a surface. */
  readonly surface: boolean;
}

export interface Physics<Name extends string = string, Keys extends KeyTable = KeyTable> {
  /** The value of the key `problem`. */
  readonly name: Name;
  readonly aliases?: readonly string[];
  /** In the window's list of classes. */
  readonly label: string;
  /** The equation in plain text. */
  readonly help: string;
  readonly unknowns: readonly UnknownKind[];
  readonly keys: Keys;
  readonly inTime?: boolean;
  /** Its data may hold the unknown. */
  readonly nonlinear?: boolean;
  /** The name of its pair of elements, where it needs one. */
  readonly elements?: string;
  readonly leastDimension?: number;
  /** The exact solution of a file that has no data at all. */
  readonly defaultSolution?: Formula;
  /** A source that has something to show, for a problem that the window turns into this class. 1 by default. */
  firstSource?(dimension: number): string;
  latex(typed: Typed): string;
  /** The terms of each unknown's equation, by its name. */
  equations(settings: Settings<Keys>, circumstances: Circumstances): Readonly<Record<string, Terms>>;
}

/** Gives `equations` the types of the module's own keys. */
export const definePhysics = <const Name extends string, Keys extends KeyTable>(
  physics: Physics<Name, Keys>,
): Physics<Name, Keys> => physics;

export const hasVector = ({ unknowns }: Physics): boolean => unknowns[0].vector !== undefined;

/** Every unknown needs a degree of at least 1. */
export const leastDegree = ({ unknowns }: Physics): number =>
  1 + Math.max(...unknowns.map(({ degreeBelow = 0 }) => degreeBelow));

export function traitsOf(physics: Physics): Trait[] {
  const { inTime, nonlinear, unknowns } = physics;
  const traits: Record<Trait, unknown> = {
    stationary: !inTime,
    time: inTime,
    nonlinear,
    goal: !inTime && unknowns.length === 1 && !hasVector(physics),
    constraint: unknowns.length > 1,
  };
  return (Object.keys(traits) as Trait[]).filter((trait) => traits[trait]);
}

/** The keys that give one kind of data for the unknowns. */
export const keysOfUnknowns = ({ unknowns }: Physics, which: 'exact' | 'source' | 'initial'): CoefficientKey[] =>
  unknowns.flatMap((unknown) => unknown[which] ?? []);

/** A module's own keys, with those of its unknowns. */
export const keysOf = (physics: Physics): Key[] => [
  ...keysOfUnknowns(physics, 'exact'),
  ...keysOfUnknowns(physics, 'source'),
  ...Object.values(physics.keys),
  ...keysOfUnknowns(physics, 'initial'),
];

export const coefficientKeysOf = (physics: Physics): CoefficientKey[] => keysOf(physics).filter(isCoefficientKey);
