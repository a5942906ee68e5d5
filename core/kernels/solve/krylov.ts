/**
 * Krylov methods seek the correction to x in span{Mr, (MA) Mr, (MA)^2 Mr, ...}, where M is the preconditioner (Saad,
 * Iterative Methods for Sparse Linear Systems, 2003). These are the twins of native/src/solve/krylov, which explains
 * them.
 */
import type { Method } from '../solve-task.js';
import { add, combine, dot, Failure, type LinearMap, norm, scaled, type Vector } from './algebra.js';

export interface Iteration {
  readonly apply: LinearMap;
  readonly precondition: LinearMap;
  readonly symmetric: boolean;
  readonly restart: number;
  /** The residual at which this run stops. */
  readonly target: number;
  /** Records an iteration's residual, and says whether to stop. */
  done(residual: number): boolean;
}

/** Improves x, whose residual r it may overwrite, until it is done or can go no further. */
type Krylov = (iteration: Iteration, x: Vector, r: Vector) => unknown;

const usable = (divisor: number): boolean => divisor !== 0 && Number.isFinite(divisor);

/** The least energy norm of the error (Hestenes and Stiefel, 1952). */
const cg: Krylov = ({ apply, precondition, done }, x, r) => {
  const p = precondition(r);
  for (let rho = dot(r, p), lastCurvature = 0; ; ) {
    const q = apply(p);
    const curvature = dot(p, q);
    if (!usable(curvature) || !usable(rho)) return;
    if (Math.sign(curvature) === -Math.sign(lastCurvature)) throw new Failure('indefinite');
    lastCurvature = curvature;
    add(rho / curvature, p, x);
    if (done(norm(add(-rho / curvature, q, r)))) return;
    const z = precondition(r);
    const beta = dot(r, z) / rho;
    if (beta < 0) throw new Failure('indefinite');
    rho *= beta;
    combine(1, z, beta, p);
  }
};

/** The Lanczos process in the inner product of M, and the rotations that factorise its tridiagonal matrix. */
function startLanczos({ precondition }: Iteration, r: Vector) {
  const zero: Vector = new Float64Array(r.length);
  const rotation = { cosine: -1, sine: 0, epsilon: 0, delta: 0, gamma: 0, gammaBar: 0, nextEpsilon: 0, deltaBar: 0 };
  return { ...normalised(precondition, r), lastV: zero, lastZ: zero, ...rotation };
}

function normalised(precondition: LinearMap, v: Vector): { v: Vector; z: Vector; beta: number } {
  const z = precondition(v);
  const beta = Math.sqrt(dot(v, z));
  if (Number.isNaN(beta)) throw new Failure('indefinite');
  return { v: scaled(1 / (beta || 1), v), z: scaled(1 / (beta || 1), z), beta };
}

type Lanczos = ReturnType<typeof startLanczos>;

function stepLanczos({ apply, precondition }: Iteration, old: Lanczos): Lanczos {
  const image = apply(old.z);
  const alpha = dot(old.z, image);
  const { v, z, beta } = normalised(precondition, add(-alpha, old.v, add(-old.beta, old.lastV, image)));
  const gammaBar = old.sine * old.deltaBar - old.cosine * alpha;
  const gamma = Math.hypot(gammaBar, beta);
  const column = { epsilon: old.nextEpsilon, delta: old.cosine * old.deltaBar + old.sine * alpha, gamma, gammaBar };
  const next = { nextEpsilon: old.sine * beta, deltaBar: -old.cosine * beta };
  return { v, z, beta, lastV: old.v, lastZ: old.z, cosine: gammaBar / gamma, sine: beta / gamma, ...column, ...next };
}

