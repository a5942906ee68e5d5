/** The keys on boundary conditions. */
import { flag, formulaKey, names } from '../../physics/key.js';

export const CONDITIONS = {
  list: names(
    'dirichlet boundary',
    'The types or names of the Dirichlet boundaries; `boundary` or `all` for all, and 0 for none. By default type 1 where somebody chose that number, and else the whole boundary unless a `dirichlet value[NAME]` is given.',
  ),
  dirichlet: formulaKey(
    'dirichlet value',
    'u there; derived, or else 0. With `[NAME]` it makes that boundary a Dirichlet one. In a vector such as `[0, free]`, the entries `free` are natural.',
    { part: 'boundary', mayBeFree: true },
  ),
  neumann: formulaKey(
    'neumann value',
    'g in flux.normal + alpha u = g on the other boundaries; derived, or else 0. For Stokes and elasticity, the stress. With `[NAME]` it makes that boundary a natural one.',
    { part: 'boundary', nonlinear: true },
  ),
  robin: formulaKey(
    'robin factor',
    'alpha; a constant of 0 or less means none. With `[NAME]` it makes that boundary a natural one.',
    {
      default: '-1',
      part: 'boundary',
      nonlinear: true,
    },
  ),
  negativeRobin: flag(
    'allow negative robin',
    'Imposes a negative constant `robin factor`, which otherwise means none, as in ALBERTA.',
    { default: 'false' },
  ),
};

/** Those that give a part its condition. */
export const CONDITION_KEYS = [CONDITIONS.dirichlet, CONDITIONS.neumann, CONDITIONS.robin] as const;
