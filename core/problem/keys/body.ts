/** The keys on the class, the mesh and the elements. */
import { CLASSES, defaultPhysics } from '../../physics/classes.js';
import { choice, flag, formulaKey, integer, text } from '../../physics/key.js';

export const CLASS = choice(
  'problem',
  'The class of equation. Without it, a file with `theta`, `adapt->timestep` or `adapt->end_time` is a heat problem.',
  CLASSES.map(({ name, aliases, help }) => ({ name, aliases, help })),
  { default: defaultPhysics(false).name },
);

export const BODY = {
  macroFile: text(
    'macro file name',
    'The mesh of edges, triangles or tetrahedra: .amc, .msh or .geo. It is sought beside the parameter file, in the folder above, and in the working folder.',
  ),
  glue: flag(
    'glue nodes',
    'Merges nodes that lie at one place, which joins pieces that were meshed apart, and closes slits.',
    {
      default: 'false',
      aliases: ['glue', 'glue coincident nodes', 'merge nodes'],
    },
  ),
  periodic: flag('periodic walls', 'Whether the walls that the mesh file pairs are joined.', { default: 'true' }),
  dimension: integer('mesh dimension', "If given, it must be the mesh's.", { range: [1, 3] }),
  refinements: integer('global refinements', 'How often every edge is halved at the start.', {
    default: '0',
    range: [0, 1e9],
  }),
  degree: integer(
    'polynomial degree',
    "Of the Lagrange elements: 1 by default. For Stokes it is the velocity's, 2 by default.",
    { range: [1, 10] },
  ),
  levelSet: formulaKey(
    'level set',
    'New vertices of the boundary, or of a curve or surface, are projected to where this is 0.',
    { part: 'boundary' },
  ),
  curvedDegree: integer('parametric degree', 'The degree of the curved elements on a level set.', {
    default: '1',
    range: [1, 10],
  }),
  order: integer(
    'quadrature degree',
    'For data, estimator and errors; 2p + 2 by default. True errors never use less than that.',
    { range: [0, 40] },
  ),
};
