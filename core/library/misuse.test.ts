import { join } from 'node:path';
import { afterEach, describe, expect, it } from 'vitest';
import { projectPath, scratchFolder } from '../../tests/support/paths.js';
import * as R from '../index.js';

const squareFile = projectPath('examples', 'meshes', 'square.amc');
const square = await R.readMesh(squareFile);
const forest = new R.Forest(square);
forest.refineAll(3);
const { mesh } = forest;
const space = new R.Space(mesh, 'P1');
const [u, v] = [R.trial(space), R.test(space)];
const stiffness = () => R.integrate(R.expr`dot(grad(${u}), grad(${v}))`);
const [a, l] = [stiffness(), R.integrate(v)];
const dirichlet = { boundary: 0 };
const uh = R.solve(a, l, { dirichlet });
const plain = new R.Field(space, [...uh.values]);
const spoilt = new R.Field(space, uh.values.with(2, Number.NaN));
const pending = Promise.resolve(mesh);
const nothing = () => {};
const loop = {
  tolerance: 0,
  maxIterations: 1,
  solve: (on) => R.interpolate(new R.Space(on, 'P1'), 'x * y'),
  estimate: (solution) => R.ellipticEstimate(solution),
};

afterEach(() => R.configure({ backend: 'native' }));

const failureOf = async (call) => {
  try {
    await call();
  } catch (error) {
    return error;
  }
};

/** A right call of everything in the library, with all its options. */
function rightCalls(folder: string) {
  const file = (name) => join(folder, name);
  const reading = { warn: nothing, searchPath: [folder], mesh };
  const residual = { diffusion: 1, lowerOrder: -1, dirichlet: ['boundary'], neumann: 0, C0: 1, C1: 1, C2: 1, forest };
  const problem = { diffusion: 1, source: 1, dirichlet, neumann: 0, order: 4 };
  const solver = { method: 'cg', preconditioner: 'ssor', tolerance: 1e-9, maxIterations: 99, ssorOmega: 1 };
  const text = `macro file name: ${squareFile}`;
  return {
    writeMesh: [R.writeMesh, file('m.geo'), mesh, { inputs: [squareFile] }],
    writeField: [R.writeField, file('u.field'), uh, { name: 'u', meshName: 'grid' }],
    BranchWriter: [(...args) => new R.BranchWriter(...args).append(0, { u: uh }), file('b.branch'), { key: 't' }],
    'BranchWriter.append': [(...args) => new R.BranchWriter(file('c.branch')).append(...args), 0, { u: uh }],
    PvdWriter: [(...args) => new R.PvdWriter(...args).append(0, mesh), file('s.pvd'), { inputs: [] }],
    'PvdWriter.append': [
      (...args) => new R.PvdWriter(file('s.pvd')).append(...args),
      ...[0, mesh, { fields: { u: uh }, cellData: { e: new Float64Array(mesh.cellCount) } }],
    ],
    readMesh: [R.readMesh, squareFile, { warn: nothing }],
    readField: [R.readField, file('u.field'), { ...reading, mesh: undefined, factor: 0 }],
    readBranch: [(...args) => R.readBranch(...args).next(), file('b.branch'), { ...reading, mesh: undefined }],
    loadProblem: [R.loadProblem, file('p.dat'), { text, overrides: ['source: 1'], warn: nothing, inform: nothing }],
    continueTo: [async (to) => (await R.loadProblem(file('p.dat'), { text })).start().continueTo(to), 0.1],
    Forest: [(...args) => new R.Forest(...args), square, { warn: nothing, project: [{ order: 1, onto: nothing }] }],
    'Forest.adapt': [(marks) => new R.Forest(square).adapt(marks), Array(square.cellCount).fill(1)],
    'Forest.refineAll': [(count) => new R.Forest(square).refineAll(count), 1],
    'Mesh.domain': [(name) => mesh.domain(name), 'boundary'],
    Space: [(...args) => new R.Space(...args), mesh, 'P1', 'vector'],
    Field: [(...args) => R.norm(new R.Field(...args)), space, uh.values],
    'Field.at': [(point) => uh.at(point), [0.5, 0.5]],
    'Form.apply': [(...args) => a.apply(...args), uh, uh],
    'Form.times': [(field) => a.times(field), uh],
    'Form.add': [(other) => a.add(other), a],
    'Form.scale': [(factor) => a.scale(factor), 2],
    expr: [R.expr, ['2 * ', ''], uh],
    test: [R.test, space],
    trial: [R.trial, space],
    integrate: [R.integrate, mesh, uh, { order: 2, lumped: false }],
    interpolate: [R.interpolate, space, 'x'],
    project: [R.project, space, 'x', { order: 2, lumped: true }],
    transfer: [R.transfer, uh, space],
    norm: [R.norm, uh, 'L2', { minus: 'x', order: 2 }],
    dual: [R.dual, l, uh],
    blockForm: [R.blockForm, [[a]]],
    solve: [R.solve, a, l, { dirichlet, guess: uh, onReport: nothing, ...solver }],
    ellipticEstimate: [R.ellipticEstimate, uh, { ...residual, norm: 'H1', order: 2, extra: 0, cellTerm: () => 0 }],
    heatEstimate: [R.heatEstimate, uh, uh, { ...residual, timestep: 0.1, time: 0, C3: 1 }],
    goalEstimate: [R.goalEstimate, uh, { ...problem, goal: 'u', at: [0.3, 0.4], over: undefined }],
    guaranteedEstimate: [R.guaranteedEstimate, uh, problem],
    adapt: [R.adapt, square, { ...loop, mark: { strategy: 'gers', theta: 0.5 }, maxDofs: 99, onStep: nothing }],
    configure: [R.configure, { threads: 2, backend: 'native' }],
  };
}

