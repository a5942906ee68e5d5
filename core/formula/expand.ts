/**
 * From a tree to scalars of a graph. Vectors and matrices are written out entry by entry, so shapes are checked here
 * and nothing later needs to know them. The environment supplies whatever depends on where the formula is used.
 */
import { didYouMean } from '../base/nearest.js';
import type { Operation } from '../kernels/program.js';
import { sign } from './derivative.js';
import type { Environment } from './environment.js';
import { type Graph, type Scalar, TermError, TooLarge } from './graph.js';
import { conform, curl, divergence, gradient } from './operators.js';
import * as tensors from './tensor.js';
import { asScalar, mapItems, scalar, type Tensor, zip } from './tensor.js';
import { type Expand, type Formula, faultIn, type InfixOperator, placeIn, withinStack } from './tree.js';

/** The names that need no definition. */
const BUILT_IN_NAMES = ['x', 'y', 'z', 'pi', 'normal', 'h', 'I'];

function named(name: string, env: Environment): Tensor {
  const g = env.graph;
  const axis = ['x', 'y', 'z'].indexOf(name.toLowerCase());
  if (axis >= 0) return scalar(axis < env.dimension ? env.coordinate(axis) : g.zero);
  if (name.toLowerCase() === 'pi') return scalar(g.constant(Math.PI));
  if (name === 'normal' || name === 'h') return env.geometric(name);
  if (name === 't') return scalar(g.zero);
  const n = env.radialAxis === undefined ? env.dimension : 3;
  if (name === 'I') return tensors.matrix(n, n, (i, j) => (i === j ? g.one : g.zero));
  throw new TermError(`unknown name "${name}"${name.length > 2 ? didYouMean(name, BUILT_IN_NAMES) : ''}`);
}

const isFalse = (g: Graph, a: Scalar): Scalar => g.apply('equal', a, g.zero);

function compare(g: Graph, operator: InfixOperator, a: Scalar, b: Scalar): Scalar {
  if (operator === '<' || operator === '<=') return g.apply(operator === '<' ? 'less' : 'lessOrEqual', a, b);
  if (operator === '>' || operator === '>=') return compare(g, operator === '>' ? '<' : '<=', b, a);
  return operator === '==' ? g.apply('equal', a, b) : isFalse(g, g.apply('equal', a, b));
}

function arithmetic(env: Environment, operator: InfixOperator, left: Tensor, right: Tensor): Tensor {
  const g = env.graph;
  const [a, b] = conform(env, left, right);
  const truth = (x: Tensor): Scalar => g.select(asScalar(x), g.one, g.zero);
  if (operator === '*') return tensors.product(g, a, b);
  if (operator === '/') return mapItems(a, (item) => g.divide(item, asScalar(b)));
  if (operator === 'and') return scalar(g.select(asScalar(a), truth(b), g.zero));
  if (operator === 'or') return scalar(g.select(asScalar(a), g.one, truth(b)));
  return zip(a, b, (x, y) => (operator === '+' ? g.add(x, y) : g.subtract(x, y)));
}

function chain(
  args: readonly Formula[],
  operators: readonly InfixOperator[],
  env: Environment,
  expand: Expand,
): Tensor {
  if (!/[<>=]/.test(operators[0])) {
    return operators.reduce((a, op, i) => arithmetic(env, op, a, expand(args[i + 1], env)), expand(args[0], env));
  }
  // 0 < x < 1 means what it does on paper.
  const g = env.graph;
  const values = args.map((arg) => asScalar(expand(arg, env.forConditions)));
  return scalar(operators.reduce((all, op, i) => g.multiply(all, compare(g, op, values[i], values[i + 1])), g.one));
}

function acrossSide(name: string, arg: Formula, env: Environment, expand: Expand): Tensor {
  const g = env.graph;
  const [a, b] = env.sides().map((side) => expand(arg, side));
  if (b === undefined) return a;
  return zip(a, b, (x, y) => (name === 'jump' ? g.subtract(x, y) : g.multiply(g.constant(0.5), g.add(x, y))));
}

/** The cut of atan2 is a condition too: on it, the angle is that of the side which conditions are decided on. */
function angle(formulas: readonly Formula[], env: Environment, expand: Expand): Scalar {
  const g = env.graph;
  const [own, nearby] = [env, env.forConditions].map((where) =>
    g.apply('atan2', ...formulas.map((arg) => asScalar(expand(arg, where)))),
  );
  if (own === nearby) return own;
  const beyond = (a: Scalar, b: Scalar): Scalar => compare(g, '>', g.subtract(a, b), g.constant(1.5 * Math.PI));
  const turn = g.constant(2 * Math.PI);
  return g.select(beyond(own, nearby), g.subtract(own, turn), g.select(beyond(nearby, own), g.add(own, turn), own));
}

