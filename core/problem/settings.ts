import { InputError, type Place, type Warn, withPlace } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { didYouMean } from '../base/nearest.js';
import { type Parameter, unquoteValue } from '../formats/dat.js';
import { plainWord, splitKey } from '../formats/dat-key.js';
import { parseReal, quote } from '../formats/text.js';
import { constantEntries } from '../formula/evaluate.js';
import { FUNCTIONS, parseFormula } from '../formula/parse.js';
import { constant, type Formula, rewrite } from '../formula/tree.js';
import { belongsTo, findKey, isDefinable, TIME_KEYS } from './key-names.js';
import { KEYS, type Key } from './keys.js';
import { readNames } from './part-names.js';
import type { ProblemKind } from './types.js';

const BOOLEANS = /^(?:(true|t|yes|y|on|1)|false|f|no|n|nil|off|0)$/i;

/** A value's place, as long as the value. */
const span = ({ value, place }: Parameter): Place => ({ ...place, length: value.length });

/** A formula for the whole mesh, or with `part` for one region or boundary. */
export interface Piece {
  readonly part?: string;
  readonly formula: Formula;
  /** As it was written. */
  readonly text: string;
  readonly place: Place;
}

/** The values of a parameter file by their keys, all of them checked. */
export class Settings {
  readonly kind: ProblemKind;
  /** By the key's own name, then by the name in brackets or '' for none. */
  private readonly given = new Map<string, Map<string, Parameter>>();
  private readonly definitions = new Map<string, Parameter>();
  private readonly defined = new Map<string, { formula: Formula; depth: number } | 'in progress'>();
  private readonly values = new Map<string, unknown>();
  private readonly parsed = new Map<Parameter, Formula>();

  constructor(
    parameters: readonly Parameter[],
    readonly warn: Warn,
    /** Checks no value until it is asked for, and lets 1 stand in for a faulty formula. */
    private readonly lenient = false,
  ) {
    for (const parameter of parameters) this.enter(parameter);
    const inTime = TIME_KEYS.some((name) => this.has(name));
    this.kind = !this.has('problem') && inTime ? 'heat' : (this.choice('problem') as ProblemKind);
    if (lenient) return;
    for (const name of this.definitions.keys()) this.definition(name, 0);
    for (const [name, parts] of this.given) {
      const key = this.key(name);
      if (belongsTo(key, this.kind)) {
        for (const parameter of parts.values()) this.read(key, parameter);
        continue;
      }
      for (const { place } of parts.values())
        this.warnAt(place, `"${name}" has no effect on a problem of class ${this.kind}`);
      this.given.delete(name);
    }
  }

  private warnAt({ file, line }: Place, message: string): void {
    this.warn(withPlace(message, { file, line }));
  }

