/**
 * Gradient, divergence and curl from the partial derivatives of an environment. On an axisymmetric mesh with the radius
 * r, the directions turn with the angle, and that adds terms in 1/r:
 *
 *   (grad u)_hoop = u_r / r
 *   div u         = d u_r / dr + d u_z / dz + u_r / r
 *   (div S)_r     = d S_rr / dr + d S_rz / dz + (S_rr - S_hoop) / r
 *
 * (Batchelor, An Introduction to Fluid Dynamics, 1967, appendix 2).
 */
import type { Environment } from './environment.js';
import { type Scalar, TermError } from './graph.js';
import { checkEntries, entry, generate, matrix, scalar, shapeText, type Tensor, vector } from './tensor.js';

/** Adds a last index for the direction. An axisymmetric vector's gradient is 3x3, with the hoop entry last. */
export function gradient(env: Environment, a: Tensor): Tensor {
  const { graph: g, dimension: n, radialAxis: r } = env;
  checkEntries(a.items.length * n);
  const plain = { shape: [...a.shape, n], items: a.items.flatMap((item) => generate(n, (i) => env.partial(item, i))) };
  if (r === undefined || a.shape.join() !== '2') return plain;
  const hoop = g.divide(a.items[r], env.coordinate(r));
  return matrix(3, 3, (i, j) => (i < 2 && j < 2 ? entry(plain, i, j) : i === j ? hoop : g.zero));
}

/** Of a vector, or of each row of a matrix. */
export function divergence(env: Environment, a: Tensor): Tensor {
  const { graph: g, dimension: n, radialAxis: r } = env;
  const withHoop = r !== undefined && a.shape.join() === '3,3';
  const width = withHoop ? 3 : n;
  if (a.shape.at(-1) !== width) {
    throw new TermError(`div needs a vector of ${n} or a matrix with ${n} columns, found ${shapeText(a.shape)}`);
  }
  const ofRow = (row: number): Scalar => {
    const flat = g.sum(generate(n, (i) => env.partial(a.items[row * width + i], i)));
    if (r === undefined) return flat;
    const radial = g.subtract(a.items[row * width + r], withHoop && row === r ? entry(a, 2, 2) : g.zero);
    return g.add(flat, g.divide(radial, env.coordinate(r)));
  };
  return withHoop
    ? vector(generate(2, ofRow))
    : { shape: a.shape.slice(0, -1), items: generate(a.items.length / n, ofRow) };
}

/** In the plane, a vector's curl is a scalar and a scalar's curl is a vector. */
export function curl(env: Environment, a: Tensor): Tensor {
  const { graph: g, dimension: n, radialAxis: r } = env;
  const rotation = (i: number, j: number): Scalar => g.subtract(env.partial(a.items[j], i), env.partial(a.items[i], j));
  if (n === 3 && a.shape.join() === '3') return vector([rotation(1, 2), rotation(2, 0), rotation(0, 1)]);
  if (n === 2 && a.shape.join() === '2') return scalar(rotation(0, 1));
  if (n === 2 && a.shape.length === 0) {
    const [f] = a.items;
    const along = (i: number): Scalar => g.add(env.partial(f, i), i === r ? g.divide(f, env.coordinate(i)) : g.zero);
    return vector([along(1), g.negate(along(0))]);
  }
  throw new TermError(`curl is not defined for ${shapeText(a.shape)} in ${n} dimensions`);
}

/** Lets a plane vector or matrix meet an axisymmetric 3x3 tensor. */
export function conform(env: Environment, a: Tensor, b: Tensor): [Tensor, Tensor] {
  if (env.radialAxis === undefined) return [a, b];
  const adjust = (own: Tensor, other: Tensor): Tensor => {
    const pair = `${own.shape} ${other.shape}`;
    if (pair === '3,3 2') return matrix(2, 2, (i, j) => entry(own, i, j));
    return pair === '2,2 3,3' ? matrix(3, 3, (i, j) => (i < 2 && j < 2 ? entry(own, i, j) : env.graph.zero)) : own;
  };
  return [adjust(a, b), adjust(b, a)];
}
