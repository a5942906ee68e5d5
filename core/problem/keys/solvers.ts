/** The keys on the linear solver and on Newton's method. */
import { choice, integer, numbered, real } from '../../physics/key.js';

export const SOLVER = {
  method: choice('solver', 'By default, what suits the matrix.', [
    ...numbered(1, [
      ['bicgstab', 'stabilised biconjugate gradients'],
      ['cg', 'conjugate gradients'],
      ['gmres', 'restarted GMRES'],
      ['odir', 'orthogonal directions'],
      ['ores', 'orthogonal residuals'],
      ['tfqmr', 'transpose-free QMR'],
      ['gmres(k)', 'the same as gmres', 'gmres_k'],
      ['symmlq', 'SYMMLQ'],
    ]),
    { name: 'minres', help: 'minimal residuals' },
    { name: 'direct', help: 'a sparse factorisation' },
  ]),
  preconditioner: choice(
    'solver precon',
    'The preconditioner.',
    numbered(0, [
      ['none', 'none'],
      ['diagonal', 'the diagonal', 'diag', 'jacobi'],
      ['hb', 'hierarchical basis'],
      ['bpx', 'Bramble, Pasciak and Xu'],
      ['ssor-fixed', 'SSOR with omega 1 and 3 iterations'],
      ['ssor', 'SSOR with the two keys below'],
      ['ilu', 'incomplete factorisation', 'ilu(k)'],
      ['multigrid', 'multigrid', 'mg'],
    ]),
    { default: '7', aliases: ['linear solver precon'] },
  ),
  tolerance: real('solver tolerance', 'The norm of the residual to reach.', {
    positive: true,
    aliases: ['linear solver tolerance'],
  }),
  relativeTolerance: real(
    'solver relative tolerance',
    'The same, over the norm of the right-hand side. With neither key: 1e-8, tightened whenever the algebraic error would show beside the estimate.',
    { positive: true },
  ),
  maxIterations: integer('solver max iteration', 'A solver that needs more fails.', {
    positive: true,
    aliases: ['linear solver max iteration'],
  }),
  restart: integer('solver restart', "The length of GMRES's cycle; 0 for the solver's own choice.", {
    range: [0, 1000],
    aliases: ['linear solver restart'],
  }),
  info: integer('solver info', 'From 1 on, reports each solve; from 4 on, each iteration.', {
    default: '0',
    aliases: ['linear solver info'],
  }),
  ssorOmega: real('precon ssor omega', 'The relaxation factor, below 2.', {
    default: '1',
    range: [0, 2],
    positive: true,
  }),
  ssorIterations: integer('precon ssor iter', 'Symmetric sweeps per application.', { default: '1', range: [1, 1000] }),
  iluLevel: integer('precon ilu(k)', 'The level of fill.', { default: '0', range: [0, 100] }),
};

const nonlinear = { needs: ['nonlinear'] } as const;

export const NEWTON = {
  tolerance: real(
    'newton tolerance',
    'The norm of the residual to reach. By default the steps go on until they change u by less than 1e-10 of its size.',
    { ...nonlinear, positive: true },
  ),
  maxSteps: integer(
    'newton max. iter',
    'More steps are a failure. Unless it is set, the search that follows a failure has 100 steps for each of its starts.',
    { ...nonlinear, default: '50', positive: true, aliases: ['newton max iteration'] },
  ),
  halvings: integer(
    'newton restart',
    'How often one step may be halved; 0 for no damping. If it is set, no search follows a failure.',
    {
      ...nonlinear,
      default: '20',
      range: [0, 60],
    },
  ),
  info: integer('newton info', 'From 1 on, reports each step.', { ...nonlinear, default: '0' }),
};
