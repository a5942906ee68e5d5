/** Operations on formulas that problems and estimators build with, beyond what users can type. */
import { derivation } from '../formula/derivative.js';
import { TermError } from '../formula/graph.js';
import { mapItems, shapeText, type Tensor, vector } from '../formula/tensor.js';
import type { Expand, Formula } from '../formula/tree.js';
import type { CellFrame } from './assembly/frame.js';
import type { Argument } from './expression.js';
import type { Field } from './field.js';

type Body = (args: readonly Formula[], frame: CellFrame, expand: Expand) => Tensor;

export function macro(name: string, args: readonly Formula[], body: Body): Formula {
  return { type: 'macro', name, args, expand: (actual, frame, expand) => body(actual, frame as CellFrame, expand) };
}

/** On a side, the limit from inside the cell, even where the formula's pieces meet exactly on that side. */
export function inside(term: Formula): Formula {
  return macro('', [term], ([arg], frame, expand) => expand(arg, frame.with({ inside: true })));
}

/** With the derivatives of the surrounding space in place of tangential ones. */
export function ambient(term: Formula): Formula {
  return macro('', [term], ([arg], frame, expand) => expand(arg, frame.with({ ambient: true })));
}

/** Each cell's own outward co-normal. On a surface, those at a side are not opposite. */
export const outward: Formula = macro('normal', [], (_, frame) => {
  const [first] = frame.scope.views;
  const { view, graph: g } = frame;
  const opposite = view !== first && view.solid && view.placement.mesh.gluing === undefined;
  return opposite ? mapItems(first.normal as Tensor, (x) => g.negate(x)) : (view.normal as Tensor);
});

/** The entries of a scalar, vector or matrix as one vector. */
export function flatten(term: Formula): Formula {
  return macro('', [term], ([arg], frame, expand) => vector(expand(arg, frame).items));
}

/** The term itself, if it has one of these shapes. */
export function expectShape(term: Formula, what: string, shapes: readonly (readonly number[])[]): Formula {
  const checked = macro('', [term], ([arg], frame, expand) => {
    const value = expand(arg, frame);
    if (shapes.some((shape) => shape.join() === value.shape.join())) return value;
    throw new TermError(`${what} must be ${shapes.map(shapeText).join(' or ')}, not ${shapeText(value.shape)}`);
  });
  return { ...checked, place: term.place };
}

/** The derivative of a term with respect to a field, in the direction of a test or trial function of the same shape. */
export function variation(term: Formula, field: Field, direction: Formula): Formula {
  return macro('variation', [term, direction], ([arg, along], frame, expand) => {
    const { scope, graph: g } = frame;
    const [from, to] = [scope.nodal(field), scope.nodal((along as { value: Argument }).value)];
    const differentiate = derivation(g, (input) => {
      const leaf = scope.leaves.get(input);
      return leaf?.source === from ? leaf.view.leaf(to, leaf.component, leaf.axes) : g.zero;
    });
    return mapItems(expand(arg, frame), differentiate);
  });
}
