/**
 * The scalar operations of a formula as a graph without cycles. An operation is looked up before it is made, so equal
 * subexpressions are one node (value numbering: Cocke and Schwartz, Programming Languages and Their Compilers, 1970).
 *
 * Each node also knows its polynomial degree, and whether it is linear in the test or trial function. Assembly takes
 * from these its quadrature rule and the terms of a form, as the compilers of UFL do (Alnaes and others, Unified Form
 * Language, ACM Trans. Math. Softw., 2014).
 */
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { OPERATION_NUMBERS, OPERATIONS, type Operation } from '../kernels/program.js';

/** Bits that say which arguments of a form a scalar is linear in. */
export const TEST = 1;
export const TRIAL = 2;

/** One scalar in a `Graph`. Equal scalars are the same object. */
export interface Scalar {
  /** Larger than that of every argument. */
  readonly id: number;
  readonly op: Operation | 'constant' | 'input';
  readonly args: readonly Scalar[];
  /** A constant's value; otherwise NaN. */
  readonly value: number;
  readonly roles: number;
  /** Its polynomial degree within a cell: 0 when it is the same at all points, Infinity when it is no polynomial. */
  readonly degree: number;
}

/** A fault that the expander reports together with the term it arose in. */
export class TermError extends InputError {}

/** A formula has outgrown one of `LIMITS`. */
export class TooLarge extends TermError {
  constructor(limit: number, what: string) {
    super(`the formula is too large: written out, it has more than ${limit} ${what}`);
  }
}

const roleName = (roles: number): string => (roles & TEST ? 'test' : 'trial');

/** The roles of a result. Only sums, and products or quotients with a factor that lacks the role, keep it linear. */
function rolesOf(op: Operation, args: readonly Scalar[]): number {
  if (args.every(({ roles }) => roles === 0)) return 0;
  const [a, b, c] = args;
  const notLinear = (roles: number): never => {
    throw new TermError(`the expression is not linear in the ${roleName(roles)} function`);
  };
  const same = (p: Scalar, q: Scalar): number => {
    if (p.roles === q.roles || p.value === 0 || q.value === 0) return p.roles | q.roles;
    const name = roleName(p.roles ^ q.roles);
    throw new TermError(`the expression is not linear in the ${name} function: one term has it and another does not`);
  };
  if (op === 'add' || op === 'subtract') return same(a, b);
  if (op === 'multiply') return a.roles & b.roles ? notLinear(a.roles & b.roles) : a.roles | b.roles;
  if (op === 'negate' || (op === 'divide' && b.roles === 0)) return a.roles;
  if (op === 'select' && a.roles === 0) return same(b, c);
  return notLinear(args.reduce((all, arg) => all | arg.roles, 0));
}

function degreeOf(op: Operation, args: readonly Scalar[]): number {
  const largest = args.reduce((most, arg) => Math.max(most, arg.degree), 0);
  if (op === 'multiply') return args[0].degree + args[1].degree;
  if (op === 'add' || op === 'subtract' || op === 'negate') return largest;
  if ((op === 'divide' && args[1].degree === 0) || (op === 'select' && args[0].degree === 0)) return largest;
  return largest === 0 ? 0 : Number.POSITIVE_INFINITY;
}

/** Folding may make a new constant each time, and counts as this many other steps. */
const FOLDING_STEPS = 4;

/** A small integer, which a Map finds several times as fast as a fresh string. */
function hashOf(op: Operation, args: readonly Scalar[]): number {
  let hash = OPERATION_NUMBERS[op] << 20;
  for (const { id } of args) hash = Math.imul((hash << 5) ^ (hash >>> 15) ^ id, 0x2c1b3c6d);
  return hash >>> 3;
}

