/**
 * The interpolant of f is the sum of f(x_i) phi_i over the nodes x_i of an element. It is taken item by item. Where f
 * has two values at a node that items share, the later item's holds.
 */
import { expandFormula } from '../formula/expand.js';
import type { Scalar } from '../formula/graph.js';
import { entry, shapeText, type Tensor } from '../formula/tensor.js';
import { type Formula, faultIn } from '../formula/tree.js';
import { gatherNode, type SampleJob } from '../kernels/jobs.js';
import { kernels } from '../kernels/kernels.js';
import { jobOf } from './assembly/compiled.js';
import type { Scope } from './assembly/environment.js';
import { groupsOf, meshOf, placeInSubmesh, type Region } from './assembly/groups.js';
import { buildSampling, gatherOf } from './assembly/job.js';
import { Argument, type Data, operandsOf, toFormula } from './expression.js';
import { Field } from './field.js';
import { type Space, tensorEntries } from './space.js';

/** A value's entries in the order that the space stores them. A plain 0 suits every space. */
function storedEntries(space: Space, value: Tensor, term: Formula, scope: Scope): readonly Scalar[] {
  const { graph: g } = scope;
  const { shape, items } = value;
  if (shape.length === 0 && items[0].value === 0) return new Array<Scalar>(space.components).fill(g.zero);
  if (space.valued !== 'tensor' && shape.length < 2 && items.length === space.components) return items;
  if (space.valued === 'tensor' && shape.length === 2 && shape[0] === shape[1]) {
    const entries = tensorEntries(space.mesh);
    const symmetric = ([i, j]: readonly [number, number]): Scalar =>
      j >= shape[0]
        ? g.zero
        : i === j
          ? entry(value, i, i)
          : g.multiply(g.constant(0.5), g.add(entry(value, i, j), entry(value, j, i)));
    if (shape[0] === space.mesh.worldDimension || shape[0] === entries[entries.length - 1][0] + 1)
      return entries.map(symmetric);
  }
  const wanted = space.valued === 'vector' ? `vectors of ${space.components}` : `${space.valued}s`;
  throw faultIn(term, `found ${shapeText(shape)}, but the space holds ${wanted}`);
}

/** Calls `visit` for each DOF of each item of a region, with the term's value at its node. */
export function forNodalValues(
  space: Space,
  region: Region,
  term: Formula,
  visit: (dof: number, value: number) => void,
): void {
  const { mesh, dofMap, approximation, valued, components } = space;
  for (const group of groupsOf(region, true)) {
    const placement = mesh === meshOf(region) ? group.placements[0] : placeInSubmesh(group, 0, mesh);
    if (placement === undefined) throw faultIn(term, `the domain is no part of the space's mesh, ${mesh.name}`);
    const element = dofMap.element(placement.block);
    const locals = element.nodesOn(placement.corners, group.kind);
    if (locals.length === 0) continue;
    const job = jobOf(term, group, `nodes ${approximation} ${valued} ${components}`, (written, scope) => {
      if (operandsOf(written).some((operand) => operand instanceof Argument)) {
        throw faultIn(written, 'a test or trial function has no values');
      }
      const entries = storedEntries(space, expandFormula(written, scope.env), written, scope);
      return buildSampling(scope, element.pointsOn(group.kind), entries);
    });
    const { values } = kernels().sample(job as SampleJob);
    const gather = gatherOf(placement, dofMap);
    for (let item = 0, at = 0; item < group.count; item++) {
      for (let i = 0; i < locals.length; i++) {
        const first = gatherNode(gather, item, locals[i]) * components;
        for (let c = 0; c < components; c++) visit(first + c, values[at++]);
      }
    }
  }
}

export function interpolateFormula(space: Space, term: Formula): Field {
  const field = new Field(space);
  const { values } = field;
  const outer = space.mesh.parent?.domain;
  const needsParent = operandsOf(term).some(
    (operand) => operand instanceof Field && operand.space.mesh === outer?.mesh,
  );
  const isTrace = outer !== undefined && needsParent && outer.dimension >= outer.mesh.dimension - 1;
  forNodalValues(space, isTrace ? outer : space.mesh, term, (dof, value) => {
    values[dof] = value;
  });
  return field;
}

/** The field that has the function's values at the nodes. Of a matrix, a tensor space takes the symmetric part. */
export function interpolate(space: Space, data: Data): Field {
  return interpolateFormula(space, toFormula(data));
}
