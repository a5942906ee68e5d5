/** Every key of a parameter file. The reader, the window's panel and docs/parameters.md are all made from this table. */
import type { ProblemKind } from './types.js';

export type KeyType = 'integer' | 'real' | 'boolean' | 'choice' | 'formula' | 'text' | 'names' | 'reals';

export interface Choice {
  /** ALBERTA's number for it. */
  readonly code?: number;
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly help: string;
}

export interface Key {
  readonly name: string;
  readonly group: string;
  readonly type: KeyType;
  readonly help: string;
  /** As it would be written in a file. Absent when `help` explains what happens without the key. */
  readonly default?: string;
  readonly choices?: readonly Choice[];
  /** Inclusive bounds; `positive` also excludes 0. */
  readonly range?: readonly [least: number, most: number];
  readonly positive?: boolean;
  /** What `KEY[NAME]` may name. */
  readonly part?: 'region' | 'boundary' | 'either';
  /** The problems it belongs to; all of them when absent. */
  readonly problems?: readonly ProblemKind[];
  readonly aliases?: readonly string[];
}

type Details = Omit<Key, 'name' | 'group' | 'type' | 'help'>;
type Row = readonly [name: string, type: KeyType, help: string, details?: Details];

const group = (title: string, rows: readonly Row[], shared: Details = {}): Key[] =>
  rows.map(([name, type, help, details]) => ({ name, group: title, type, help, ...shared, ...details }));

const numbered = (first: number, rows: readonly (readonly [names: string, help: string])[]): Choice[] =>
  rows.map(([names, help], i) => ({
    code: first + i,
    name: names.split(' ')[0],
    aliases: names.split(' ').slice(1),
    help,
  }));

const MANY = 1e9;
const SCALAR: readonly ProblemKind[] = ['elliptic', 'heat'];
const STATIONARY: readonly ProblemKind[] = ['elliptic', 'stokes', 'elasticity'];
const share = (value: string): Details => ({ default: value, range: [0, 1] });
const size = (value: string): Details => ({ default: value, range: [0, Number.POSITIVE_INFINITY] });

const STRATEGY_CHOICES = numbered(0, [
  ['none', 'solve once'],
  ['global gr', 'refine every element'],
  ['maximum ms', 'refine where the indicator is near the largest'],
  ['equidistribution es', 'refine where the indicator is above its share of the tolerance'],
  ['gers', 'guaranteed error reduction'],
  ['doerfler dorfler d\u00f6rfler bulk', 'refine the fewest elements that hold a share of the estimate'],
]);

function loopKeys(prefix: string, strategy: string, tolerance: Row): Row[] {
  const rows: Row[] = [
    ['strategy', 'choice', 'How elements are marked.', { default: strategy, choices: STRATEGY_CHOICES }],
    tolerance,
    ['max_iteration', 'integer', 'How often the mesh may be adapted; 0 for no limit.', { default: '30' }],
    ['max_dofs', 'integer', 'Refinement ends with the first mesh of at least this many DOFs.', { positive: true }],
    [
      'refine_bisections',
      'integer',
      "Bisections of a marked element; the mesh's dimension by default.",
      { range: [1, 30] },
    ],
    ['coarsen_allowed', 'boolean', 'Whether elements may be merged again.', { default: 'false' }],
    [
      'coarse_bisections',
      'integer',
      "Bisections that one coarsening may undo; the mesh's dimension by default.",
      { range: [1, 30] },
    ],
    ['theta', 'real', 'Doerfler: the share of the squared estimate to refine.', { ...share('0.5'), positive: true }],
    ['MS_gamma', 'real', 'Maximum: refine above this times the largest indicator.', share('0.5')],
    ['MS_gamma_c', 'real', 'Maximum: coarsen below this times the largest indicator.', share('0.1')],
    ['ES_theta', 'real', 'Equidistribution: refine above this times tolerance / sqrt(elements).', size('0.9')],
    [
      'ES_theta_c',
      'real',
      'Equidistribution and Doerfler: coarsen below this times tolerance / sqrt(elements).',
      size('0.2'),
    ],
    ['GERS_theta_star', 'real', 'GERS: refine elements that hold 1 minus this of the estimate.', share('0.6')],
    ['GERS_nu', 'real', "GERS: the threshold's step.", { default: '0.1', range: [0.001, 1] }],
    ['GERS_theta_c', 'real', 'GERS: the share of the squared tolerance that coarsening may spend.', size('0.1')],
    [
      'p',
      'real',
      'The power that indicators are stored in. The estimators set it to 2, as in ALBERTA.',
      { default: '2' },
    ],
    ['info', 'integer', 'From 3 on, reports how many elements each marking chose.', { default: '2' }],
  ];
  return rows.map(([name, ...rest]) => [`${prefix}->${name}`, ...rest]);
}

