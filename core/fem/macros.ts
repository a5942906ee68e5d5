/** Operations on formulas that problems and estimators build with, beyond what users can type. */
import { derivation } from '../formula/derivative.js';
import { type Scalar, TermError } from '../formula/graph.js';
import { mapItems, scalar, shapeText, type Tensor, times, vector } from '../formula/tensor.js';
import { type Expand, type Formula, substitute } from '../formula/tree.js';
import type { CellFrame } from './assembly/frame.js';
import type { Argument } from './expression.js';
import type { Field } from './field.js';

type Body = (args: readonly Formula[], frame: CellFrame, expand: Expand) => Tensor;

export function macro(name: string, args: readonly Formula[], body: Body): Formula {
  return { type: 'macro', name, args, expand: (actual, frame, expand) => body(actual, frame as CellFrame, expand) };
}

/** A macro that prints as its first argument, and whose body depends on nothing but its key, arguments and frame. */
export const pureMacro = (key: string, args: readonly Formula[], body: Body, name = ''): Formula => ({
  ...(macro(name, args, body) as Formula & { type: 'macro' }),
  key,
});

/** On a side, the limit from inside the cell, even where the formula's pieces meet exactly on that side. */
export function inside(term: Formula): Formula {
  return pureMacro('inside', [term], ([arg], frame, expand) => expand(arg, frame.with({ inside: true })));
}

/** On an interior side, as seen from the cell that the side belongs to. */
export function firstSide(term: Formula): Formula {
  return pureMacro('first side', [term], ([arg], frame, expand) => expand(arg, frame.with({ side: 0 })));
}

/** With the derivatives of the surrounding space in place of tangential ones. */
export function ambient(term: Formula): Formula {
  return pureMacro('ambient', [term], ([arg], frame, expand) => expand(arg, frame.with({ ambient: true })));
}

const outwardBody: Body = (_, frame) => {
  const [first] = frame.scope.views;
  const { view, graph: g } = frame;
  const opposite = view !== first && view.solid && view.placement.mesh.gluing === undefined;
  return opposite ? mapItems(first.normal as Tensor, (x) => g.negate(x)) : (view.normal as Tensor);
};

/** Each cell's own outward co-normal. On a surface, those at a side are not opposite. */
export const outward = pureMacro('outward', [], outwardBody, 'normal');

/** The entries of a scalar, vector or matrix as one vector. */
export function flatten(term: Formula): Formula {
  return pureMacro('flatten', [term], ([arg], frame, expand) => vector(expand(arg, frame).items));
}

/** The term itself, if it has this shape. A plain 0 has every shape, and a scalar is also a vector of 1. */
export function asShape(term: Formula, what: string, shape: readonly number[]): Formula {
  const size = shape.reduce((a, b) => a * b, 1);
  const checked = pureMacro(`shape ${shape}`, [term], ([arg], frame, expand) => {
    const { shape: found, items } = expand(arg, frame);
    if (found.join() === shape.join() || (size === 1 && items.length === 1)) return { shape, items };
    if (found.length === 0 && items[0].value === 0) return { shape, items: times(size, () => items[0]) };
    throw new TermError(`${what} must be ${shapeText(shape)}, not ${shapeText(found)}`);
  });
  return { ...checked, place: term.place };
}

/** Differentiates with respect to a field, in the direction of another one or of a test or trial function. */
export function along(
  { scope, graph: g }: CellFrame,
  field: Field,
  direction: Field | Argument,
): (of: Scalar) => Scalar {
  const [from, to] = [scope.nodal(field), scope.nodal(direction)];
  return derivation(g, (input) => {
    const leaf = scope.leaves.get(input);
    return leaf?.source === from ? leaf.view.leaf(to, leaf.component, leaf.axes) : g.zero;
  });
}

/** The derivative of a term with respect to a field, in the direction of a test or trial function of the same shape. */
export function variation(term: Formula, field: Field, direction: Formula): Formula {
  return macro('variation', [term, direction], ([arg, towards], frame, expand) => {
    const differentiate = along(frame, field, (towards as { value: Argument }).value);
    return mapItems(expand(arg, frame), differentiate);
  });
}

/** The derivative with respect to the name `t`, which stays free. */
export function timeDerivative(term: Formula): Formula {
  const clock = macro('t', [], (_, { graph: g }) => scalar(g.input('time', 0)));
  const args = [substitute(term, { t: clock }), { type: 'name', name: 't' } as const];
  return macro('d/dt', args, ([arg, now], frame, expand) => {
    const g = frame.graph;
    const time = g.input('time', 0);
    const differentiate = derivation(g, (input) => (input === time ? g.one : g.zero));
    const [value] = expand(now, frame).items;
    return mapItems(expand(arg, frame), (item) => g.replace(differentiate(item), time, value));
  });
}
