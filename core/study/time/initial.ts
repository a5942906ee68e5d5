/** The initial value on a mesh that is fine enough for it. */
import { StationaryLoop } from '../../adapt/stationary.js';
import { summarise } from '../../estimate/estimate.js';
import { scalarsOf } from '../../estimate/guaranteed/sampling.js';
import { unresolvedDataIn, withCaveats } from '../../estimate/unresolved-data.js';
import { assembleVector } from '../../fem/assembly/assemble.js';
import { groupsOf } from '../../fem/assembly/groups.js';
import { cellIntegrals } from '../../fem/cellwise.js';
import { compileCellIntegrals } from '../../fem/compile.js';
import type { Survey } from '../../fem/detail/types.js';
import { test, toFormula } from '../../fem/expression.js';
import type { Field } from '../../fem/field.js';
import { geometryOrder } from '../../fem/integrate.js';
import { interpolateFormula } from '../../fem/interpolate.js';
import { squared } from '../../fem/norms.js';
import { ancestors } from '../../formula/graph.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import { rangeOf } from '../../kernels/solve/algebra.js';
import type { Forest } from '../../mesh/forest/forest.js';
import type { Mesh } from '../../mesh/mesh.js';
import { blamingData, requireFinite } from '../../model/blame.js';
import { zeroOf } from '../../model/coefficient.js';
import type { Discretisation } from '../../model/discretisation.js';
import { evaluatedAt } from '../../model/names.js';
import { markerOf } from '../meshes.js';
import type { Monitor } from '../monitor.js';
import type { Solution } from '../record.js';
import type { TransientSettings } from '../settings.js';

function hasCondition(mesh: Mesh, term: Formula): boolean {
  const [cells] = groupsOf(mesh);
  return ancestors(scalarsOf(cells, term)).some(({ op }) => op === 'select' || op.startsWith('less'));
}

/** A cell's mean is made good if it is off by this share of the range of all means. */
const OFF = 1e-3;

/**
 * An interpolant moves a jump to the nearest node, and so gains or loses heat that stays for the whole run. This gives
 * each such cell its true heat, by moving its nodes towards their highest or lowest value, so that no new extreme arises.
 */
function keepHeat(u: Field, initial: Formula, order: number, subdivision: Survey): void {
  const { space, values } = u;
  const { mesh } = space;
  const onCells = (integrand: Formula): Float64Array => cellIntegrals({ region: mesh, integrand, order, subdivision });
  const [volumes, wanted, found] = [formula`1`, initial, toFormula(u)].map(onCells);
  const masses = assembleVector([{ region: mesh, integrand: test(space).formula, order }], space);
  const means = wanted.map((heat, cell) => heat / volumes[cell]);
  const range = rangeOf(means);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const lack = wanted[cell] - found[cell];
    if (!(Math.abs(lack) > OFF * range * volumes[cell])) continue;
    const nodes = [...space.nodesOf(cell)];
    const bound = (lack > 0 ? Math.max : Math.min)(means[cell], ...nodes.map((node) => values[node]));
    const movable = nodes.filter((node) => masses[node] > 1e-9 * volumes[cell]);
    const room = movable.reduce((sum, node) => sum + masses[node] * (bound - values[node]), 0);
    const share = Math.min(1, lack / room) || 0;
    for (const node of room === 0 ? [] : movable) values[node] += share * (bound - values[node]);
  }
}

/** Refines until the interpolant is close enough, and the mesh shows both it and the data of the first step. */
export function initialSolution(
  discretisation: Discretisation,
  forest: Forest,
  settings: TransientSettings,
  monitor: Monitor,
): Solution {
  const { model, survey, degree } = discretisation;
  const [{ shape, initial: given = zeroOf(shape) }] = model.unknowns;
  const { start: time } = settings.control;
  const initial = evaluatedAt(given, time);
  const order = Math.max(discretisation.order, 2 * degree + 2) + geometryOrder(forest.mesh);
  const jumps = settings.damped && hasCondition(model.body.mesh, initial);
  const squaredErrors = compileCellIntegrals(squared(formula`u - ${initial}`));
  const interpolate = (): Solution => {
    const { mesh } = forest;
    const u = monitor.time('solve', () => interpolateFormula(discretisation.spacesOn(mesh)[0], initial));
    const fields = discretisation.byName([u]);
    return blamingData(discretisation, fields, time, () =>
      monitor.time('estimate', () => {
        const subdivision = survey.ofInitialValue(mesh, initial, time);
        const errors = summarise(squaredErrors(mesh, { u }, { order, subdivision }));
        requireFinite(errors.estimate, 'the initial value');
        if (shape.length === 0 && (jumps || subdivision.unresolved.length > 0))
          keepHeat(u, initial, order, subdivision);
        const estimate = withCaveats(
          errors,
          unresolvedDataIn(subdivision, u),
          unresolvedDataIn(survey.on(mesh, time), u),
        );
        return { fields, dofs: u.space.size, estimate, figures: { solverIterations: 0, time, timestep: 0 } };
      }),
    );
  };
  const mark = markerOf(settings.initial, forest.mesh.dimension, monitor);
  const loop = new StationaryLoop(forest, interpolate, mark, settings.initial.limits);
  let last = loop.next() as Solution;
  for (let next = loop.next(); next !== undefined; next = loop.next()) last = next;
  return last;
}
