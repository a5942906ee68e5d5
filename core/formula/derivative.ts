/**
 * Derivatives within the graph, by the chain rule from the inputs forward:
 *
 *   d f(a, b) = (df/da) da + (df/db) db
 *
 * (Griewank and Walther, Evaluating Derivatives, 2008). The caller says what d does to each input, so the same code
 * gives gradients, time derivatives and Jacobians. A jump has the derivative 0 on both of its sides, and nothing is
 * added for the jump itself.
 */
import { ancestors, type Graph, type Scalar } from './graph.js';

/** The derivative of a function of one argument. */
function slope(g: Graph, f: Scalar): Scalar {
  const [a] = f.args;
  const square = (x: Scalar): Scalar => g.multiply(x, x);
  const reciprocal = (x: Scalar): Scalar => g.divide(g.one, x);
  switch (f.op) {
    case 'abs':
      return sign(g, a);
    case 'sqrt':
      return g.divide(g.constant(0.5), f);
    case 'cbrt':
      return g.divide(g.constant(1 / 3), square(f));
    case 'exp':
      return f;
    case 'log':
      return reciprocal(a);
    case 'sin':
      return g.apply('cos', a);
    case 'cos':
      return g.negate(g.apply('sin', a));
    case 'tan':
      return g.add(g.one, square(f));
    case 'asin':
    case 'acos':
      return g.divide(g.constant(f.op === 'asin' ? 1 : -1), g.apply('sqrt', g.subtract(g.one, square(a))));
    case 'atan':
      return reciprocal(g.add(g.one, square(a)));
    case 'sinh':
      return g.apply('cosh', a);
    case 'cosh':
      return g.apply('sinh', a);
    case 'tanh':
      return g.subtract(g.one, square(f));
    default:
      // Comparisons, which are constant almost everywhere.
      return g.zero;
  }
}

export function sign(g: Graph, a: Scalar): Scalar {
  return g.subtract(g.apply('less', g.zero, a), g.apply('less', a, g.zero));
}

function chainRule(g: Graph, f: Scalar, [da, db, dc]: readonly Scalar[]): Scalar {
  const [a, b] = f.args;
  switch (f.op) {
    case 'add':
      return g.add(da, db);
    case 'subtract':
      return g.subtract(da, db);
    case 'negate':
      return g.negate(da);
    case 'multiply':
      return a === b ? g.multiply(g.constant(2), g.multiply(a, da)) : g.add(g.multiply(da, b), g.multiply(a, db));
    case 'divide':
      return g.divide(g.subtract(da, g.multiply(f, db)), b);
    case 'select':
      return g.select(a, db, dc);
    case 'power': {
      const inBase = g.multiply(g.multiply(b, g.power(a, g.subtract(b, g.one))), da);
      return db.value === 0 ? inBase : g.add(inBase, g.multiply(g.multiply(f, g.apply('log', a)), db));
    }
    case 'atan2':
      return g.divide(g.subtract(g.multiply(b, da), g.multiply(a, db)), g.dot(f.args, f.args));
    default:
      return g.multiply(slope(g, f), da);
  }
}

/** The differentiation that takes each input to `ofInput(input)`. It remembers what it has worked out. */
export function derivation(g: Graph, ofInput: (input: Scalar) => Scalar): (scalar: Scalar) => Scalar {
  const known = new Map<Scalar, Scalar>();
  const of = (scalar: Scalar): Scalar => known.get(scalar) as Scalar;
  return (root) => {
    for (const f of ancestors([root], (scalar) => !known.has(scalar))) {
      const slopes = f.args.map(of);
      if (f.op === 'input') known.set(f, ofInput(f));
      else known.set(f, slopes.every((d) => d.value === 0) ? g.zero : chainRule(g, f, slopes));
    }
    return of(root);
  };
}

/** Writes a scalar that is linear in the inputs of one role as a sum of those inputs times their coefficients. */
export function coefficients(g: Graph, root: Scalar, role: number): Map<Scalar, Scalar> {
  const parts = new Map<Scalar, Map<Scalar, Scalar>>();
  for (const f of ancestors([root], (scalar) => (scalar.roles & role) !== 0)) {
    const own = new Map<Scalar, Scalar>();
    if (f.op === 'input') own.set(f, g.one);
    const ofArgs = f.args.map((arg) => parts.get(arg));
    for (const part of ofArgs) {
      for (const input of part?.keys() ?? []) {
        if (own.has(input)) continue;
        // The scalar is linear in the input, so the coefficient is the derivative.
        const coefficient = chainRule(
          g,
          f,
          ofArgs.map((each) => each?.get(input) ?? g.zero),
        );
        if (coefficient.value !== 0) own.set(input, coefficient);
      }
    }
    parts.set(f, own);
  }
  return parts.get(root) ?? new Map();
}