/** Scalar expressions with common subexpressions merged, constants folded, and linearity in form arguments checked. */
export class Graph {
  /** By value, by name, and by hash. */
  private readonly constants = new Map<number, Scalar>();
  private readonly inputs = new Map<string, Scalar>();
  private readonly operations = new Map<number, Scalar>();
  private count = 0;
  private steps = 0;
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  /** Counts work, which a short formula can ask for without end even where it all folds to a few scalars. */
  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > LIMITS.formulaSteps) throw new TooLarge(LIMITS.formulaSteps, 'terms');
  }

  private enter<Key>(
    known: Map<Key, Scalar>,
    key: Key,
    { op, args, value, roles, degree }: Omit<Scalar, 'id'>,
  ): Scalar {
    if (this.count >= LIMITS.formulaOperations) throw new TooLarge(LIMITS.formulaOperations, 'distinct operations');
    const scalar = { id: this.count++, op, args, value, roles, degree };
    known.set(key, scalar);
    return scalar;
  }

  constant(value: number): Scalar {
    const { constants } = this;
    // Adding 0 turns -0 into 0.
    return (
      constants.get(value) ??
      this.enter(constants, value, { op: 'constant', args: [], value: value + 0, roles: 0, degree: 0 })
    );
  }

  /** A value from outside, told from the others by its name. */
  input(name: string, degree: number, roles = 0): Scalar {
    const { inputs } = this;
    return inputs.get(name) ?? this.enter(inputs, name, { op: 'input', args: [], value: Number.NaN, roles, degree });
  }

  /** An operation with no simplification beyond folding. */
  apply(op: Operation, ...args: Scalar[]): Scalar {
    if (args.every((arg) => arg.op === 'constant')) {
      this.spend(FOLDING_STEPS);
      const compute: (a: number, b: number, c: number) => number = OPERATIONS[op];
      return this.constant(compute(args[0].value, args[1]?.value, args[2]?.value));
    }
    this.spend(1);
    // Where the hash is taken, an operation lies under the next free number.
    for (let key = hashOf(op, args); ; key++) {
      const found = this.operations.get(key);
      if (found === undefined) {
        return this.enter(this.operations, key, {
          op,
          args,
          value: Number.NaN,
          roles: rolesOf(op, args),
          degree: degreeOf(op, args),
        });
      }
      if (found.op === op && found.args[0] === args[0] && found.args[1] === args[1] && found.args[2] === args[2]) {
        return found;
      }
    }
  }

  /** The value of a scalar that has to be known now, as an index has; NaN if it is not. */
  numberOf(scalar: Scalar): number {
    return scalar.value;
  }

  /**
   * This and the following operations simplify. They drop zeros and ones, move signs outward, and put the arguments of
   * a sum or product in one order, so that equal things are more often found to be equal.
   */
  add(a: Scalar, b: Scalar): Scalar {
    if (a.value === 0) return b;
    if (b.value === 0) return a;
    if (b.op === 'negate') return this.subtract(a, b.args[0]);
    if (a.op === 'negate') return this.subtract(b, a.args[0]);
    return a.id < b.id ? this.apply('add', a, b) : this.apply('add', b, a);
  }

  subtract(a: Scalar, b: Scalar): Scalar {
    if (b.value === 0) return a;
    if (a.value === 0) return this.negate(b);
    if (a === b && a.op !== 'constant') return this.zero;
    return b.op === 'negate' ? this.add(a, b.args[0]) : this.apply('subtract', a, b);
  }

  negate(a: Scalar): Scalar {
    return a.op === 'negate' ? a.args[0] : this.apply('negate', a);
  }

  multiply(a: Scalar, b: Scalar): Scalar {
    if (a.op === 'constant' && b.op === 'constant') return this.apply('multiply', a, b);
    if (b.op === 'constant') return this.multiply(b, a);
    if (a.value === 0) return a;
    if (a.value === 1) return b;
    if (a.value === -1) return this.negate(b);
    if (b.op === 'negate') return this.negate(this.multiply(a, b.args[0]));
    if (a.op === 'negate') return this.negate(this.multiply(a.args[0], b));
    if (a.op !== 'constant') return a.id < b.id ? this.apply('multiply', a, b) : this.apply('multiply', b, a);
    const scaled = b.op === 'multiply' && b.args[0].op === 'constant';
    return scaled ? this.multiply(this.multiply(a, b.args[0]), b.args[1]) : this.apply('multiply', a, b);
  }

  divide(a: Scalar, b: Scalar): Scalar {
    return b.value === 1 || (a.value === 0 && b.op !== 'constant') ? a : this.apply('divide', a, b);
  }

  /** Small whole and half powers become products and roots, which are faster and keep the degree known. */
  power(a: Scalar, b: Scalar): Scalar {
    const n = b.value;
    if (a.op === 'constant' || !Number.isInteger(2 * n) || Math.abs(n) > 32) return this.apply('power', a, b);
    if (n < 0) return this.divide(this.one, this.power(a, this.constant(-n)));
    if (n === 0) return this.one;
    if (n % 1 !== 0) return this.multiply(this.apply('sqrt', a), this.power(a, this.constant(n - 0.5)));
    if (n % 2 === 1) return this.multiply(a, this.power(a, this.constant(n - 1)));
    // r^2 is smooth at the origin, and so must its derivatives be.
    const square = a.op === 'sqrt' && isSumOfSquares(this, a.args[0]) ? a.args[0] : this.multiply(a, a);
    return this.power(square, this.constant(n / 2));
  }

  select(condition: Scalar, a: Scalar, b: Scalar): Scalar {
    if (a === b || condition.op === 'constant') return condition.value === 0 ? b : a;
    return this.apply('select', condition, a, b);
  }

  /** `root` with `value` in the place of one input. */
  replace(root: Scalar, input: Scalar, value: Scalar): Scalar {
    const changed = new Map([[input, value]]);
    for (const scalar of ancestors([root])) {
      const { op, args } = scalar;
      this.spend(1);
      if (op === 'input' || op === 'constant' || !args.some((arg) => changed.has(arg))) continue;
      changed.set(scalar, this.apply(op, ...args.map((arg) => changed.get(arg) ?? arg)));
    }
    return changed.get(root) ?? root;
  }

  sum(terms: readonly Scalar[]): Scalar {
    return terms.reduce((total, term) => this.add(total, term), this.zero);
  }

  dot(a: readonly Scalar[], b: readonly Scalar[]): Scalar {
    return this.sum(a.map((item, i) => this.multiply(item, b[i])));
  }
}

function isSumOfSquares(g: Graph, root: Scalar): boolean {
  const terms = new Set([root]);
  for (const { op, args, value } of terms) {
    g.spend(1);
    if (op === 'add') for (const arg of args) terms.add(arg);
    else if (!(value >= 0 || (op === 'multiply' && args[0] === args[1]))) return false;
  }
  return true;
}

/** What the roots depend on, themselves included, arguments first. `follow` can prune the walk. */
export function ancestors(roots: readonly Scalar[], follow: (scalar: Scalar) => boolean = () => true): Scalar[] {
  const seen = new Set(roots.filter(follow));
  for (const scalar of seen) for (const arg of scalar.args) if (follow(arg)) seen.add(arg);
  return [...seen].sort((a, b) => a.id - b.id);
}
