import { physicsNamed } from '../../core/physics/classes.js';
import { ERROR, ESTIMATE, MESH } from '../../core/protocol/subject.js';
import { plus, scaledBy } from '../../core/view/geometry/vectors.js';
import { DEFAULT_VIEW, type ViewOptions } from '../../core/view/options.js';
import type { Tab } from './store.js';
import { resultsOf } from './subjects.js';

/** How a field of a file is drawn. The legend of a branch names it, as that of `residua branch` does. */
function defaultsInFile({ result }: Tab, quantity: string): ViewOptions {
  const field = result?.contents.fields.find(({ name }) => name === quantity);
  const vectors = field?.velocity ? 'arrows' : DEFAULT_VIEW.vectors;
  return { ...DEFAULT_VIEW, vectors, label: field && result?.series ? quantity : null };
}

/** How a quantity is drawn until the user chooses otherwise. */
export function defaultsOf(tab: Tab, quantity: string): ViewOptions {
  const results = resultsOf(tab);
  const problem = results?.check.problem;
  if (results === undefined || problem === undefined) return defaultsInFile(tab, quantity);
  const [{ vector }] = physicsNamed(problem.kind).unknowns;
  // Unless it deforms, the surface of a solid mostly shows the boundary data, which the user knows already.
  const opened = results.contents.dimension === 3 && vector !== 'deformation';
  const { min: low, max: high } = results.contents;
  const origin = scaledBy(plus(low, high), 0.5);
  const view: ViewOptions = { ...DEFAULT_VIEW, origin, cut: opened ? 'clip' : 'none' };
  if (quantity === MESH) return { ...view, cut: opened ? 'cells' : 'none' };
  if (quantity === ESTIMATE) return { ...view, colourMap: 'inferno', logScale: true, label: 'η' };
  if (quantity === ERROR) return { ...view, colourMap: 'inferno', logScale: true, label: 'error' };
  if (quantity !== 'u') return { ...view, label: quantity };
  const [min, max] = problem.graphics.range ?? [null, null];
  return { ...view, min, max, label: 'u', vectors: vector ?? view.vectors };
}
