/** Operations on formulas that problems and estimators build with, beyond what users can type. */

import { derivation } from '../formula/derivative.js';
import type { Environment } from '../formula/environment.js';
import { type Scalar, TermError } from '../formula/graph.js';
import { generate, mapItems, scalar, shapeText, type Tensor, vector } from '../formula/tensor.js';
import { type Expand, type Formula, named, substitute } from '../formula/tree.js';
import type { CellEnvironment } from './assembly/environment.js';
import type { Argument } from './expression.js';
import type { Field } from './field.js';

type Body = (args: readonly Formula[], env: CellEnvironment, expand: Expand) => Tensor;

/**
 * An operation with a body of its own. A compiled formula expands it once for many meshes, so the body must get its
 * fields from its arguments, and all else about the mesh from its environment.
 */
export function macro(name: string, args: readonly Formula[], body: Body): Formula {
  return { type: 'macro', name, args, expand: body as (...given: [readonly Formula[], Environment, Expand]) => Tensor };
}

/** A macro that messages show as its first argument. */
export const silentMacro = (args: readonly Formula[], body: Body): Formula => macro('', args, body);

/** On a side, the limit from inside the cell, even where the formula's pieces meet exactly on that side. */
export function inside(term: Formula): Formula {
  return silentMacro([term], ([arg], env, expand) => expand(arg, env.with({ inside: true })));
}

/** On an interior side, as seen from the cell that the side belongs to. */
export function firstSide(term: Formula): Formula {
  return silentMacro([term], ([arg], env, expand) => expand(arg, env.with({ side: 0 })));
}

/** With the derivatives of the surrounding space in place of tangential ones. */
export function ambient(term: Formula): Formula {
  return silentMacro([term], ([arg], env, expand) => expand(arg, env.with({ ambient: true })));
}

const outwardBody: Body = (_, env) => {
  const [first] = env.scope.views;
  const { view, graph: g } = env;
  const opposite = view !== first && view.solid && view.placement.mesh.gluing === undefined;
  return opposite ? mapItems(first.normal as Tensor, (x) => g.negate(x)) : (view.normal as Tensor);
};

/** Each cell's own outward co-normal. On a surface, those at a side are not opposite. */
export const outward = macro('normal', [], outwardBody);

/** The entries of a scalar, vector or matrix as one vector. */
export function flatten(term: Formula): Formula {
  return silentMacro([term], ([arg], env, expand) => vector(expand(arg, env).items));
}

/** The term itself, if it has this shape. A plain 0 has every shape, and a scalar is also a vector of 1. */
export function asShape(term: Formula, what: string, shape: readonly number[]): Formula {
  const size = shape.reduce((a, b) => a * b, 1);
  const checked = silentMacro([term], ([arg], env, expand) => {
    const { shape: found, items } = expand(arg, env);
    if (found.join() === shape.join() || (size === 1 && items.length === 1)) return { shape, items };
    if (found.length === 0 && items[0].value === 0) return { shape, items: generate(size, () => items[0]) };
    throw new TermError(`${what} must be ${shapeText(shape)}, not ${shapeText(found)}`);
  });
  return { place: term.place, ...checked };
}

/** The field, or the test or trial function, that an argument of a macro is. */
export function functionIn(term: Formula): Field | Argument {
  if (term.type === 'operand' && 'space' in term.value) return term.value as Field | Argument;
  throw new TermError('expected a field, a test function or a trial function');
}

/**
 * Differentiates with respect to a field, in the direction of another one or of a test or trial function. This is the
 * Gateaux derivative, d/ds of F(u + s w) at s = 0: each value or derivative of u turns into that of w.
 */
export function along(
  { scope, graph: g }: CellEnvironment,
  field: Field | Argument,
  direction: Field | Argument,
): (of: Scalar) => Scalar {
  const [from, to] = [scope.nodal(field), scope.nodal(direction)];
  return derivation(g, (input) => {
    const leaf = scope.leaves.get(input);
    return leaf?.source === from ? leaf.view.leaf(to, leaf.component, leaf.axes) : g.zero;
  });
}

/**
 * The derivative of a term with respect to a field, in the direction of a test or trial function of the same shape.
 * Either may be a name that is bound later.
 */
export function variation(term: Formula, field: Formula, direction: Formula): Formula {
  return macro('variation', [term, field, direction], ([arg, at, towards], env, expand) => {
    const differentiate = along(env, functionIn(at), functionIn(towards));
    return mapItems(expand(arg, env), differentiate);
  });
}

/** 1 in the region that is part number `index` of the mesh, and 0 elsewhere, on whichever mesh the formula is used. */
export const inRegion = (index: number): Formula => macro('region', [], (_, env) => env.region(index));

/** The derivative with respect to the name `t`, which stays free. */
export function timeDerivative(term: Formula): Formula {
  // The time may later be bound to a constant, which has no derivative. So an input stands in for it until the
  // derivative is taken, and then gives way to whatever `t` has become.
  const clock = macro('t', [], (_, { graph: g }) => scalar(g.input('time', 0)));
  const args = [substitute(term, { t: clock }), named('t')];
  return macro('d/dt', args, ([arg, now], env, expand) => {
    const g = env.graph;
    const time = g.input('time', 0);
    const differentiate = derivation(g, (input) => (input === time ? g.one : g.zero));
    const [value] = expand(now, env).items;
    return mapItems(expand(arg, env), (item) => g.replace(differentiate(item), time, value));
  });
}