function call(name: string, formulas: readonly Formula[], env: Environment, expand: Expand): Tensor {
  if (name === 'jump' || name === 'average') return acrossSide(name, formulas[0], env, expand);
  const g = env.graph;
  const args = formulas.map((arg) => expand(arg, name === 'sign' ? env.forConditions : env));
  const [a, b, c] = args;
  switch (name) {
    case 'neg':
      return mapItems(a, (item) => g.negate(item));
    case 'not':
      return scalar(isFalse(g, asScalar(a)));
    case '^':
      return scalar(g.power(asScalar(a), asScalar(b)));
    case 'index':
      return tensors.slice(a, g.numberOf(asScalar(b)));
    case 'if':
      return zip(b, c, (x, y) => g.select(asScalar(a), x, y));
    case 'sign':
      return scalar(sign(g, asScalar(a)));
    case 'atan2':
      return scalar(angle(formulas, env, expand));
    case 'min':
    case 'max': {
      const first = (x: Scalar, y: Scalar): Scalar => g.select(compare(g, name === 'min' ? '<' : '>', x, y), x, y);
      return scalar(args.map(asScalar).reduce(first));
    }
    case 'grad':
      return gradient(env, a);
    case 'div':
      return divergence(env, a);
    case 'curl':
      return curl(env, a);
    case 'D': {
      if (a.shape.join() !== String(env.dimension)) {
        throw new TermError(`D needs a vector of ${env.dimension}, found ${tensors.shapeText(a.shape)}`);
      }
      const full = gradient(env, a);
      return zip(full, tensors.transpose(full), (x, y) => g.multiply(g.constant(0.5), g.add(x, y)));
    }
    case 'tr':
      return scalar(g.sum(tensors.generate(tensors.squareSize(a), (i) => tensors.entry(a, i, i))));
    case 'trans':
      return tensors.transpose(a);
    case 'norm':
      return scalar(g.apply('sqrt', g.dot(a.items, a.items)));
    case 'dot':
      if (a.items.length === 1 && b.items.length === 1) return scalar(g.dot(a.items, b.items));
      return tensors.contract(g, ...conform(env, a, b));
    case 'ddot':
      return scalar(g.sum(zip(...conform(env, a, b), (x, y) => g.multiply(x, y)).items));
    default:
      return scalar(g.apply(name as Operation, ...args.map(asScalar)));
  }
}

/** For the `catch` of an expansion that is only a trial: a formula that is too large would be so again, and slowly. */
export function rethrowIfTooLarge(error: unknown): void {
  if (error instanceof Error && error.cause instanceof TooLarge) throw error;
}

/** Turns a formula into scalars of the environment's graph, or says which term is at fault. */
export function expandFormula(root: Formula, rootEnv: Environment): Tensor {
  const done = new Map<Environment, Map<Formula, Tensor>>();
  const evaluate = (node: Formula, env: Environment): Tensor => {
    switch (node.type) {
      case 'number':
        return scalar(env.graph.constant(node.value));
      case 'name':
        return named(node.name, env);
      case 'operand':
        return env.operand(node.value);
      case 'list':
        return tensors.stack(node.args.map((arg) => expand(arg, env)));
      case 'chain':
        return chain(node.args, node.operators, env, expand);
      case 'call':
        return call(node.name, node.args, env, expand);
      case 'macro':
        return node.expand(node.args, env, expand);
    }
  };
  const expand: Expand = (node, env) => {
    let known = done.get(env);
    if (known === undefined) {
      known = new Map();
      done.set(env, known);
    }
    try {
      const tensor = known.get(node) ?? evaluate(node, env);
      env.graph.spend(tensor.items.length + tensor.shape.length);
      known.set(node, tensor);
      return tensor;
    } catch (error) {
      if (!(error instanceof TermError)) throw error;
      // The last straw may be a term that the user did not write.
      const fault = faultIn(
        error instanceof TooLarge && placeIn(node)?.file === undefined ? root : node,
        error.message,
      );
      throw Object.assign(fault, { cause: error });
    }
  };
  return withinStack(root, () => expand(root, rootEnv));
}
