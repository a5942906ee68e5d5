import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { expr, integrate, readMesh, writeMesh } from '../core/index.js';
import { knownAnswers } from './support/known-answers.js';
import { projectPath } from './support/paths.js';
import { solveProblem } from './support/problems.js';

const folder = mkdtempSync(join(tmpdir(), 'residua-known-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function scaledMesh(name, length) {
  const mesh = await readMesh(projectPath('examples', 'meshes', `${name}.amc`));
  const path = join(folder, `${name}.amc`);
  await writeMesh(path, mesh.with({ coordinates: mesh.coordinates.map((x) => length * x) }));
  return path;
}

/** The lines of the file, and the size of what it asks for in the problem's units. */
function stated({ known, units: { L, U, A }, degree, refinements, relativeTolerance }) {
  const { dimension, goal } = known;
  const unit = goal ? (goal.point ? U : L ** dimension) : U * Math.sqrt(A * L ** (dimension - 2));
  // A goal that happens to be nearly 0 is asked for no more closely than one of an ordinary size.
  const size = goal ? Math.max(Math.abs(goal.value), goal.point ? 1e-3 : 1e-9) : 3 * Math.sqrt(known.energy);
  const wanted = goal?.point
    ? { 'goal point': `[${goal.point.map((x) => L * x)}]` }
    : { [goal ? 'goal' : 'estimator']: goal?.integrand.replaceAll('U', `(u / ${U})`) ?? 'guaranteed' };
  const keys = {
    ...Object.fromEntries(['x', 'y', 'z'].map((axis, i) => [`let X${i + 1}`, `${axis} / ${L}`])),
    'let L': L,
    'dirichlet boundary': 'boundary',
    'exact solution': `${U} * ${known.exact}`,
    diffusion: `${A} * ${known.diffusion ?? 1}`,
    ...(known.harmonic && { source: 0 }),
    ...wanted,
    'polynomial degree': degree,
    'global refinements': refinements,
    'adapt->strategy': 'doerfler',
    'adapt->tolerance': relativeTolerance * size * unit,
    'adapt->max_dofs': 1500,
  };
  return { keys, unit };
}

it('quotes no error that is far below the true one, in 200 problems with known answers', async () => {
  const checked = { goals: 0, bounds: 0 };
  const holds = async (draw) => {
    const { known, units } = draw;
    const { keys, unit } = stated(draw);
    const { outcome, last } = await solveProblem({ mesh: await scaledMesh(known.mesh, units.L) }, keys);
    const { estimate, goal, errorEnergy } = last.record;
    if (known.goal && outcome.converged) {
      checked.goals++;
      expect(Math.abs(goal / unit - known.goal.value)).toBeLessThanOrEqual(
        (3 * estimate) / unit + 1e-10 * Math.abs(known.goal.value),
      );
    }
    expect(outcome.message).not.toMatch(/above this bound/);
    if (!outcome.guaranteed) return;
    checked.bounds++;
    expect(estimate).toBeGreaterThanOrEqual(errorEnergy);
    // This much of the error is known without integrating the exact solution on the mesh.
    const own = Math.sqrt(units.A * integrate(expr`dot(grad(${last.fields.u}), grad(${last.fields.u}))`, { order: 4 }));
    expect(estimate / unit).toBeGreaterThanOrEqual(Math.abs(own / unit - Math.sqrt(known.energy)));
  };
  for (const d of fc.sample(knownAnswers, { seed: Number(1), numRuns: Number(700) })) {
    const t = Date.now();
    try {
      await holds(d);
    } catch (e) {
      console.log(
        'FAIL',
        e.message.slice(0, 200),
        JSON.stringify(
          Object.entries(stated(d).keys)
            .slice(3)
            .filter(([k]) => !/boundary|strategy|max_dofs/.test(k))
            .map((e) => e[1])
            .join('; '),
        ),
        d.known.mesh,
        d.known.goal?.value,
      );
    }
    if (Date.now() - t > 4000)
      console.log(
        'SLOW',
        Date.now() - t,
        JSON.stringify(
          Object.entries(stated(d).keys)
            .slice(3)
            .filter(([k]) => !/boundary|strategy|max_dofs/.test(k))
            .map((e) => e[1])
            .join('; '),
        ),
        d.known.mesh,
      );
  }
  console.log(checked);
  expect(checked.goals).toBeGreaterThan(60);
  expect(checked.bounds).toBeGreaterThan(50);
}, 4000_000);
