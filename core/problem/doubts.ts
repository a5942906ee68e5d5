import { withPlace } from '../base/errors.js';
import { scalarIntegral } from '../fem/cellwise.js';
import { outward } from '../fem/macros.js';
import { squared } from '../fem/norms.js';
import { allSides, sidesAsDomain } from '../fem/sides.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Domain } from '../mesh/domain.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Settings } from './settings.js';

const meanSquare = (region: Domain | Mesh, term: Formula): number =>
  scalarIntegral(region, squared(term), 4) / scalarIntegral(region, formula`1`, 4);

/** Whether a term is more than rounding on some sides, beside numbers of the given mean square. */
const shows = (sides: Domain, term: Formula, square: number): boolean => meanSquare(sides, term) > 1e-16 * square;

/** Warns where the exact solution cannot be the solution, so that the reported errors would mislead. */
export function doubtExactSolution(settings: Settings, mesh: Mesh, exact: Formula): void {
  const warn = (message: string): void => settings.warn(withPlace(message, settings.place('exact solution') ?? {}));
  const subject = settings.has('exact solution') ? 'the exact solution' : 'the default solution exp(-10|x|^2)';
  if (mesh.gluing !== undefined) {
    const walls = sidesAsDomain(mesh, 'periodic walls', mesh.gluing.sides);
    if (shows(walls, formula`jump(${exact})`, meanSquare(mesh, exact)))
      warn(`${subject} is not periodic, so the errors will not fall`);
  }
  if (mesh.dimension === mesh.worldDimension || settings.has('level set') || settings.has('source')) return;
  if (mesh.geometry.order === 1 && shows(allSides(mesh, 'internal_sides'), formula`average(${outward})`, 1)) {
    warn(
      `the source derived from ${subject} misses the curvature in the mesh's creases; give a "level set" or a "source"`,
    );
  }
}