const stationaryLoop = group(
  'Adaptation',
  loopKeys('adapt', '1', ['tolerance', 'real', 'The estimate to reach.', size('1')]),
);
const ALSO_IN_TIME = /->(strategy|tolerance|max_iteration|max_dofs|info)$/;

export const KEYS: readonly Key[] = [
  ...group('Problem and mesh', [
    [
      'problem',
      'choice',
      'The class of equation. Without it, a file with `theta`, `adapt->timestep` or `adapt->end_time` is a heat problem.',
      {
        default: 'elliptic',
        choices: [
          {
            name: 'elliptic',
            aliases: ['poisson', 'ellipt'],
            help: '-div(A grad u) + b.grad u + c u + N(u, grad u) = f',
          },
          { name: 'heat', help: 'the same, plus du/dt on the left' },
          { name: 'stokes', help: '-div(nu grad u) + c u + grad p = f, div u = 0' },
          {
            name: 'elasticity',
            help: '-div(2 mu D(u) + lambda div(u) I) + c u = f; plane strain in 2D, uniaxial strain in 1D',
          },
        ],
      },
    ],
    [
      'macro file name',
      'text',
      'The mesh of edges, triangles or tetrahedra: .amc, .msh or .geo. It is sought beside the parameter file, in the folder above, and in the working folder.',
    ],
    [
      'glue nodes',
      'boolean',
      'Merges nodes that lie at one place, which joins pieces that were meshed apart, and closes slits.',
      { default: 'false', aliases: ['glue', 'glue coincident nodes', 'merge nodes'] },
    ],
    ['periodic walls', 'boolean', 'Whether the walls that the mesh file pairs are joined.', { default: 'true' }],
    ['mesh dimension', 'integer', "If given, it must be the mesh's.", { range: [1, 3] }],
    [
      'global refinements',
      'integer',
      'How often every edge is halved at the start.',
      { default: '0', range: [0, MANY] },
    ],
    [
      'polynomial degree',
      'integer',
      "Of the Lagrange elements: 1 by default. For Stokes it is the velocity's, 2 by default.",
      { range: [1, 10] },
    ],
    [
      'level set',
      'formula',
      'New vertices of the boundary, or of a curve or surface, are projected to where this is 0.',
      { part: 'boundary' },
    ],
    [
      'parametric degree',
      'integer',
      'The degree of the curved elements on a level set.',
      { default: '1', range: [1, 10] },
    ],
    [
      'quadrature degree',
      'integer',
      'For data, estimator and errors; 2p + 2 by default. True errors never use less than that.',
      { range: [0, 40] },
    ],
  ]),
  ...group('Equation', [
    [
      'exact solution',
      'formula',
      'Data that is not given is derived from it, and true errors are reported.',
      { part: 'region' },
    ],
    [
      'exact pressure',
      'formula',
      'The pressure that goes with the exact solution.',
      { part: 'region', problems: ['stokes'] },
    ],
    ['source', 'formula', 'f; derived, or else 0.', { part: 'region' }],
    [
      'diffusion',
      'formula',
      'A: a scalar or a matrix; for a vector u also A[i][j][m] or A[i][j][m][n].',
      { default: '1', part: 'region', problems: SCALAR },
    ],
    ['convection', 'formula', 'b, a vector.', { default: '0', part: 'region', problems: SCALAR }],
    ['reaction', 'formula', 'c.', { default: '0', part: 'region' }],
    [
      'nonlinear term',
      'formula',
      'N, a formula in `u` and `grad(u)`.',
      { default: '0', part: 'region', problems: SCALAR },
    ],
    [
      'initial value',
      'formula',
      "u at the start; for a nonlinear stationary problem, Newton's first guess.",
      { part: 'region', problems: SCALAR, aliases: ['U0'] },
    ],
    ['viscosity', 'formula', 'nu.', { default: '1', part: 'region', problems: ['stokes'] }],
    ['young modulus', 'formula', 'E.', { default: '1', part: 'region', problems: ['elasticity'] }],
    ['poisson ratio', 'formula', 'Between -1 and 0.5.', { default: '0.3', part: 'region', problems: ['elasticity'] }],
  ]),
  ...group('Boundary conditions', [
    [
      'dirichlet boundary',
      'names',
      'The types or names of the Dirichlet boundaries; `boundary` or `all` for all, and 0 for none. By default type 1 where somebody chose that number, and else the whole boundary unless a `dirichlet value[NAME]` is given.',
    ],
    [
      'dirichlet value',
      'formula',
      'u there; derived, or else 0. With `[NAME]` it makes that boundary a Dirichlet one.',
      { part: 'boundary' },
    ],
    [
      'neumann value',
      'formula',
      'g in flux.normal + alpha u = g on the other boundaries; derived, or else 0. For Stokes and elasticity, the stress. With `[NAME]` it makes that boundary a natural one.',
      { part: 'boundary' },
    ],
    [
      'robin factor',
      'formula',
      'alpha; a constant of 0 or less means none. With `[NAME]` it makes that boundary a natural one.',
      { default: '-1', part: 'boundary' },
    ],
    [
      'allow negative robin',
      'boolean',
      'Imposes a negative constant `robin factor`, which otherwise means none, as in ALBERTA.',
      { default: 'false' },
    ],
  ]),
  ...group('Estimator', [
    [
      'estimator',
      'choice',
      'What `estimate` is, unless there is a goal.',
      {
        default: 'residual',
        choices: [
          { name: 'residual', help: 'the error, up to an unknown constant' },
          { name: 'guaranteed', help: 'an upper bound on the energy error of -div(A grad u) = f' },
        ],
      },
    ],
    [
      'goal',
      'formula',
      'A formula in `u` and `grad(u)`. The mesh is adapted for its integral over the domain, or with `[NAME]` over a region or boundary.',
      { part: 'either', problems: ['elliptic'] },
    ],
    [
      'goal point',
      'formula',
      'A point such as [0.5, 0.25]. The goal is then the value there of `goal`, or of u.',
      { problems: ['elliptic'] },
    ],
    [
      'error norm',
      'choice',
      'The norm that the residual estimator measures.',
      {
        default: '1',
        problems: STATIONARY,
        choices: numbered(1, [
          ['H1 h1_norm', 'the H1 seminorm'],
          ['L2 l2_norm', 'the L2 norm'],
        ]),
      },
    ],
    ['estimator C0', 'real', 'The constant of the element residual.', size('1')],
    ['estimator C1', 'real', 'The constant of the jump and boundary residuals.', size('1')],
    ['estimator C2', 'real', 'The constant of the coarsening indicator.', size('0')],
    [
      'estimator C3',
      'real',
      "Heat: the constant of the time indicator. Stokes: the weight, not squared, of the divergence's square.",
      { ...size('1'), problems: ['heat', 'stokes'] },
    ],
  ]),
  ...stationaryLoop.map((key) => (ALSO_IN_TIME.test(key.name) ? key : { ...key, problems: STATIONARY })),
  ...group('Linear solver', [
    [
      'solver',
      'choice',
      'By default, what suits the matrix.',
      {
        choices: [
          ...numbered(1, [
            ['bicgstab', 'stabilised biconjugate gradients'],
            ['cg', 'conjugate gradients'],
            ['gmres', 'restarted GMRES'],
            ['odir', 'orthogonal directions'],
            ['ores', 'orthogonal residuals'],
            ['tfqmr', 'transpose-free QMR'],
            ['gmres(k) gmres_k', 'the same as gmres'],
            ['symmlq', 'SYMMLQ'],
          ]),
          { name: 'minres', help: 'minimal residuals' },
          { name: 'direct', help: 'a sparse factorisation' },
        ],
      },
    ],
    [
      'solver precon',
      'choice',
      'The preconditioner.',
      {
        default: '7',
        aliases: ['linear solver precon'],
        choices: numbered(0, [
          ['none', 'none'],
          ['diagonal diag jacobi', 'the diagonal'],
          ['hb', 'hierarchical basis'],
          ['bpx', 'Bramble, Pasciak and Xu'],
          ['ssor-fixed', 'SSOR with omega 1 and 3 iterations'],
          ['ssor', 'SSOR with the two keys below'],
          ['ilu ilu(k)', 'incomplete factorisation'],
          ['multigrid mg', 'multigrid'],
        ]),
      },
    ],
    [
      'solver tolerance',
      'real',
      'The norm of the residual to reach.',
      { positive: true, aliases: ['linear solver tolerance'] },
    ],
    [
      'solver relative tolerance',
      'real',
      'The same, over the norm of the right-hand side. With neither key: 1e-8, tightened whenever the algebraic error would show beside the estimate.',
      { positive: true },
    ],
    [
      'solver max iteration',
      'integer',
      'A solver that needs more fails.',
      { positive: true, aliases: ['linear solver max iteration'] },
    ],
    [
      'solver restart',
      'integer',
      "The length of GMRES's cycle; 0 for the solver's own choice.",
      { range: [0, 1000], aliases: ['linear solver restart'] },
    ],
    [
      'solver info',
      'integer',
      'From 1 on, reports each solve; from 4 on, each iteration.',
      { default: '0', aliases: ['linear solver info'] },
    ],
    ['precon ssor omega', 'real', 'The relaxation factor, below 2.', { default: '1', range: [0, 2], positive: true }],
    ['precon ssor iter', 'integer', 'Symmetric sweeps per application.', { default: '1', range: [1, 1000] }],
    ['precon ilu(k)', 'integer', 'The level of fill.', { default: '0', range: [0, 100] }],
  ]),
  ...group(
    "Newton's method",
    [
      [
        'newton tolerance',
        'real',
        'The norm of the residual to reach. By default the steps go on until they change u by less than 1e-10 of its size.',
        { positive: true },
      ],
      [
        'newton max. iter',
        'integer',
        'More steps are a failure. Unless it is set, the search that follows a failure has 100 steps for each of its starts.',
        { default: '50', positive: true, aliases: ['newton max iteration'] },
      ],
      [
        'newton restart',
        'integer',
        'How often one step may be halved; 0 for no damping. If it is set, no search follows a failure.',
        { default: '20', range: [0, 60] },
      ],
      ['newton info', 'integer', 'From 1 on, reports each step.', { default: '0' }],
    ],
    { problems: SCALAR },
  ),
  ...group(
    'Time stepping',
    [
      [
        'theta',
        'real',
        'Of the theta scheme: 1 is backward Euler and 0.5 Crank-Nicolson. Without this line, the steps after a rough start or a jump of the data are damped.',
        share('0.5'),
      ],
      ['adapt->start_time', 'real', 'The first time.', { default: '0' }],
      ['adapt->end_time', 'real', 'The last step is shortened to end here.', { default: '1' }],
      [
        'adapt->timestep',
        'real',
        'The step, or under implicit control the first one. It is cut where the data jumps or is too quick for it.',
        { default: '0.01', positive: true },
      ],
      ['adapt->max_timestep', 'real', 'No step is longer than this.', { positive: true }],
      ['adapt->rel_initial_error', 'real', "The initial value's share of `adapt->tolerance`.", size('0.1')],
      ['adapt->rel_space_error', 'real', "The space estimate's share.", size('0.4')],
      ['adapt->rel_time_error', 'real', "The time indicator's share.", size('0.4')],
      [
        'adapt->time_theta_1',
        'real',
        'A step is repeated when its time indicator is above this times its tolerance.',
        size('1'),
      ],
      ['adapt->time_theta_2', 'real', 'The next step grows when it is below this times its tolerance.', size('0.3')],
      [
        'adapt->time_delta_1',
        'real',
        'The factor by which a repeated step shrinks.',
        { ...share('0.7071'), positive: true },
      ],
      ['adapt->time_delta_2', 'real', 'The factor by which a step grows.', { default: '1.4142', range: [1, MANY] }],
    ],
    { problems: ['heat'] },
  ),
  ...group(
    'Initial mesh',
    loopKeys('adapt->initial', '2', [
      'tolerance',
      'real',
      'Replaces its share of `adapt->tolerance`.',
      { range: [0, MANY] },
    ]),
    { problems: ['heat'] },
  ),
  ...group(
    'Mesh in time',
    loopKeys('adapt->space', '3', [
      'tolerance',
      'real',
      'Replaces its share of `adapt->tolerance`.',
      { range: [0, MANY] },
    ]),
    { problems: ['heat'] },
  ),
  ...group('Display and output', [
    ['online graphics', 'boolean', 'Whether the window draws every step or only the last.', { default: 'true' }],
    ['graphic windows', 'reals', 'Four sizes; those above 0 show the solution, the estimate, the mesh and the error.'],
    ['gltools range', 'reals', 'The ends of the colour scale; automatic unless the first is below the second.'],
    ['WAIT', 'integer', 'Accepted and not needed: the window stays open, and the command line never waits.'],
    [
      'write finite element data',
      'boolean',
      'Whether `residua solve` writes its result files without `--out`.',
      { default: 'false' },
    ],
    ['write statistical data', 'boolean', 'Whether it writes the history without `--out`.', { default: 'false' }],
    ['data path', 'text', 'The folder for those two.', { default: '.' }],
  ]),
];

/** In a heat problem, these two keys control the time step. */
export const HEAT_KEYS: readonly Key[] = group(
  'Time stepping',
  [
    [
      'adapt->strategy',
      'choice',
      'The control of the time step.',
      {
        default: '0',
        choices: numbered(0, [
          ['explicit', 'a fixed step; the mesh follows the last estimate'],
          ['implicit', 'a step is repeated until both estimates pass'],
        ]),
      },
    ],
    ['adapt->max_iteration', 'integer', 'How often implicit control may try one step again.', { default: '20' }],
  ],
  { problems: ['heat'] },
);
