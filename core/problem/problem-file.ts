/** The lines of a parameter file, all of them checked, as typed values of their keys. */
import { InputError, type Place, type Warn, withPlace } from '../base/errors.js';
import { didYouMean } from '../base/nearest.js';
import type { Parameter } from '../formats/dat.js';
import { splitKey } from '../formats/dat-key.js';
import { quote } from '../formats/text.js';
import { constant, type Formula, nodesOf } from '../formula/tree.js';
import { defaultPhysics, type ProblemKind, physicsNamed } from '../physics/classes.js';
import { type FormulaKey, isFormulaKey, type Key, type KeyTable, type Settings } from '../physics/key.js';
import type { Physics } from '../physics/physics.js';
import { Definitions, isFree } from './definitions.js';
import { CLASS } from './keys/body.js';
import { KEYS } from './keys/catalogue.js';
import { belongsTo, findKey, isDefinable } from './keys/spelling.js';
import { SIGNS_OF_TIME } from './keys/time.js';
import { placeOfValue, readValue } from './read-value.js';

/** A formula for the whole mesh, or with `part` for the region or boundary of that name. */
export interface FormulaLine {
  readonly part?: string;
  /** With 0 for each entry that is `free`. */
  readonly formula: Formula;
  /** Where some entries are `free`: which are not. */
  readonly components?: readonly boolean[];
  /** As it was written. */
  readonly text: string;
  readonly place: Place;
}

/** The values of a table's keys, less its formulas: those may have several lines. */
type PlainSettings<Table extends KeyTable> = Settings<{
  [Name in keyof Table as Table[Name] extends FormulaKey ? never : Name]: Table[Name];
}>;

function withFreeEntries(key: FormulaKey, given: Formula): Pick<FormulaLine, 'formula' | 'components'> {
  const entries = key.mayBeFree && given.type === 'list' && given.args.some(isFree) ? given.args : undefined;
  const formula = entries ? { ...given, args: entries.map((entry) => (isFree(entry) ? constant(0) : entry)) } : given;
  const stray = nodesOf(formula).find(isFree);
  if (stray)
    throw new InputError(
      'a component can be free only as a whole entry of a "dirichlet value", as in [0, free]',
      stray.place,
    );
  if (entries?.every(isFree))
    throw new InputError('every component is free; for a natural boundary, give a "neumann value"', given.place);
  return { formula, components: entries?.map((entry) => !isFree(entry)) };
}

export class ProblemFile {
  readonly physics: Physics<ProblemKind>;
  /** By the key's own name, then by the name in brackets or '' for none. */
  private readonly given = new Map<string, Map<string, Parameter>>();
  private readonly definitions: Definitions;
  private readonly formulaLines = new Map<string, readonly FormulaLine[]>();

  constructor(
    parameters: readonly Parameter[],
    private readonly report: Warn,
    /** Checks no value until it is asked for, and lets 1 stand in for a faulty formula. */
    private readonly lenient = false,
  ) {
    const definitions = new Map<string, Parameter>();
    for (const parameter of parameters) this.enter(parameter, definitions);
    this.definitions = new Definitions(definitions);
    this.physics = this.has(CLASS) ? physicsNamed(this.value(CLASS)) : defaultPhysics(SIGNS_OF_TIME.some(this.has));
    if (!lenient) this.checkAll();
  }