/** The least r . Mr (Paige and Saunders, 1975). */
const minres: Krylov = (iteration, x, r) => {
  let state = startLanczos(iteration, r);
  let [w, lastW] = [state.lastV, state.lastV];
  for (let phi = state.beta; usable(state.beta); ) {
    state = stepLanczos(iteration, state);
    const { cosine, sine, epsilon, delta, gamma } = state;
    if (!usable(gamma)) return;
    [w, lastW] = [add(-delta / gamma, w, add(-epsilon / gamma, lastW, scaled(1 / gamma, state.lastZ))), w];
    add(cosine * phi, w, x);
    phi *= sine;
    if (iteration.done(norm(combine(-phi * cosine, state.v, sine * sine, r)))) return;
  }
};

/** Ends on CG's iterate, by way of ones that exist even if A is indefinite (Paige and Saunders, 1975). */
const symmlq: Krylov = (iteration, x, r) => {
  let state = startLanczos(iteration, r);
  const w = state.z.slice();
  for (let load = state.beta, zeta = 0, lastZeta = 0, residual = norm(r); usable(state.beta); load = 0) {
    const old = state;
    state = stepLanczos(iteration, old);
    const { cosine, sine, z } = state;
    if (!usable(state.gamma)) return;
    const rest = load - state.delta * zeta - state.epsilon * lastZeta;
    const galerkin = Math.abs(cosine) > 1e-8;
    const zetaBar = galerkin ? rest / state.gammaBar : 0;
    if (galerkin) residual = Math.abs(state.beta * (old.sine * zeta - old.cosine * zetaBar)) * norm(state.v);
    if (iteration.done(residual)) return add(zetaBar, w, x);
    [lastZeta, zeta] = [zeta, rest / state.gamma];
    add(zeta * sine, z, add(zeta * cosine, w, x));
    combine(-cosine, z, sine, w);
  }
};

/** One cycle of flexible GMRES, which gives the least residual (Saad, 1993). */
const gmres: Krylov = ({ apply, precondition, restart, done }, x, r) => {
  const load = [norm(r)];
  const basis = [scaled(1 / load[0], r)];
  const steps: { direction: Vector; column: number[]; cosine: number; sine: number }[] = [];
  for (let k = 0; k < restart; k++) {
    const direction = precondition(basis[k]);
    const next = apply(direction);
    const column = basis.map((v) => {
      const share = dot(next, v);
      add(-share, v, next);
      return share;
    });
    for (const [j, { cosine, sine }] of steps.entries()) {
      [column[j], column[j + 1]] = [
        cosine * column[j] + sine * column[j + 1],
        cosine * column[j + 1] - sine * column[j],
      ];
    }
    const length = norm(next);
    const pivot = Math.hypot(column[k], length);
    if (!usable(pivot)) break;
    const [cosine, sine] = [column[k] / pivot, length / pivot];
    column[k] = pivot;
    steps.push({ direction, column, cosine, sine });
    [load[k], load[k + 1]] = [cosine * load[k], -sine * load[k]];
    if (done(Math.abs(load[k + 1]))) break;
    basis.push(scaled(1 / length, next));
  }
  for (const [k, { direction, column }] of [...steps.entries()].reverse()) {
    const weight = load[k] / column[k];
    for (let j = 0; j < k; j++) load[j] -= weight * column[j];
    add(weight, direction, x);
  }
};

/** A step of biconjugate gradients, and then one that minimises the residual (van der Vorst, 1992). */
const bicgstab: Krylov = ({ apply, precondition, target, done }, x, r) => {
  const [shadow, p] = [r.slice(), r.slice()];
  for (let rho = dot(shadow, r); ; ) {
    const y = precondition(p);
    const v = apply(y);
    const alpha = rho / dot(shadow, v);
    if (!usable(alpha)) return;
    add(alpha, y, x);
    const halfway = norm(add(-alpha, v, r));
    if (halfway <= target) return done(halfway);
    const z = precondition(r);
    const t = apply(z);
    const omega = dot(t, r) / dot(t, t);
    if (!usable(omega)) return done(halfway);
    add(omega, z, x);
    if (done(norm(add(-omega, t, r)))) return;
    const ratio = dot(shadow, r) / rho;
    rho *= ratio;
    combine(1, r, (ratio * alpha) / omega, add(-omega, v, p));
  }
};

