import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { runProgram } from './support/cli.js';
import { projectPath, scratchFolder } from './support/paths.js';

const PRELUDE = `
  import { once } from 'node:events';
  import { setTimeout } from 'node:timers/promises';
  import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
  import * as R from '${pathToFileURL(projectPath('dist', 'index.js'))}';
  const square = await R.readMesh(${JSON.stringify(projectPath('examples', 'meshes', 'square.amc'))});
  function poisson(bisections) {
    const forest = new R.Forest(square);
    forest.refineAll(bisections);
    const space = new R.Space(forest.mesh, 'P2');
    const [u, v] = [R.trial(space), R.test(space)];
    const a = R.integrate(R.expr\`dot(grad(\${u}), grad(\${v}))\`);
    return R.solve(a, R.integrate(v), { dirichlet: { boundary: 0 } });
  }
  const start = (workerData) => new Worker(new URL(import.meta.url), { workerData });
`;

/** Runs a program that uses the built library in a process of its own, and gives what it prints as JSON. */
async function outputOf(program: string, flags: string[] = []) {
  const file = join(scratchFolder(), 'program.mjs');
  writeFileSync(file, PRELUDE + program);
  const { status, stdout, stderr } = await runProgram(process.execPath, [...flags, file]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

it('survives workers that are ended inside a kernel call', async () => {
  const program = `
    if (isMainThread) {
      for (let round = 0; round < 8; round++) {
        await Promise.all([1, 3].map(async (threads) => {
          const worker = start(threads);
          await once(worker, 'message');
          await setTimeout(11 * round);
          await worker.terminate();
        }));
      }
      console.log(poisson(8).at([0.5, 0.5]));
    } else {
      R.configure({ threads: workerData, backend: 'native' });
      const forest = new R.Forest(square);
      forest.refineAll(14);
      const space = new R.Space(forest.mesh, 'P2');
      parentPort.postMessage('ready');
      for (;;) R.integrate(R.expr\`\${R.trial(space)} * \${R.test(space)}\`);
    }`;
  expect(await outputOf(program)).toBeCloseTo(0.07367, 4);
});

it('gives the same bits in several workers at once as alone', async () => {
  const program = `
    const figure = () => R.ellipticEstimate(poisson(12), { lowerOrder: -1 }).estimate;
    if (isMainThread) {
      const together = await Promise.all([1, 2, 3, 4].map((threads) => once(start(threads), 'message')));
      console.log(JSON.stringify([figure(), ...together.flat(2)]));
    } else {
      R.configure({ threads: workerData, backend: 'native' });
      parentPort.postMessage([figure(), figure(), figure()]);
    }`;
  const figures = await outputOf(program);
  expect(figures).toEqual(Array(13).fill(figures[0]));
});

it('keeps nothing from one solve to the next', async () => {
  const program = `
    const used = [0, 1].map(() => {
      for (let i = 0; i < 400; i++) R.ellipticEstimate(poisson(4), { lowerOrder: Math.random() });
      gc();
      gc();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return heapUsed + arrayBuffers;
    });
    console.log(used[1] - used[0]);`;
  expect(await outputOf(program, ['--expose-gc'])).toBeLessThan(1.5e6);
});

it('frees a mesh without waiting for a full collection', async () => {
  const program = `
    const held = () => process.memoryUsage().arrayBuffers;
    const useMesh = () => {
      const forest = new R.Forest(square);
      forest.refineAll(10);
      return forest.mesh.domain('boundary').members.length;
    };
    useMesh();
    gc();
    const before = held();
    for (let i = 0; i < 50; i++) useMesh();
    for (let i = 0; i < 4; i++) gc({ type: 'minor' });
    console.log(held() - before);`;
  expect(await outputOf(program, ['--expose-gc'])).toBeLessThan(1e6);
});
