/** Warns where the exact solution cannot be the solution, so that the reported errors would mislead. */
import { scalarIntegral } from '../fem/cellwise.js';
import { outward } from '../fem/macros.js';
import { squared } from '../fem/norms.js';
import { allSides, sidesAsDomain } from '../fem/sides.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Domain, Mesh } from '../mesh/mesh.js';
import type { Model } from '../model/model.js';
import { evaluatedAt } from '../model/names.js';
import { derivedFrom, lacksData } from './given-data.js';
import type { ProblemFile } from './problem-file.js';

const meanSquare = (region: Domain | Mesh, term: Formula): number =>
  scalarIntegral(region, squared(term), 4) / scalarIntegral(region, formula`1`, 4);

/** Whether a term is more than rounding on some sides, beside numbers of the given mean square. */
const shows = (sides: Domain, term: Formula, square: number): boolean => meanSquare(sides, term) > 1e-16 * square;

/** Any time will do at which a solution is unlikely to vanish. */
const SOME_TIME = 0.37;

export function checkExactSolution(file: ProblemFile, { body: { mesh, curves }, unknowns }: Model): void {
  const { physics } = file;
  const [keys] = physics.unknowns;
  if (unknowns[0].exact === undefined) {
    if (lacksData(physics, file.has))
      file.warn('there is no source, boundary value or exact solution, so the solution is 0');
    return;
  }
  const exact = evaluatedAt(unknowns[0].exact, SOME_TIME);
  const warn = (message: string): void => file.warn(message, keys.exact && file.placeOf(keys.exact));
  const subject =
    derivedFrom(physics, file.has) === 'exact' ? 'the exact solution' : 'the default solution exp(-10|x|^2)';
  if (mesh.gluing !== undefined) {
    const walls = sidesAsDomain(mesh, 'periodic walls', mesh.gluing.sides);
    if (shows(walls, formula`jump(${exact})`, meanSquare(mesh, exact)))
      warn(`${subject} is not periodic, so the errors will not fall`);
  }
  if (mesh.dimension === mesh.worldDimension || curves.length > 0 || (keys.source && file.has(keys.source))) return;
  if (mesh.geometry.order === 1 && shows(allSides(mesh, 'internal_sides'), formula`average(${outward})`, 1)) {
    warn(
      `the source derived from ${subject} misses the curvature in the mesh's creases; give a "level set" or a "source"`,
    );
  }
}