/** Smooths the residuals w of squared biconjugate gradients, in two half steps per iteration (Freund, 1993). */
const tfqmr: Krylov = ({ apply, precondition, target, done }, x, r) => {
  const [shadow, w, y] = [r.slice(), r.slice(), r.slice()];
  const [v, d, dImage] = [0, 1, 2].map(() => new Float64Array(r.length));
  for (let tau = norm(r), rho = tau * tau, carry = 0, alpha = 0, second = false; ; second = !second) {
    const z = precondition(second ? add(-alpha, v, y) : y);
    const image = apply(z);
    if (!second) alpha = rho / dot(shadow, add(1, image, v));
    if (!usable(alpha)) return;
    const theta = norm(add(-alpha, image, w)) / tau;
    const cosine = 1 / Math.hypot(1, theta);
    const eta = cosine * cosine * alpha;
    add(eta, combine(1, z, carry / alpha, d), x);
    const residual = norm(add(-eta, combine(1, image, carry / alpha, dImage), r));
    tau *= theta * cosine;
    carry = theta * theta * eta;
    if (residual <= target || !(cosine > 1e-8) || tau < 1e-4 * residual) return done(residual);
    if (!second) continue;
    if (done(residual)) return;
    const beta = dot(shadow, w) / rho;
    rho *= beta;
    combine(1, w, beta, y);
    combine(beta, image, beta * beta, v);
  }
};

/** Directions whose images are orthogonal (Young and Jea, 1980). */
const odir: Krylov = ({ apply, precondition, symmetric, restart, done }, x, r) => {
  const kept: { p: Vector; image: Vector; dual: Vector }[] = [];
  for (let p = precondition(r), idle = 0; idle < 3 && (symmetric || kept.length <= restart); ) {
    const image = apply(p);
    for (const old of kept) {
      const beta = dot(image, old.dual);
      add(-beta, old.p, p);
      add(-beta, old.image, image);
    }
    const seed = precondition(image);
    const dual = symmetric ? seed : image;
    const square = dot(image, dual);
    if (square < 0) throw new Failure('indefinite');
    if (!usable(square)) return;
    const [alpha, unit] = [dot(r, dual) / square, 1 / Math.sqrt(square)];
    add(alpha, p, x);
    if (done(norm(add(-alpha, image, r)))) return;
    idle = Math.abs(alpha) * norm(image) < 1e-5 * norm(r) ? idle + 1 : 0;
    kept.push({ p: scaled(unit, p), image: scaled(unit, image), dual: scaled(unit, dual) });
    if (symmetric && kept.length > 2) kept.shift();
    p = scaled(unit, seed);
  }
};

/** Orthogonal residuals (Young and Jea, 1980). */
const ores: Krylov = ({ apply, precondition, symmetric, restart, done }, x, r) => {
  const kept: { change: Vector; residual: Vector; dual: Vector }[] = [];
  let change: Vector = new Float64Array(r.length);
  for (let residual = r; symmetric || kept.length < restart; ) {
    const z = precondition(residual);
    kept.push({ change, residual, dual: symmetric ? z.slice() : residual });
    if (symmetric && kept.length > 2) kept.shift();
    const image = apply(z);
    let total = 0;
    for (const old of kept) {
      const sigma = dot(image, old.dual) / dot(old.residual, old.dual);
      add(-sigma, old.residual, image);
      add(sigma, old.change, z);
      total += sigma;
    }
    if (!usable(total)) break;
    [change, residual] = [scaled(1 / total, z), scaled(-1 / total, image)];
    if (done(norm(residual))) break;
  }
  add(1, change, x);
};

/** One step of iterative refinement. */
const direct: Krylov = ({ precondition, done }, x, r) => {
  add(1, precondition(r), x);
  done(0);
};

export const KRYLOV: Record<Method, Krylov> = { cg, bicgstab, gmres, odir, ores, tfqmr, symmlq, minres, direct };
