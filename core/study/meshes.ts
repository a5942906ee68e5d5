/** A Study's meshes: the first one, and the marking that leads from each to the next. */
import { type Marker, marker } from '../adapt/marking.js';
import { kernels } from '../kernels/kernels.js';
import { Forest } from '../mesh/forest/forest.js';
import type { Body } from '../model/model.js';
import { projectionsOf } from '../model/projection.js';
import type { Monitor } from './monitor.js';
import type { Adaptation } from './settings.js';

export function plantForest(body: Body, refinements: number, monitor: Monitor): Forest {
  // Loading the addon is no part of any phase, and spaces are numbered by it only once it is loaded.
  kernels();
  return monitor.time('refine', () => {
    const forest = new Forest(body.mesh, { warn: (message) => monitor.warn(message), project: projectionsOf(body) });
    forest.refineAll(body.mesh.dimension * refinements);
    return forest;
  });
}

/** Undefined when the mesh is not to be adapted. */
export function markerOf(
  { marking, chosen, verbose }: Adaptation,
  dimension: number,
  monitor: Monitor,
): Marker | undefined {
  if (marking.strategy === 'none') return undefined;
  const mark = marker(marking, dimension);
  return (estimate, tolerance) => {
    // In time the mesh is marked at every step, where global refinement would never end.
    const isMet = estimate.estimate <= tolerance;
    // Nobody has asked for uniform meshes if the strategy is the default, and they would not reach a small feature.
    const seeks = !chosen && Boolean(estimate.doubt?.cells.length);
    const content = marking.strategy === 'global' && (isMet || seeks);
    const marks = content ? new Int8Array(estimate.indicators.length) : mark(estimate, tolerance);
    if (verbose) {
      const [finer, coarser] = [1, -1].map((sign) => marks.filter((m) => Math.sign(m) === sign).length);
      monitor.inform(`of ${marks.length} elements, ${finer} are marked for refinement and ${coarser} for coarsening`);
    }
    return marks;
  };
}