const WRONG = [undefined, null, false, Number.NaN, -1, [], [1, 2], {}, new Map(), nothing, async () => 1];
const MISPLACED = [pending, new Float32Array(3), new URL('file:///a'), mesh, forest, space, u, a, plain, spoilt];

/** Copies of a value with one part of it replaced, and the way to that part. */
function* variants(value, by, path = '') {
  yield [by, path];
  if (!Array.isArray(value) && value?.constructor !== Object) return;
  for (const key of Object.keys(value)) {
    for (const [part, where] of variants(value[key], by, `${path}/${key}`)) {
      yield [Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: part }), where];
    }
  }
}

it('answers any one wrong argument or option with an error of its own, and always refuses a promise', async () => {
  const calls = rightCalls(scratchFolder());
  const untested = Object.keys(R).filter((name) => !(name in calls));
  expect(untested.sort()).toEqual(['ComputationError', 'InputError']);
  const faults: string[] = [];
  for (const [name, [call, ...args]] of Object.entries(calls)) {
    for (const [i, wrong] of [...WRONG, ...MISPLACED].entries()) {
      for (const [given, where] of [...variants(args, wrong)].slice(1)) {
        const error = await failureOf(() => call(...given));
        const unusable = wrong === pending || Number.isNaN(wrong);
        if (error instanceof R.InputError || (!unusable && (!error || error instanceof R.ComputationError))) continue;
        faults.push(`${name}${where} with wrong value ${i}: ${error}`);
      }
    }
    expect(await failureOf(() => call(...args)), name).toBeUndefined();
  }
  expect(faults).toEqual([]);
});

