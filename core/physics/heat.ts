/** The elliptic equation in time: du/dt - div(A grad u) + b.grad u + c u + N = f. */
import { formula } from '../formula/parse.js';
import { elliptic, FIRST_GUESS, GAUSSIAN } from './elliptic.js';
import { definePhysics } from './physics.js';

export const heat = definePhysics({
  name: 'heat',
  label: 'Heat',
  help: 'the same, plus du/dt on the left',
  unknowns: [{ ...elliptic.unknowns[0], initial: { ...FIRST_GUESS, label: 'Initial value' } }],
  keys: elliptic.keys,
  inTime: true,
  nonlinear: true,
  defaultSolution: formula`sin(pi*t) * ${GAUSSIAN}`,
  latex: (typed) => `\\partial_t u${elliptic.latex(typed)}`,
  equations: (settings, circumstances) => ({
    u: { ...elliptic.equations(settings, circumstances).u, mass: formula`1` },
  }),
});
