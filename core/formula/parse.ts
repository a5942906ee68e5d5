/**
 * From text to a tree, by recursive descent. From the loosest to the tightest, the operators are: or, and, not,
 * comparisons, + and -, * and /, a sign, ^ (to the right), and an index. Each node notes its place in the text, so that
 * a fault found much later can still point at it.
 */
import { InputError, type Place } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { didYouMean } from '../base/nearest.js';
import { remembered } from '../base/remembered.js';
import type { Formula, InfixOperator } from './tree.js';

const names = (text: string, least: number, most = least): [string, readonly [number, number]][] =>
  text.split(' ').map((name) => [name, [least, most]]);

/** The least and the greatest number of arguments of each function. */
export const FUNCTIONS: ReadonlyMap<string, readonly [number, number]> = new Map([
  ...names('sqrt exp log abs sin cos tan asin acos atan sinh cosh tanh sign', 1),
  ...names('grad div curl D tr trans norm jump average', 1),
  ...names('atan2 dot ddot', 2),
  ...names('min max', 2, Number.POSITIVE_INFINITY),
  ...names('if', 3),
]);

/** Binary operators that associate to the left, loosest first. */
const CHAINS: readonly (readonly string[])[] = [
  ['or'],
  ['and'],
  ['<', '<=', '>', '>=', '==', '!='],
  ['+', '-'],
  ['*', '/'],
];
const COMPARISONS = 2;

const SPELLINGS = new Map([
  ['**', '^'],
  ['\u2212', '-'],
  ['\u00b7', '*'],
  ['\u00d7', '*'],
  ['\u03c0', 'pi'],
]);

/** Stands for a template's argument; users' text cannot hold it unnoticed, as no argument would go with it. */
const SLOT = '\ufffc';