it.each([
  [() => new R.Space(pending, 'P1'), /Space's first argument .* found a Promise; put await before/],
  [() => new R.Forest(pending), /put await before/],
  [() => R.integrate(pending), /put await before/],
  [() => R.solve(a, l, { dirichlet: { boundary: pending } }), /"boundary" in "dirichlet" .*put await before/],
  [() => R.blockForm([[a, pending]]), /put await before/],
  [() => new R.Space(forest, 'P1'), /found a Forest; .*forest\.mesh/],
  [() => R.expr('x + 1'), /backticks/],
  [() => R.solve(l, a), /must be a Form, found a Field/],
  [() => R.solve(a, l, { dirichlet: 0 }), /such as \{ boundary: 0 \}/],
  [() => R.solve(a, l, { dirichlet: new Map([['boundary', 0]]) }), /found a Map/],
  [() => R.ellipticEstimate(uh, { dirichlet }), /a list of boundaries/],
  [() => R.adapt(square, { ...loop, solve: () => Promise.reject(new Error()) }), /solve must not be async/],
  [() => R.adapt(square, { ...loop, estimate: async () => 1 }), /estimate must not be async/],
  [() => R.adapt(square, { ...loop, mark: async () => 1 }), /mark must not be async/],
  [() => R.adapt(square, { ...loop, solve: nothing }), /is a return missing/],
  [() => R.adapt(square, { ...loop, estimate: () => [1, 1] }), /a plain array; convert it with Float64Array.from/],
  [() => R.adapt(square, { ...loop, estimate: () => Float64Array.of(1, Number.NaN) }), /cell 1 .* found NaN/],
  [() => R.interpolate(space, async () => 1), /must not be async/],
  [() => R.integrate(R.expr`${plain} * ${v}`), /new Field\(space, Float64Array.from\(values\)\)/],
  [() => R.solve(a, plain, { dirichlet }), /Float64Array.from/],
  [() => R.norm(spoilt), /norm is NaN, because the field in norm's first argument has NaN at values\[2\]/],
  [() => R.solve(a, spoilt, { dirichlet }), /the load is not finite/],
  [() => R.integrate(mesh, 'sqrt(-1 - x)', { order: 1 }), /not a number somewhere/],
  [() => R.interpolate(space, () => Number.NaN), /not a number somewhere/],
  [() => R.ellipticEstimate(uh, { cellTerm: nothing }), /not a number somewhere/],
])('says what to do: %#', async (call, message) => {
  const error = await failureOf(call);
  expect(error).toBeInstanceOf(R.InputError);
  expect(error.message).toMatch(message);
});

it('can be handed to map', async () => {
  const meshes = await Promise.all([squareFile, squareFile].map(R.readMesh));
  expect(meshes.map(({ cellCount }) => cellCount)).toEqual([square.cellCount, square.cellCount]);
});

it('refuses a step while the one before is being written', async () => {
  const writer = new R.PvdWriter(join(scratchFolder(), 'a.pvd'));
  const first = writer.append(0, mesh);
  await expect(writer.append(1, mesh)).rejects.toThrow('put await before each append');
  await first;
  await expect(writer.append(1, mesh)).resolves.toBeUndefined();
});

it("passes on a callback's own error", () => {
  const error = new TypeError('mine');
  const solve = () => {
    throw error;
  };
  expect(() => R.adapt(square, { ...loop, solve })).toThrow(error);
});

it('takes plain arrays, text for numbers and null for nothing where they serve', () => {
  expect([plain.at([0.5, 0.5]), a.apply(plain, plain)]).toEqual([uh.at([0.5, 0.5]), a.apply(uh, uh)]);
  expect(R.solve(a, l, { dirichlet, guess: null, onReport: null }).values).toEqual(uh.values);
  const mark = ({ indicators }) => Array.from(indicators, () => 1);
  expect(R.adapt(square, { ...loop, tolerance: '0', mark }).mesh.cellCount).toBe(2 * square.cellCount);
});

describe.each(['native', 'js'])('a spoilt matrix with the %s backend', (backend) => {
  it.each([
    ['columns', 5, 1e9],
    ['columns', 5, -1],
    ['rowStarts', 3, 2e9],
    ['rowStarts', 3, -4],
  ])('is refused for %s[%i] = %i', (array, at, value) => {
    R.configure({ backend });
    const bad = stiffness();
    bad.matrix[array][at] = value;
    const uses = [() => R.solve(bad, l, { dirichlet }), () => bad.times(uh), () => bad.apply(uh, uh)];
    for (const use of [...uses, () => a.add(bad), () => bad.transpose(), () => R.blockForm([[bad]])]) {
      expect(use).toThrow(R.InputError);
      expect(use).toThrow(`${array}[${at}] is ${value}`);
    }
  });
});
