/** The keys on the estimator and on the loops that mark and refine. */
import { choice, flag, formulaKey, integer, type Key, numbered, real, type Trait } from '../../physics/key.js';

/** The details of a number from 0 to 1, and of one that is not negative. */
export const share = (value: string) => ({ default: value, range: [0, 1] }) as const;
export const size = (value: string) => ({ default: value, range: [0, Number.POSITIVE_INFINITY] }) as const;

export const ESTIMATOR = {
  kind: choice(
    'estimator',
    'What `estimate` is, unless there is a goal.',
    [
      { name: 'residual', help: 'the error, up to an unknown constant' },
      { name: 'guaranteed', help: 'an upper bound on the energy error of -div(A grad u) = f' },
    ],
    { default: 'residual' },
  ),
  goal: formulaKey(
    'goal',
    'A formula in `u` and `grad(u)`. The mesh is adapted for its integral over the domain, or with `[NAME]` over a region or boundary.',
    { part: 'either', needs: ['goal'] },
  ),
  point: formulaKey('goal point', 'A point such as [0.5, 0.25]. The goal is then the value there of `goal`, or of u.', {
    needs: ['goal'],
  }),
  norm: choice(
    'error norm',
    'The norm that the residual estimator measures.',
    numbered(1, [
      ['H1', 'the H1 seminorm', 'h1_norm'],
      ['L2', 'the L2 norm', 'l2_norm'],
    ]),
    { default: '1', needs: ['stationary'] },
  ),
  C0: real('estimator C0', 'The constant of the element residual.', size('1')),
  C1: real('estimator C1', 'The constant of the jump and boundary residuals.', size('1')),
  C2: real('estimator C2', 'The constant of the coarsening indicator.', size('0')),
  C3: real(
    'estimator C3',
    "Heat: the constant of the time indicator. Stokes: the weight, not squared, of the divergence's square.",
    {
      ...size('1'),
      needs: ['time', 'constraint'],
    },
  ),
};

const STRATEGIES = numbered(0, [
  ['none', 'solve once'],
  ['global', 'refine every element', 'gr'],
  ['maximum', 'refine where the indicator is near the largest', 'ms'],
  ['equidistribution', 'refine where the indicator is above its share of the tolerance', 'es'],
  ['gers', 'guaranteed error reduction'],
  ['doerfler', 'refine the fewest elements that hold a share of the estimate', 'dorfler', 'd\u00f6rfler', 'bulk'],
]);

/** The keys of one loop. `loop` is the trait of the classes that have it. The names on marking are those of `MarkingOptions`. */
export function loopKeys<Tolerance extends Key<number | undefined>>(
  prefix: string,
  loop: Trait,
  strategy: string,
  tolerance: Tolerance,
) {
  const own = { needs: [loop] };
  // The stationary loop's limit and verbosity also hold for the loops in time that have none of their own.
  const shared = loop === 'stationary' ? {} : own;
  const key = (name: string): string => `${prefix}->${name}`;
  return {
    strategy: choice(key('strategy'), 'How elements are marked.', STRATEGIES, { ...own, default: strategy }),
    tolerance,
    maxIterations: integer(key('max_iteration'), 'How often the mesh may be adapted; 0 for no limit.', {
      ...own,
      default: '30',
    }),
    maxDofs: integer(key('max_dofs'), 'Refinement ends with the first mesh of at least this many DOFs.', {
      ...shared,
      positive: true,
    }),
    refineBisections: integer(
      key('refine_bisections'),
      "Bisections of a marked element; the mesh's dimension by default.",
      { ...own, range: [1, 30] },
    ),
    coarsenAllowed: flag(key('coarsen_allowed'), 'Whether elements may be merged again.', { ...own, default: 'false' }),
    coarseBisections: integer(
      key('coarse_bisections'),
      "Bisections that one coarsening may undo; the mesh's dimension by default.",
      { ...own, range: [1, 30] },
    ),
    theta: real(key('theta'), 'Doerfler: the share of the squared estimate to refine.', {
      ...own,
      ...share('0.5'),
      positive: true,
    }),
    msGamma: real(key('MS_gamma'), 'Maximum: refine above this times the largest indicator.', {
      ...own,
      ...share('0.5'),
    }),
    msGammaC: real(key('MS_gamma_c'), 'Maximum: coarsen below this times the largest indicator.', {
      ...own,
      ...share('0.1'),
    }),
    esTheta: real(key('ES_theta'), 'Equidistribution: refine above this times tolerance / sqrt(elements).', {
      ...own,
      ...size('0.9'),
    }),
    esThetaC: real(
      key('ES_theta_c'),
      'Equidistribution and Doerfler: coarsen below this times tolerance / sqrt(elements).',
      { ...own, ...size('0.2') },
    ),
    gersThetaStar: real(key('GERS_theta_star'), 'GERS: refine elements that hold 1 minus this of the estimate.', {
      ...own,
      ...share('0.6'),
    }),
    gersNu: real(key('GERS_nu'), "GERS: the threshold's step.", { ...own, default: '0.1', range: [0.001, 1] }),
    gersThetaC: real(key('GERS_theta_c'), 'GERS: the share of the squared tolerance that coarsening may spend.', {
      ...own,
      ...size('0.1'),
    }),
    power: real(key('p'), 'The power that indicators are stored in. The estimators set it to 2, as in ALBERTA.', {
      ...own,
      default: '2',
    }),
    info: integer(key('info'), 'From 3 on, reports how many elements each marking chose.', { ...shared, default: '2' }),
  };
}

export type LoopKeys = ReturnType<typeof loopKeys<Key<number | undefined>>>;

export const ADAPT = loopKeys(
  'adapt',
  'stationary',
  '1',
  real('adapt->tolerance', 'The estimate to reach.', size('1')),
);