  private enter(parameter: Parameter, definitions: Map<string, Parameter>): void {
    const { key: spelling, value, place } = parameter;
    const store = (into: Map<string, Parameter>, name: string): void => {
      const earlier = into.get(name);
      // A line replaces those of included files, and --set those of the file, on purpose.
      if (earlier && value !== '' && earlier.value !== value && earlier.place.file === place.file && place.line)
        this.warnAt(earlier.place, `${quote(earlier.key)} has no effect, as line ${place.line} gives it again`);
      into.delete(name);
      if (value !== '') into.set(name, parameter);
    };
    const { stem, defines, part } = splitKey(spelling);
    if (defines !== undefined) {
      store(definitions, defines);
      if (isDefinable(defines)) return;
      throw new InputError(`${quote(defines)} cannot be defined: expected a name that formulas do not use already`, {
        ...place,
        column: 1,
      });
    }
    const key = findKey(spelling);
    if (key === undefined) {
      const names = KEYS.map((known) => known.name);
      this.warnAt(place, `unknown key ${quote(spelling)} is ignored${didYouMean(stem, names)}`);
      return;
    }
    if (part !== undefined && (key.part === undefined || part === '')) {
      const reason = key.part
        ? 'needs a name or number between the brackets'
        : 'cannot be given for a part of the mesh';
      throw new InputError(`"${key.name}" ${reason}`, { ...place, column: 1 });
    }
    const parts = this.given.get(key.name) ?? new Map<string, Parameter>();
    store(parts, part ?? '');
    if (parts.size > 0) this.given.set(key.name, parts);
    else this.given.delete(key.name);
  }

  private checkAll(): void {
    const { name: kind } = this.physics;
    this.definitions.checkAll();
    for (const [name, parts] of this.given) {
      const key = findKey(name, kind) as Key;
      if (!belongsTo(key, kind)) {
        for (const { place } of parts.values())
          this.warnAt(place, `"${name}" has no effect on a problem of class ${kind}`);
        this.given.delete(name);
      } else if (isFormulaKey(key)) this.lines(key);
      else this.value(key);
    }
  }

  private warnAt({ file, line }: Place, message: string): void {
    this.warn(message, { file, line });
  }

  warn(message: string, place: Place = {}): void {
    this.report(withPlace(message, place));
  }

  /** Whether the key is given, for the whole mesh or for a part. */
  readonly has = (key: Key): boolean => this.given.has(key.name);

  /** Where the key's value stands, if it is given. */
  placeOf(key: Key): Place | undefined {
    const parts = this.given.get(key.name);
    const parameter = parts?.get('') ?? parts?.values().next().value;
    return parameter && placeOfValue(parameter);
  }

  /** The key's line for the whole mesh, or one that states its default. */
  private wholeLine({ name, default: value }: Key): Parameter | undefined {
    return this.given.get(name)?.get('') ?? (value === undefined ? undefined : { key: name, value, place: {} });
  }

  /** Of a key that is no formula. */
  value<Value>(key: Key<Value>): Value {
    const parameter = this.wholeLine(key);
    return (parameter && readValue(key, parameter, (own) => this.definitions.formulaOf(own))) as Value;
  }

  read<Table extends KeyTable>(table: Table): PlainSettings<Table> {
    const plain = Object.entries(table).filter(([, key]) => !isFormulaKey(key));
    return Object.fromEntries(plain.map(([name, key]) => [name, this.value(key)])) as PlainSettings<Table>;
  }

  private parse(key: FormulaKey, parameter: Parameter): Pick<FormulaLine, 'formula' | 'components'> {
    try {
      return withFreeEntries(key, this.definitions.formulaOf(parameter));
    } catch (error) {
      if (this.lenient && error instanceof InputError) return { formula: constant(1) };
      throw error;
    }
  }

  /** A formula key's lines: that for the whole mesh or its default first, then those for parts in the file's order. */
  lines(key: FormulaKey): readonly FormulaLine[] {
    const lineOf = (parameter: Parameter, part?: string): FormulaLine => ({
      part,
      ...this.parse(key, parameter),
      text: parameter.value,
      place: parameter.place.file === undefined ? {} : placeOfValue(parameter),
    });
    const whole = this.wholeLine(key);
    const lines = this.formulaLines.get(key.name) ?? [
      ...(whole ? [lineOf(whole)] : []),
      ...[...(this.given.get(key.name) ?? [])].flatMap(([part, parameter]) =>
        part === '' ? [] : [lineOf(parameter, part)],
      ),
    ];
    this.formulaLines.set(key.name, lines);
    return lines;
  }
}