const TOKEN = /(?<number>(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?)|(?<name>[\p{L}_][\p{L}\d_]*)|\*\*|[<>=!]=|\S/giu;

interface Token {
  readonly kind: 'number' | 'name' | 'sign' | 'end';
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

function tokenize(text: string): Token[] {
  const tokens = Array.from(text.matchAll(TOKEN), (match): Token => {
    const keyword = /^(and|or|not)$/i.test(match[0]);
    const kind = match.groups?.number ? 'number' : match.groups?.name && !keyword ? 'name' : 'sign';
    const spelling = keyword ? match[0].toLowerCase() : (SPELLINGS.get(match[0]) ?? match[0]);
    return { kind, text: spelling, start: match.index, end: match.index + match[0].length };
  });
  return [...tokens, { kind: 'end', text: '', start: text.length, end: text.length + 1 }];
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly origin: Place | undefined,
    private readonly slots: Formula[],
  ) {}

  whole(): Formula {
    const formula = this.chain(0);
    const { kind, text } = this.token;
    if (kind === 'end') return formula;
    const comma = text === ',' && this.tokens[this.at + 1].kind === 'number';
    const hint = comma ? ' (a decimal comma? write a point)' : text === '=' ? ' (compare with ==)' : '';
    throw this.unexpected(`an operator or the end of the formula${hint}`);
  }

  private get token(): Token {
    return this.tokens[this.at];
  }

  private place(first: Token, last = this.tokens[this.at - 1]): Place | undefined {
    const { origin } = this;
    return origin && { ...origin, column: (origin.column ?? 1) + first.start, length: last.end - first.start };
  }

  private unexpected(expected: string): InputError {
    const found = this.token.kind === 'end' ? 'the end of the formula' : `"${this.token.text}"`;
    return new InputError(`found ${found} where ${expected} was expected`, this.place(this.token, this.token));
  }

  private take(sign: string): boolean {
    const found = this.token.kind === 'sign' && this.token.text === sign;
    if (found) this.at++;
    return found;
  }

  private call(name: string, args: Formula[], first: Token): Formula {
    return { type: 'call', name, args, place: this.place(first) };
  }

  private deeper(): void {
    if (++this.depth <= LIMITS.formulaNesting) return;
    const reason = `the formula is nested more than ${LIMITS.formulaNesting} levels deep`;
    throw new InputError(reason, this.place(this.token, this.token));
  }

  private nested(parse: () => Formula): Formula {
    this.deeper();
    const formula = parse();
    this.depth--;
    return formula;
  }

  private chain(level: number): Formula {
    const first = this.token;
    if (level === CHAINS.length) return this.signed();
    if (level === COMPARISONS && this.take('not'))
      return this.call('not', [this.nested(() => this.chain(level))], first);
    const args = [this.chain(level + 1)];
    const operators: InfixOperator[] = [];
    while (this.token.kind === 'sign' && CHAINS[level].includes(this.token.text)) {
      operators.push(this.tokens[this.at++].text as InfixOperator);
      args.push(this.chain(level + 1));
    }
    return operators.length === 0 ? args[0] : { type: 'chain', args, operators, place: this.place(first) };
  }

  private signed(): Formula {
    const first = this.token;
    if (this.take('+')) return this.nested(() => this.signed());
    if (this.take('-')) return this.call('neg', [this.nested(() => this.signed())], first);
    const { depth } = this;
    let base = this.atom();
    while (this.take('[')) {
      for (const index of this.items(']')) {
        this.deeper();
        base = this.call('index', [base, index], first);
      }
    }
    this.depth = depth;
    return this.take('^') ? this.call('^', [base, this.nested(() => this.signed())], first) : base;
  }

  private items(closing: string): Formula[] {
    const items: Formula[] = [];
    do items.push(this.nested(() => this.chain(0)));
    while (this.take(','));
    if (!this.take(closing)) throw this.unexpected(`"${closing}"`);
    return items;
  }

  private atom(): Formula {
    const first = this.token;
    if (this.take('[')) return { type: 'list', args: this.items(']'), place: this.place(first) };
    if (this.take('(')) {
      const inner = this.nested(() => this.chain(0));
      if (this.take(')')) return inner;
      throw this.unexpected(this.token.text === ',' ? '")" (decimals take a point, and vectors [ ])' : '")"');
    }
    if (this.slots.length > 0 && this.take(SLOT)) return this.slots.shift() as Formula;
    if (first.kind !== 'number' && first.kind !== 'name') throw this.unexpected('a number, a name or a bracket');
    this.at++;
    const place = this.place(first);
    if (first.kind === 'number') {
      const value = Number(first.text.replace(/d/i, 'e'));
      if (!Number.isFinite(value)) throw new InputError(`the number ${first.text} is too large`, place);
      return { type: 'number', value, place };
    }
    const bracket = this.take('(');
    if (!bracket || (/^(normal|h)$/.test(first.text) && this.take(')')))
      return { type: 'name', name: first.text, place };
    const name = FUNCTIONS.has(first.text) ? first.text : first.text.toLowerCase();
    const arity = FUNCTIONS.get(name);
    if (arity === undefined) {
      const hint = name === 'ln' ? '; the natural logarithm is "log"' : didYouMean(name, [...FUNCTIONS.keys()]);
      throw new InputError(`unknown function "${first.text}"${hint}`, place);
    }
    const args = this.items(')');
    if (args.length < arity[0] || args.length > arity[1]) {
      const wanted = `${arity[1] > arity[0] ? 'at least ' : ''}${arity[0]} argument${arity[0] > 1 ? 's' : ''}`;
      const hint = args.length > arity[1] && args.some((arg) => arg.type === 'number') ? ' (a decimal comma?)' : '';
      throw new InputError(`${name} takes ${wanted}, found ${args.length}${hint}`, this.place(first));
    }
    return this.call(name, args, first);
  }
}

/** Parses a formula that starts at `origin` of some input. */
export function parseFormula(text: string, origin: Place = {}): Formula {
  if (text.length > LIMITS.formulaLength) {
    throw new InputError(`the formula has ${text.length} characters; the limit is ${LIMITS.formulaLength}`, origin);
  }
  return new Parser(tokenize(text), origin, []).whole();
}

/** JavaScript passes the same array each time that it meets one template in the source. */
const tokensOf = remembered((strings: readonly string[]) => tokenize(strings.join(SLOT)));

/** Builds a formula from a template whose arguments are formulas or numbers. Its own text has no place. */
export function formula(strings: readonly string[], ...args: readonly (Formula | number)[]): Formula {
  const slots = args.map((arg): Formula => (typeof arg === 'number' ? { type: 'number', value: arg } : arg));
  try {
    return new Parser(tokensOf(strings), undefined, slots).whole();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${error.reason}, in "${strings.join('\u2026').slice(0, 200)}"`);
  }
}
