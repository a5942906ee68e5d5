// What a prepared solver does with arguments that make no sense, and with all that can happen between two solves.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import { elasticSystem, refinedBox, relativeResidual } from '../../tests/support/systems.js';
import { gridOf } from '../linalg/grid.js';
import { plan, tolerancesOf } from '../linalg/plan.js';
import type { SolverOptions } from '../linalg/types.js';
import { configure, kernels } from './kernels.js';
import { METHODS, PRECONDITIONERS, type SolverSetup, type SolveTask } from './solve-task.js';

afterEach(() => configure({ backend: 'native' }));

const system = elasticSystem(refinedBox(2, 3), 2);

/** A setup with arrays of its own, which a test may spoil. */
const newSetup = (options: SolverOptions = {}): SolverSetup =>
  structuredClone({
    matrix: system.matrix,
    fixed: system.fixed as Uint8Array,
    symmetric: true,
    grid: gridOf(system.spaces?.[0] as never, true),
    nullSpace: { first: 0, components: 0 },
    algorithm: plan(system, options)[0],
  });
const newTask = (): SolveTask => ({ rhs: system.rhs, x: system.x.slice(), ...tolerancesOf({}) });
const solveOnce = (setup = newSetup(), task = newTask()) => kernels().prepareSolver(setup).solve(task);

describe.each(['native', 'js'] as const)('a handle of the %s backend', (backend) => {
  function used(setup: SolverSetup) {
    configure({ backend });
    const handle = kernels().prepareSolver(setup);
    return { handle, first: handle.solve(newTask()) };
  }

  it.each(['multigrid', 'bpx'] as const)('builds the levels of %s once, and then needs no grid', (preconditioner) => {
    const setup = newSetup({ preconditioner });
    const { handle, first } = used(setup);
    setup.grid.blocks[0].nodes.fill(-5);
    setup.grid.vertexParents?.fill(1e9);
    expect(handle.solve(newTask())).toEqual(first);
  });

  it('factorises once, and judges by the matrix as it is now', () => {
    const setup = newSetup({ method: 'direct' });
    const { handle, first } = used(setup);
    const { matrix } = setup;
    matrix.values.set(matrix.values.map((value) => 1.005 * value));
    const task = newTask();
    // With the old factors each step of refinement leaves 0.005 of the residual, and the fourth reaches 1e-8.
    expect([first, handle.solve(task)].map(({ history }) => history.length - 1)).toEqual([1, 4]);
    expect(relativeResidual({ ...system, matrix, x: task.x }) / 0.005 ** 4).toBeCloseTo(1, 2);
  });

  it.each(['values', 'columns', 'rowStarts'] as const)('throws once the %s are detached', (name) => {
    const setup = newSetup({ preconditioner: 'ssor' });
    const { handle } = used(setup);
    const buffer = setup.matrix[name].buffer as ArrayBuffer;
    structuredClone(buffer, { transfer: [buffer] });
    expect(() => handle.solve(newTask())).toThrow('rowStarts');
  });

  it('cannot solve once it is released', () => {
    const { handle } = used(newSetup());
    handle.release();
    handle.release();
    expect(() => handle.solve(newTask())).toThrow('the solver has been released');
  });
});