  private enter(parameter: Parameter): void {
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
      store(this.definitions, defines);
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

  private key(name: string): Key {
    return findKey(name, this.kind) as Key;
  }

  /** Parses a formula and puts the definitions in. `above` counts the levels that lead here. */
  private resolve({ value, place }: Parameter, above: number): { formula: Formula; depth: number } {
    const number = parseReal(value);
    if (number !== undefined)
      return { formula: { ...constant(number), place: { ...place, length: value.length } }, depth: 1 };
    const text = unquoteValue(value);
    const tree = parseFormula(text, text === value ? place : { ...place, column: (place.column ?? 1) + 1 });
    const depthOf = (node: Formula): number =>
      1 + ('args' in node ? node.args.reduce((most, arg) => Math.max(most, depthOf(arg)), 0) : 0);
    const own = depthOf(tree);
    let below = 0;
    const tooDeep = (): InputError =>
      new InputError(
        `with its definitions, the formula is nested more than ${4 * LIMITS.formulaNesting} levels deep`,
        place,
      );
    if (above + own > 4 * LIMITS.formulaNesting) throw tooDeep();
    const formula = rewrite(tree, (leaf) => {
      if (leaf.type !== 'name') return undefined;
      const found = this.definition(leaf.name, above + own, leaf.place);
      below = Math.max(below, found?.depth ?? 0);
      if (found === undefined && !/^([xyzuthI]|pi|normal)$/i.test(leaf.name)) {
        const hint = FUNCTIONS.has(leaf.name)
          ? '; a function takes its argument in ( )'
          : didYouMean(leaf.name, [...this.definitions.keys(), 'pi', 'normal']);
        throw new InputError(
          `unknown name "${leaf.name}"${hint || `; define it with "let ${leaf.name}: ..."`}`,
          leaf.place,
        );
      }
      return found?.formula;
    });
    if (own + below > 4 * LIMITS.formulaNesting) throw tooDeep();
    return { formula, depth: own + below };
  }

  private definition(name: string, above: number, use?: Place): { formula: Formula; depth: number } | undefined {
    const parameter = this.definitions.get(name);
    const known = this.defined.get(name);
    if (known === 'in progress') throw new InputError(`"${name}" is defined in terms of itself`, use);
    if (known !== undefined || parameter === undefined) return known;
    this.defined.set(name, 'in progress');
    const result = this.resolve(parameter, above);
    this.defined.set(name, result);
    return result;
  }

  private parse(parameter: Parameter): Formula {
    try {
      const formula = this.parsed.get(parameter) ?? this.resolve(parameter, 0).formula;
      this.parsed.set(parameter, formula);
      return formula;
    } catch (error) {
      if (this.lenient && error instanceof InputError) return constant(1);
      throw error;
    }
  }

  /** A constant formula. ALBERTA reads the first word only, so its files may have remarks after a number. */
  private readNumber(key: Key, parameter: Parameter, wrong: (expected: string) => InputError): number {
    const remark = /^(\S+)\s+(?:#|\/\/|!|\(?\p{L}{2})/u.exec(parameter.value);
    let values = [parseReal(remark?.[1] ?? '')];
    try {
      if (values[0] === undefined) values = constantEntries(this.parse(parameter));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw wrong(/^[-+]?\d+,\d/.test(parameter.value) ? 'a number with a point, not a decimal comma' : 'a number');
    }
    const [value] = values;
    const [least, most] = key.range ?? [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    if (value === undefined || values.length > 1) throw wrong('one number');
    if (key.type === 'integer' && !Number.isInteger(value)) throw wrong('a whole number');
    if (key.positive && value <= 0) throw wrong('a number above 0');
    if (value < least || value > most)
      throw wrong(most >= 1e9 && value < least ? `at least ${least}` : `${least} to ${most}`);
    return value;
  }

  private read(key: Key, parameter: Parameter): unknown {
    const { value } = parameter;
    const wrong = (expected: string): InputError =>
      new InputError(`found ${quote(value)} for "${key.name}"; expected ${expected}`, span(parameter));
    const [word] = value.split(/\s+/);
    switch (key.type) {
      case 'formula':
        return this.parse(parameter);
      case 'text':
        return unquoteValue(value);
      case 'names':
        return readNames(value);
      case 'reals':
        return value.split(/\s+/).map((item) => this.readNumber(key, { ...parameter, value: item }, wrong));
      case 'boolean': {
        const match = BOOLEANS.exec(word);
        if (match === null) throw wrong('true or false');
        return match[1] !== undefined;
      }
      case 'choice': {
        const choices = key.choices ?? [];
        const named = (name: string): boolean => plainWord(name) === plainWord(word);
        const choice = choices.find(
          ({ code, name, aliases = [] }) =>
            [name, ...aliases].some(named) || (code !== undefined && code === parseReal(word)),
        );
        if (choice !== undefined) return choice.name;
        throw wrong(
          `one of ${choices.map(({ code, name }) => (code === undefined ? name : `${code} (${name})`)).join(', ')}`,
        );
      }
      default:
        return this.readNumber(key, parameter, wrong);
    }
  }

  private value(name: string): unknown {
    if (this.values.has(name)) return this.values.get(name);
    const key = this.key(name);
    const fallback = key.default === undefined ? undefined : { key: name, value: key.default, place: {} };
    const parameter = this.given.get(name)?.get('') ?? fallback;
    const value = parameter && this.read(key, parameter);
    this.values.set(name, value);
    return value;
  }

  /** Whether the key is given, for the whole mesh or for a part. */
  has(name: string): boolean {
    return this.given.has(name);
  }

  /** Where the key's value stands, if it is given. */
  place(name: string): Place | undefined {
    const parts = this.given.get(name);
    const parameter = parts?.get('') ?? parts?.values().next().value;
    return parameter && span(parameter);
  }

  /** The value of a key that has a default. */
  number(name: string): number {
    return this.value(name) as number;
  }

  optionalNumber(name: string): number | undefined {
    return this.value(name) as number | undefined;
  }

  flag(name: string): boolean {
    return this.value(name) as boolean;
  }

  /** A text, or the name of a choice. */
  choice(name: string): string | undefined {
    return this.value(name) as string | undefined;
  }

  names(name: string): string[] | undefined {
    return this.value(name) as string[] | undefined;
  }

  numbers(name: string): number[] | undefined {
    return this.value(name) as number[] | undefined;
  }

  /** A formula key's values: that for the whole mesh or its default first, then those for parts in the file's order. */
  pieces(name: string): Piece[] {
    const whole = this.value(name) as Formula | undefined;
    const given = this.given.get(name)?.get('');
    const text = given?.value ?? this.key(name).default ?? '';
    const parts = [...(this.given.get(name) ?? [])].filter(([part]) => part !== '');
    return [
      ...(whole ? [{ formula: whole, text, place: given ? span(given) : {} }] : []),
      ...parts.map(([part, line]) => ({ part, formula: this.parse(line), text: line.value, place: span(line) })),
    ];
  }
}
