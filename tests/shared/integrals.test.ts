import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  configure,
  dual,
  ellipticEstimate,
  expr,
  Field,
  heatEstimate,
  integrate,
  interpolate,
  readMesh,
  Space,
  test,
  trial,
} from '../../core/index.js';
import { describeNeeding, sharedFolder } from '../support/needs.js';
import { sharedPath } from '../support/paths.js';

const cases = (...path) => JSON.parse(readFileSync(sharedPath(...path), 'utf8'));

function interpolant(mesh, { approx, formula, step }) {
  const space = new Space(mesh, approx, Array.isArray(formula) ? formula.length : 'scalar');
  if (step === undefined) return interpolate(space, formula);
  return interpolate(space, expr`${formula} + ${interpolate(new Space(mesh, 'P0'), step)}`);
}

async function rheolefIntegral({ mesh: name, domain, integrand, order, f, u, v, lumped }) {
  const mesh = await readMesh(sharedPath('rheolef', 'corpus', `${name}.geo`));
  const where = domain === null ? mesh : mesh.domain(domain);
  const options = { ...(order === null ? {} : { order }), ...(lumped ? { lumped } : {}) };
  if (integrand === '1') return integrate(where, options);
  const [uh, vh] = [u, v].map((given) => given && interpolant(mesh, given));
  const operands = { f, u: uh && trial(uh.space), v: vh && test(vh.space), n: 'normal' };
  const pieces = integrand.split(/\b([fuvn])\b/);
  const [texts, names] = [0, 1].map((parity) => pieces.filter((_, i) => i % 2 === parity));
  const result = integrate(where, expr(texts, ...names.map((letter) => operands[letter])), options);
  return uh ? result.apply(uh, vh) : result instanceof Field ? dual(result, vh) : result;
}

async function referenceEstimate(given) {
  const mesh = await readMesh(sharedPath('reference', given.mesh));
  const [uh, old] = [given.uh, given.uhOld].map(
    (formula) => formula && interpolant(mesh, { approx: `P${given.degree}`, formula }),
  );
  const { A: diffusion, f: lowerOrder, gn: neumann, norm, C0, C1, C3, time, tau: timestep, symmetricGradient } = given;
  const dirichlet = mesh.parts.filter(({ tag }) => tag === given.dirichletBoundary).map(({ name }) => name);
  const extra = given.divergenceWeight && `${given.divergenceWeight} * div(u)^2`;
  const options = {
    diffusion,
    lowerOrder,
    neumann,
    dirichlet,
    C0,
    C1,
    symmetricGradient,
    extra,
    order: given.quadratureDegree,
  };
  return old ? heatEstimate(uh, old, { ...options, C3, time, timestep }) : ellipticEstimate(uh, { ...options, norm });
}

describeNeeding('reference values', [sharedFolder], () => {
  describe.each(['native', 'js'])('on the %s backend', (backend) => {
    it.each(cases('rheolef', 'integrate.json'))("Rheolef's integral $id", async (entry) => {
      configure({ backend });
      expect(Math.abs((await rheolefIntegral(entry)) - entry.value)).toBeLessThanOrEqual(
        entry.tol * Math.max(1, Math.abs(entry.value)),
      );
    });

    it.each(cases('reference', 'library-cases.json'))("DOLFINx's estimate $name", async (entry) => {
      configure({ backend });
      const { nodes: _, squaredIndicators, ...figures } = entry.expected;
      const result = await referenceEstimate(entry);
      const close = (found, wanted) => expect(Math.abs(found / wanted - 1)).toBeLessThanOrEqual(entry.tolerance);
      for (const [name, wanted] of Object.entries(figures)) close(result[name], wanted);
      expect(result.indicators.length).toBe(squaredIndicators.length);
      for (const [cell, wanted] of squaredIndicators.entries()) close(result.indicators[cell], wanted);
    });
  });
});