describe("the addon's handle", () => {
  it('checks the indices again for each solve', () => {
    const setup = newSetup();
    const handle = kernels().prepareSolver(setup);
    handle.solve(newTask());
    setup.matrix.columns[900] = 1e9;
    expect(() => handle.solve(newTask())).toThrow('a column of the matrix is out of range');
  });

  it('refuses arrays other than those that it may point into', () => {
    const setup = newSetup({ preconditioner: 'ssor' });
    const handle = kernels().prepareSolver(setup);
    expect(() => handle.solve.call({ setup }, newTask())).toThrow('expected a prepared solver');
    Object.assign(setup.matrix, { values: setup.matrix.values.slice() });
    expect(() => handle.solve(newTask())).toThrow('an array has been replaced');
  });

  it('keeps its arrays alive for as long as it lives itself', async () => {
    setFlagsFromString('--expose-gc');
    const collect = async (): Promise<void> => {
      await setImmediate();
      runInNewContext('gc()');
    };
    const start = () => {
      const setup = newSetup({ preconditioner: 'ssor' });
      return { handles: [kernels().prepareSolver(setup)], values: new WeakRef(setup.matrix.values) };
    };
    const { handles, values } = start();
    const solve = () => handles[0].solve(newTask());
    const first = solve();
    await collect();
    expect(solve()).toEqual(first);
    handles.length = 0;
    await collect();
    expect(values.deref()).toBeUndefined();
  });

  it('may be alive and at work when its worker is ended', async () => {
    const expected = solveOnce();
    const addon = Object.keys(createRequire(import.meta.url).cache).find((file) => /residua-\w+\.node$/.test(file));
    const program = `
      const { parentPort, workerData: { addon, setup, task } } = require('node:worker_threads');
      for (const handles = []; ; handles.length %= 20) {
        handles.push(require(addon).prepareSolver(setup));
        parentPort.postMessage(handles.map((handle) => handle.solve({ ...task, x: task.x.slice() }))[0]);
      }`;
    for (let round = 0; round < 4; round++) {
      const worker = new Worker(program, { eval: true, workerData: { addon, setup: newSetup(), task: newTask() } });
      const [outcome] = await once(worker, 'message');
      await worker.terminate();
      expect(outcome).toEqual(expected);
    }
    expect(solveOnce()).toEqual(expected);
  });
});

describe("the addon's border", () => {
  const setup = newSetup({ maxIterations: 3 });
  const withValue = (array: Int32Array, at: number, value: number): Int32Array => array.slice().fill(value, at, at + 1);
  const { matrix, grid } = setup;
  const [block] = grid.blocks;

  it.each<[string, Partial<SolverSetup>]>([
    ['column', { matrix: { ...matrix, columns: withValue(matrix.columns, 7, matrix.rowCount) } }],
    ['ascend', { matrix: { ...matrix, rowStarts: withValue(matrix.rowStarts, 3, -1) } }],
    ['fewer entries', { matrix: { ...matrix, values: matrix.values.subarray(1) } }],
    ['does not fit', { fixed: setup.fixed.subarray(1) }],
    ['components', { grid: { ...grid, components: 7 } }],
    ['node', { grid: { ...grid, blocks: [{ ...block, nodes: withValue(block.nodes, 0, -1) }] } }],
    ['vertex', { grid: { ...grid, blocks: [{ ...block, vertices: withValue(block.vertices, 0, grid.vertexCount) }] } }],
    ['parent', { grid: { ...grid, vertexParents: withValue(grid.vertexParents as Int32Array, 9, -2) } }],
    ['coordinate', { grid: { ...grid, coordinates: new Float64Array(3) } }],
    ['null space', { nullSpace: { first: 1, components: 2 } }],
    ['unknown method', { algorithm: { ...setup.algorithm, method: 'jacobi' as never } }],
  ])('refuses a setup with the word "%s"', (word, change) => {
    expect(() => solveOnce({ ...setup, ...change })).toThrow(word);
  });

  it('refuses a load of the wrong length', () => {
    expect(() => solveOnce(setup, { ...newTask(), rhs: system.rhs.subarray(1) })).toThrow('does not fit');
  });

  it('survives indices that are in range but make no sense, and any values', () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 40 });
    const spoil = (array: Int32Array, changes: [number, number][], end: number): Int32Array => {
      const copy = array.slice();
      for (const [at, value] of changes) copy[at % copy.length] = value % end;
      return copy;
    };
    const choices = fc.record({
      method: fc.constantFrom(...METHODS),
      preconditioner: fc.constantFrom(...PRECONDITIONERS),
    });
    const property = fc.property(
      edits,
      edits,
      edits,
      fc.double(),
      fc.boolean(),
      choices,
      (a, b, c, value, symmetric, choice) => {
        const task = newTask();
        const { x } = task;
        const spoilt = {
          ...setup,
          symmetric,
          matrix: {
            ...matrix,
            columns: spoil(matrix.columns, a, x.length),
            values: matrix.values.slice().fill(value, 5000, 5002),
          },
          grid: {
            ...grid,
            blocks: [{ ...block, nodes: spoil(block.nodes, b, x.length / 2) }],
            vertexParents: spoil(grid.vertexParents as Int32Array, c, grid.vertexCount),
          },
          algorithm: { ...setup.algorithm, ...choice },
        };
        const { status } = solveOnce(spoilt, task);
        return status === 'converged' ? x.every(Number.isFinite) : x.every((entry) => entry === 0);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 200 });
  });
});
