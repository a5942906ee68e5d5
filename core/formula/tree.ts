/**
 * A formula as a tree, which is how it is kept and passed round. A tree knows no mesh and no shapes. It gets its
 * meaning when expand.ts turns it into scalars of a graph, in some environment.
 */
import { InputError, type Place } from '../base/errors.js';
import type { Environment } from './environment.js';
import type { Tensor } from './tensor.js';

export type InfixOperator = '+' | '-' | '*' | '/' | '<' | '<=' | '>' | '>=' | '==' | '!=' | 'and' | 'or';

/** Expands a sub-formula in some environment. */
export type Expand = (formula: Formula, env: Environment) => Tensor;

/** A parsed formula. It is data: nothing in it is ever run as JavaScript. Subtrees may be shared. */
export type Formula = { readonly place?: Place } & (
  | { readonly type: 'number'; readonly value: number }
  | { readonly type: 'name'; readonly name: string }
  /** Operators of one precedence, applied from the left. */
  | { readonly type: 'chain'; readonly args: readonly Formula[]; readonly operators: readonly InfixOperator[] }
  /** A function, or one of `^`, `neg`, `not` and `index`. */
  | { readonly type: 'call'; readonly name: string; readonly args: readonly Formula[] }
  | { readonly type: 'list'; readonly args: readonly Formula[] }
  /** A field, a test or trial function or a JavaScript function: the environment knows what to do with it. */
  | { readonly type: 'operand'; readonly name: string; readonly value: object }
  /** An operation that programs build and users cannot type. One with no name prints as its first argument. */
  | {
      readonly type: 'macro';
      readonly name: string;
      readonly args: readonly Formula[];
      readonly expand: (args: readonly Formula[], env: Environment, expand: Expand) => Tensor;
    }
);

export const constant = (value: number): Formula => ({ type: 'number', value });
/** A free name, to be given its value later. One with a blank in it cannot be the user's. */
export const named = (name: string): Formula => ({ type: 'name', name });
export const list = (args: readonly Formula[]): Formula => ({ type: 'list', args });

/** Text is limited in depth by the parser, but a program can nest expressions in a loop until the stack is full. */
export function withinStack<T>({ place }: Formula, walk: () => T): T {
  try {
    return walk();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    throw new InputError('the formula is nested too deeply; build a long sum by halves, or from one string', place);
  }
}

/** Replaces leaves for which `replace` has a formula. Sharing is kept. */
export function rewrite(formula: Formula, replace: (leaf: Formula) => Formula | undefined): Formula {
  const done = new Map<Formula, Formula>();
  const visit = (node: Formula): Formula => {
    const result =
      done.get(node) ?? ('args' in node ? { ...node, args: node.args.map(visit) } : (replace(node) ?? node));
    done.set(node, result);
    return result;
  };
  return withinStack(formula, () => visit(formula));
}

export function substitute(formula: Formula, names: Readonly<Record<string, Formula>>): Formula {
  return rewrite(formula, (leaf) =>
    leaf.type === 'name' && Object.hasOwn(names, leaf.name) ? names[leaf.name] : undefined,
  );
}

/** Every node once. */
export function nodesOf(formula: Formula): Formula[] {
  const seen = new Set([formula]);
  for (const node of seen) if ('args' in node) for (const arg of node.args) seen.add(arg);
  return [...seen];
}

export function usesName(formula: Formula, ...names: string[]): boolean {
  return nodesOf(formula).some((node) => node.type === 'name' && names.includes(node.name));
}

export const isZero = (formula: Formula): boolean => formula.type === 'number' && formula.value === 0;

const LEVELS: Readonly<Record<string, number>> = {
  or: 1,
  and: 2,
  not: 3,
  '+': 5,
  '-': 5,
  '*': 6,
  '/': 6,
  neg: 7,
  '^': 8,
};

/** How tightly a node binds: 1 for `or`, 4 for comparisons, up to 9 for what never needs brackets. */
export function precedence(node: Formula): number {
  if (node.type === 'chain') return LEVELS[node.operators[0]] ?? 4;
  if (node.type === 'number' && node.value < 0) return LEVELS.neg;
  return node.type === 'call' ? (LEVELS[node.name] ?? 9) : 9;
}

/**
 * The formula as text that parses to the same thing. Subtrees deeper than `depth` become `...`, and so does all
 * after the first `room.nodes` nodes.
 */
export function formulaText(node: Formula, depth = Infinity, room = { nodes: Infinity }): string {
  if (room.nodes-- <= 0) return '...';
  if (node.type === 'number') return String(node.value);
  if (!('args' in node)) return node.name;
  if (node.type === 'macro' && node.name === '') return formulaText(node.args[0], depth, room);
  if (depth === 0) return '...';
  if (node.args.length === 0 && node.type === 'macro') return node.name;
  const part = (arg: Formula, least = 0): string => {
    const text = formulaText(arg, depth - 1, room);
    return precedence(arg) < least ? `(${text})` : text;
  };
  const { args } = node;
  const own = precedence(node);
  if (node.type === 'chain') {
    const spaced = (i: number): string => (own === 6 ? node.operators[i] : ` ${node.operators[i]} `);
    return args.map((arg, i) => (i > 0 ? spaced(i - 1) : '') + part(arg, own + 1)).join('');
  }
  if (node.type === 'list') return `[${args.map((arg) => part(arg)).join(', ')}]`;
  if (node.name === '^') return `${part(args[0], 9)}^${part(args[1], 7)}`;
  if (node.name === 'neg') return `-${part(args[0], own)}`;
  if (node.name === 'not') return `not ${part(args[0], own)}`;
  if (node.name === 'index') return `${part(args[0], 9)}[${part(args[1])}]`;
  return `${node.name}(${args.map((arg) => part(arg)).join(', ')})`;
}

/** The place of a term, or of the user's own text inside it. */
export function placeIn(term: Formula): Place | undefined {
  const places = nodesOf(term).flatMap((node) => node.place ?? []);
  // A key's default has a place too, but in no file.
  return places.find((place) => place.file !== undefined) ?? places[0];
}

/** An error that quotes the offending term and points at it. */
export function faultIn(term: Formula, cause: string): InputError {
  const text = formulaText(term, 4, { nodes: 200 });
  return new InputError(`${cause}, in "${text.length > 120 ? `${text.slice(0, 117)}...` : text}"`, placeIn(term));
}
