/** The keys on what is shown and written. */
import { flag, integer, reals, text } from '../../physics/key.js';

export const OUTPUT = {
  online: flag('online graphics', 'Whether the window draws every step or only the last.', { default: 'true' }),
  windows: reals(
    'graphic windows',
    'Four sizes; those above 0 show the solution, the estimate, the mesh and the error.',
  ),
  range: reals('gltools range', 'The ends of the colour scale; automatic unless the first is below the second.'),
  wait: integer('WAIT', 'Accepted and not needed: the window stays open, and the command line never waits.'),
  fields: flag('write finite element data', 'Whether `residua solve` writes its result files without `--out`.', {
    default: 'false',
  }),
  history: flag('write statistical data', 'Whether it writes the history without `--out`.', { default: 'false' }),
  folder: text('data path', 'The folder for those two.', { default: '.' }),
};
