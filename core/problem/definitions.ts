/** The `let` lines of a file, and formulas with them put in. */
import { InputError, type Place } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { didYouMean } from '../base/nearest.js';
import { type Parameter, unquoteValue } from '../formats/dat.js';
import { parseReal } from '../formats/text.js';
import { FUNCTIONS, parseFormula } from '../formula/parse.js';
import { constant, type Formula, rewrite } from '../formula/tree.js';

interface Resolved {
  readonly formula: Formula;
  readonly depth: number;
}

/** The word for a component that a Dirichlet value leaves open. Whoever takes a formula must look for it. */
export const isFree = (node: Formula): boolean =>
  node.type === 'name' && (node.name === 'free' || node.name === 'null');

export class Definitions {
  private readonly defined = new Map<string, Resolved | 'in progress'>();

  /** `lines` are by the name that they define. */
  constructor(private readonly lines: ReadonlyMap<string, Parameter>) {}

  /** Reports a faulty definition even if nothing uses it. */
  checkAll(): void {
    for (const name of this.lines.keys()) this.definition(name, 0);
  }

  formulaOf(parameter: Parameter): Formula {
    return this.resolve(parameter, 0).formula;
  }

  /** Parses a formula and puts the definitions in. `above` counts the levels that lead here. */
  private resolve({ value, place }: Parameter, above: number): Resolved {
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
      if (found === undefined && !/^([xyzuthI]|pi|normal)$/i.test(leaf.name) && !isFree(leaf)) {
        const hint = FUNCTIONS.has(leaf.name)
          ? '; a function takes its argument in ( )'
          : didYouMean(leaf.name, [...this.lines.keys(), 'pi', 'normal']);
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

  private definition(name: string, above: number, use?: Place): Resolved | undefined {
    const parameter = this.lines.get(name);
    const known = this.defined.get(name);
    if (known === 'in progress') throw new InputError(`"${name}" is defined in terms of itself`, use);
    if (known !== undefined || parameter === undefined) return known;
    this.defined.set(name, 'in progress');
    const result = this.resolve(parameter, above);
    this.defined.set(name, result);
    return result;
  }
}
