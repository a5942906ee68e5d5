// Uses every export of the library, and prints the results as JSON. None of them depends on the order of the nodes.
import {
  type AdaptiveStep,
  type AdaptOptions,
  adapt,
  blockForm,
  type CellValues,
  ComputationError,
  configure,
  type Data,
  type Domain,
  dual,
  type Estimate,
  type EstimatorOptions,
  type Expression,
  ellipticEstimate,
  expr,
  Field,
  Forest,
  type Form,
  type GoalOptions,
  goalEstimate,
  guaranteedEstimate,
  type HeatEstimatorOptions,
  heatEstimate,
  InputError,
  integrate,
  interpolate,
  loadProblem,
  type Marker,
  type MarkingOptions,
  type Mesh,
  norm,
  type Problem,
  type ProblemOptions,
  project,
  type Run,
  readBranch,
  readField,
  readMesh,
  type SolveOptions,
  Space,
  type Step,
  type StepRecord,
  solve,
  test,
  transfer,
  trial,
} from 'residua';

const results: Record<string, unknown> = {};
const sum = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b, 0);

/** A weight without symmetry, so that values or vertices in the wrong place change an integral. */
const weight = (mesh: Mesh) => ['2 + x', '2 + x + y/3', '2 + x + y/3 + z/7'][mesh.worldDimension - 1];

function ofDomain(domain: Domain) {
  const { name, tag, dimension, members, mesh } = domain;
  return [name, tag ?? null, dimension, members.length, integrate(domain, weight(mesh), { order: 4 })];
}

function ofMesh(mesh: Mesh) {
  const { dimension, worldDimension, coordinateSystem, cellCount, vertexCount, simplicial } = mesh;
  return {
    shape: [dimension, worldDimension, coordinateSystem, cellCount, vertexCount, simplicial].join(' '),
    kinds: mesh.blocks.map(({ kind, vertices }) => `${kind} ${vertices.length}`).join(' '),
    order: mesh.geometry.order,
    gluedSides: mesh.gluing?.sides.length ?? 0,
    moment: integrate(mesh, weight(mesh), { order: 4 }),
    parts: mesh.parts.map(({ name }) => ofDomain(mesh.domain(name)).join(' ')),
  };
}

function ofField(field: Field): string {
  const { approximation, valued, components, size, mesh } = field.space;
  const moments = integrate<number | number[] | number[][]>(mesh, expr`${weight(mesh)} * ${field}`, { order: 6 });
  return [approximation, valued, components, size, norm(field), [moments].flat(2).join(' ')].join(' ');
}

const ofEstimate = ({ estimate, maxIndicator, indicators, coarsening }: Estimate) =>
  [estimate, maxIndicator, indicators.length, sum(indicators), sum(coarsening ?? [])].join(' ');

configure({ threads: 2, backend: 'native' });

// What was stored
const meshFiles = 'cube.amc cube.geo cube.msh cube.vtk disc.geo.gz disc.msh mixed.geo periodic.amc interval.amc';
for (const name of meshFiles.split(' ')) results[name] = ofMesh(await readMesh(`stored/${name}`, { warn() {} }));
const fieldFiles = `u.field u.msh u.vtk flow.field.gz flow.vtk stress.field ring.field round.field solid.field rim.field
  elliptic/solution.field heat/solution.field stokes/solution.field stokes/pressure.field elasticity/solution.field
  poisson/solution.field`;
for (const name of fieldFiles.split(/\s+/)) {
  const field = await readField(`stored/${name}`);
  results[name] = { field: ofField(field), mesh: ofMesh(field.space.mesh) };
}
for (const factor of [0, 1, 2]) results[`factor ${factor}`] = ofField(await readField('stored/three.field', { factor }));
results.readOptions = [
  await readField('stored/u.msh', { mark: 'heat' }),
  await readField('stored/factor.field', { searchPath: ['inputs'] }),
  await readField('stored/u.field', { mesh: await readMesh('stored/u.geo') }),
  await readField('inputs/product.field', { factor: 0 }),
].map(ofField);
for (const name of ['run.branch', 'product.branch', 'heat/solution.branch']) {
  for await (const { index, key, value, fields } of readBranch(`stored/${name}`, { searchPath: ['inputs'] })) {
    const described = Object.entries(fields).map(([mark, field]) => `${mark}: ${ofField(field)}`);
    results[`${name} ${index}`] = [`${key} = ${value}`, ...described];
  }
}

// Meshes and forests
const square: Mesh = await readMesh('inputs/square.amc');
results.mesh = {
  name: square.name,
  coordinates: square.coordinates.join(' '),
  blockStarts: square.blockStarts.join(' '),
  sides: [square.sideStride, square.neighbours.join(' '), square.sideVertices(1).join(' ')],
  cell: [square.blockOf(1), square.referenceCell(1).dimension, square.cellVertices(1).join(' ')],
  renamed: square.with({ name: 'plate' }).name,
  stretched: integrate(square.with({ coordinates: square.coordinates.map((x) => 2 * x) })),
  domains: [2, 'boundary', 'internal_sides', 'sides'].map((name) => ofDomain(square.domain(name)).join(' ')),
  absent: [square.vertexParents, square.elementTypes, square.parent].map((member) => member === undefined),
};
const forest = new Forest(square, { warn() {} });
forest.refineAll(4);
const omega = forest.mesh;
const wh = interpolate(new Space(omega, 'P2'), 'x^2 + x*y/3 - y');
const onTheLeft = (mesh: Mesh, cell: number) => mesh.cellVertices(cell).every((v) => mesh.coordinates[2 * v] < 0.3);
const refined = forest.adapt(Int8Array.from({ length: omega.cellCount }, (_, cell) => (onTheLeft(omega, cell) ? 2 : 0)));
const fine = forest.mesh;
const carried = transfer(wh, wh.space.like(fine));
const [levels, unresolved] = [sum(forest.levels()), forest.unresolved];
const siblings = forest.coarseningFacets().filter((facet) => facet >= 0).length;
const coarsened = forest.adapt(new Int8Array(fine.cellCount).fill(-3));
results.forest = {
  facts: [refined, coarsened, levels, unresolved, siblings, fine.vertexParents?.length],
  meshes: [omega, fine, forest.mesh].map(ofMesh),
  transfer: [carried, transfer(carried, new Space(forest.mesh, 'P2'))].map(ofField),
};

// Spaces and fields
results.spaces = [
  new Space(omega, 'P0'),
  new Space(omega, 'P3', 'vector'),
  new Space(omega, 'P1d', 'tensor'),
  new Space(omega, 'P1', 4).like(square, 'P10'),
  new Space(omega.domain(1), 'P2', 'scalar'),
].map((space) => {
  const { mesh, approximation, degree, continuous, valued, components, nodeCount, size, cellNodes } = space;
  const sizes = [mesh.cellCount, nodeCount, size, cellNodes[0].length, space.nodesOf(1).length, space.element(0).degree];
  return [approximation, degree, continuous, valued, components, ...sizes].join(' ');
});
const Xh = wh.space;
const data: Data[] = [2, 'sin(x) + y', expr`${wh}^2`, wh, (x, y, z) => x * y + z];
const stored = await readField('stored/u.field');
results.fields = {
  made: [new Field(Xh), new Field(Xh, new Float64Array(Xh.size).fill(3))].map(ofField),
  at: [wh.at([0.3, 0.6]), interpolate(new Space(omega, 'P1', 'vector'), ['x', wh]).at([0.3, 0.6])],
  inCell: [stored.inCell(0, [0.2, 0.3]), stored.inCell(0, [0.2, 0.3], [1])],
  interpolated: data.map((f) => ofField(interpolate(Xh, f))),
  projected: [
    project(new Space(omega, 'P1', 'vector'), expr`grad(${wh})`),
    project(new Space(omega, 'P1'), 'x^3', { order: 5, lumped: true }),
    project(Xh, stored),
  ].map(ofField),
  norms: [norm(wh), norm(wh, 'H1'), norm(wh, 'L2', { minus: 'x^3', order: 6 })],
};

// Integrals and forms
const u: Expression<'trial'> = trial(Xh);
const v: Expression<'test'> = test(Xh);
const a: Form = integrate(expr`dot(grad(${u}), grad(${v}))`);
const drift = integrate(omega, expr`grad(${u})[0] * ${v}`, { order: 4 });
const l: Field = integrate(expr`(1 + x) * ${v}`);
const zh = interpolate(Xh, 'x + y^2');
results.integrals = [
  integrate(omega),
  integrate(omega.domain('boundary')),
  integrate(expr`${wh}^2`, { order: 4 }),
  integrate(wh, { order: 2 }),
  integrate<number[]>(2, expr`${wh} * normal`, { order: 2 }),
  dual(l, wh),
  dual(integrate('boundary', expr`x * ${v}`, { order: 3 }), wh),
];
results.forms = {
  applied: [a, drift, drift.transpose(), a.add(drift.scale(2))].map((form) => form.apply(wh, zh)),
  lumped: integrate(expr`${u} * ${v}`, { lumped: true }).apply(wh, zh),
  times: dual(drift.times(wh), zh),
  spaces: [a.testSpaces[0].size, a.trialSpaces[0].size],
  matrix: [a.matrix.rowCount, a.matrix.columnCount, a.matrix.rowStarts.length, Math.hypot(...a.matrix.values)],
  consistent: a.matrix.columns.length === a.matrix.rowStarts[a.matrix.rowCount],
};

// Solving
const dirichlet = { 1: 0, 2: 'y*(1 - y)' };
const uh = solve(a, l, { dirichlet });
const options: SolveOptions[] = [
  { method: 'cg', preconditioner: 'multigrid', guess: wh },
  { method: 'bicgstab', preconditioner: 'diagonal', maxIterations: 500 },
  { method: 'gmres', preconditioner: 'ilu', iluLevel: 1, restart: 30 },
  { method: 'odir', preconditioner: 'hb' },
  { method: 'ores', preconditioner: 'bpx' },
  { method: 'tfqmr', preconditioner: 'ssor', ssorOmega: 1.2, ssorIterations: 2 },
  { method: 'symmlq', preconditioner: 'none', tolerance: 1e-12 },
  { method: 'minres', relativeTolerance: 1e-11 },
  { method: 'direct' },
];
results.solvers = options.map((choice) => {
  let told = '';
  const onReport: SolveOptions['onReport'] = (report) => {
    const { method, preconditioner, iterations, residual, relativeResidual, errorEstimate, history } = report;
    const types = [iterations, residual, relativeResidual, errorEstimate, history.length].map((value) => typeof value);
    told = [method, choice.preconditioner && preconditioner, ...types].join(' ');
  };
  return `${ofField(solve(a, l, { ...choice, dirichlet, onReport }))} ${told}`;
});
results.pureNeumann = ofField(solve(a, integrate(expr`(x + y/2 - 3/4) * ${v}`)));
results.convection = ofField(solve(a.add(drift.scale(5)), l, { dirichlet: { boundary: (x: number) => x } }));
{
  const Dh = new Space(omega, 'P1d');
  const [p, q] = [trial(Dh), test(Dh)];
  const flux = expr`jump(${p}) * average(dot(grad(${q}), normal)) + jump(${q}) * average(dot(grad(${p}), normal))`;
  const sides = integrate('sides', expr`30 / h * jump(${p}) * jump(${q}) - ${flux}`);
  results.discontinuous = ofField(solve(integrate(expr`dot(grad(${p}), grad(${q}))`).add(sides), integrate(q)));
}
{
  const [Vh, Qh] = [new Space(omega, 'P2', 'vector'), new Space(omega, 'P1')];
  const [w, z, q] = [trial(Vh), test(Vh), test(Qh)];
  const stiffness = integrate(expr`div(${w}) * div(${z}) + 2 * ddot(D(${w}), D(${z}))`);
  const pull = integrate(2, expr`(1 + y) * dot(normal, ${z})`);
  results.rollers = ofField(solve(stiffness, pull, { dirichlet: { 1: [0, null], 3: [null, 0] } }));

  const b = integrate(expr`-div(${w}) * ${q}`);
  const stokes = blockForm([
    [integrate(expr`ddot(grad(${w}), grad(${z}))`), b.transpose()],
    [b, 0],
  ]);
  const force = integrate(expr`dot([y, x^2], ${z})`);
  const cavity = solve(stokes, [force, 0], { dirichlet: [{ boundary: [0, 0], 4: '[x*(1 - x), 0]' }] });
  const walls = { 1: '[y*(1 - y), 0]', 3: [null, 0], 4: [0, 0] };
  const channel = solve(stokes, [0, 0], { dirichlet: [walls, {}], guess: cavity });
  results.stokes = {
    cavity: cavity.map(ofField),
    channel: channel.map(ofField),
    applied: stokes.apply(cavity, channel),
    times: stokes.times(cavity).map((part, i) => dual(part, channel[i])),
  };
}

// Estimators
const residual: EstimatorOptions = { diffusion: 1, lowerOrder: '-(1 + x)', dirichlet: [1, 2], neumann: 0 };
const cellTerm = ({ cell, weights, points, values, gradients }: CellValues) =>
  cell < 0 ? 0 : sum(weights.map((w, k) => w * (points[k][0] + values[k][0] + gradients[k][0][1]) ** 2));
const inTime: HeatEstimatorOptions = { ...residual, lowerOrder: 't*u', timestep: 0.1, time: 2, C3: 0.5 };
const stepped = heatEstimate(uh, wh, inTime);
const problem: ProblemOptions = { diffusion: 1, source: '1 + x', dirichlet, neumann: 0, order: 6 };
const bound = guaranteedEstimate(uh, problem);
const goals: GoalOptions[] = [{}, { goal: 'u^2', over: 3 }, { at: [0.3, 0.6] }];
const leafField = interpolate(new Space(forest.mesh, 'P1'), 'x^2 + x*y/3');
results.estimators = {
  elliptic: [
    ellipticEstimate(uh),
    ellipticEstimate(uh, { ...residual, norm: 'L2', C0: 2, C1: 3, order: 6 }),
    ellipticEstimate(uh, { ...residual, extra: 'u^2', cellTerm }),
    ellipticEstimate(leafField, { C2: 1, forest }),
    ellipticEstimate(interpolate(new Space(omega, 'P1', 'vector'), '[x*y, y^2]'), { symmetricGradient: true }),
  ].map(ofEstimate),
  heat: [ofEstimate(stepped), stepped.timeEstimate],
  guaranteed: [ofEstimate(bound), bound.omits ?? null],
  goals: goals.map((goal) => {
    const found = goalEstimate(uh, { ...problem, ...goal });
    return [ofEstimate(found), found.goal, found.goalEstimate, found.goalCorrected];
  }),
};

// The adaptive loop
const largest: Marker = ({ indicators, maxIndicator }, tolerance) =>
  Int8Array.from(indicators, (square) => (square > Math.max(tolerance, maxIndicator / 2) ** 2 ? 1 : 0));
const markings: (MarkingOptions | Marker | undefined)[] = [
  undefined,
  largest,
  { strategy: 'none' },
  { strategy: 'global', refineBisections: 1 },
  { strategy: 'doerfler', theta: 0.7 },
  { strategy: 'maximum', msGamma: 0.7, msGammaC: 0.2, coarsenAllowed: true, coarseBisections: 1 },
  { strategy: 'equidistribution', esTheta: 0.8, esThetaC: 0.1 },
  { strategy: 'gers', gersThetaStar: 0.5, gersNu: 0.2, gersThetaC: 0.05 },
];
const lshape = await readMesh('inputs/lshape.amc');
const load = '1 + x/2 + y/5';
const loop: AdaptOptions<Field> = {
  tolerance: 0.01,
  maxIterations: 2,
  maxDofs: 150,
  solve(mesh, previous) {
    const Vh = new Space(mesh, 'P2');
    const [p, q] = [trial(Vh), test(Vh)];
    const known = { dirichlet: { boundary: 0 }, guess: previous && transfer(previous, Vh) };
    return solve(integrate(expr`dot(grad(${p}), grad(${q}))`), integrate(expr`${load} * ${q}`), known);
  },
  estimate: (solution) => ellipticEstimate(solution, { lowerOrder: expr`-${load}` }),
};
results.adapt = markings.map((mark) => {
  const steps: string[] = [];
  const onStep = (step: AdaptiveStep<Field>) =>
    steps.push([step.iteration, step.mesh.cellCount, step.dofs, step.estimate].join(' '));
  const { converged, stopReason, message, solution } = adapt(lshape, { ...loop, mark, onStep });
  return { steps, converged, stopReason, message, solution: ofField(solution) };
});
results.adaptByIndicators = [
  (solution: Field) => ellipticEstimate(solution, { lowerOrder: load }).indicators,
  (solution: Field) => interpolate(new Space(solution.space.mesh, 'P0'), expr`h^4 * (${load})^2`),
].map((estimate) => ofEstimate(adapt(new Forest(lshape), { ...loop, estimate })));

// Parameter files
function ofStep({ record, mesh, fields, indicators, cellErrors }: Step) {
  // Naming each member holds its type too.
  const always: number[] = [record.iteration, record.elements, record.vertices, record.dofs, record.estimate];
  const { refine, assemble, solve, estimate }: StepRecord['seconds'] = record.seconds;
  const costs: number[] = [record.maxIndicator, record.solverIterations, refine, assemble, solve, estimate];
  const { errorH1, errorL2, errorEnergy, errorPressure, newtonIterations, time, timestep, timeEstimate } = record;
  const some: (number | undefined)[] = [errorH1, errorL2, errorEnergy, errorPressure, newtonIterations, time, timestep];
  some.push(timeEstimate, record.goal, record.goalEstimate, record.goalCorrected, record.goalError);
  return {
    record,
    numbers: [...always, ...costs, ...some].filter((value) => typeof value === 'number').length,
    cells: [mesh.cellCount, sum(indicators), cellErrors ? sum(cellErrors) : null].join(' '),
    u: ofField(fields.u),
    p: 'p' in fields ? ofField(fields.p) : null,
  };
}

function finish(run: Run) {
  const steps: Step[] = [];
  for (let step = run.next(); step; step = run.next()) steps.push(step);
  const { converged, stopReason, message, guaranteed } = run.outcome ?? {};
  return { steps: steps.map(ofStep), outcome: { converged, stopReason, message, guaranteed } };
}

for (const name of ['elliptic', 'heat', 'stokes', 'elasticity'] as const) {
  const loaded: Problem = await loadProblem(`inputs/${name}.dat`);
  const kind: 'elliptic' | 'heat' | 'stokes' | 'elasticity' = loaded.kind;
  const errorNorm: 'H1' | 'L2' = loaded.norm;
  const { online, windows, range } = loaded.graphics;
  const { folder, fields, history } = loaded.output;
  results[`${name}.dat`] = {
    facts: [kind, loaded.macroMesh.cellCount, loaded.degree, errorNorm, loaded.tolerance].join(' '),
    inputs: loaded.inputs.map((path) => path.split(/[\\/]/).pop()).sort().join(' '),
    graphics: { online, windows, range },
    output: { folder, fields, history },
    run: finish(loaded.start()),
  };
}
{
  const [warnings, notes]: string[][] = [[], []];
  const loaded = await loadProblem('inputs/unsaved.dat', {
    text: 'macro file name: lshape.amc\nsource: 1 + x/2 + y/5\nsorce: 2\nadapt->strategy: doerfler\nadapt->info: 3',
    overrides: ['estimator: guaranteed', 'global refinements: 1', 'adapt->tolerance: 0.3'],
    warn: (message) => warnings.push(message),
    inform: (message) => notes.push(message),
  });
  const run = loaded.start();
  const first = finish(run);
  run.continueTo(0.2);
  results.continued = { first, second: finish(run), told: [warnings.length > 0, notes.length > 0] };
}

// Errors
async function failure(work: () => unknown) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) return [error instanceof ComputationError, (error as Error).name];
    return [error.name, typeof error.reason, error.place.file?.split(/[\\/]/).pop(), error.place.line];
  }
}
const mine = new InputError('no good', { file: 'a.dat', line: 3, column: 2, length: 1 });
results.errors = [
  await failure(() => loadProblem('inputs/bad.dat', { text: 'macro file name: lshape.amc\nsource: 1 +' })),
  await failure(() => new Space(omega, 'RT0')),
  await failure(() => solve(a, l, { dirichlet, method: 'cg', preconditioner: 'none', maxIterations: 1 })),
  [mine.message, mine.reason, mine.place, new ComputationError('stuck').message],
];

configure({ backend: 'js' });
results.twin = ofField(solve(integrate(expr`dot(grad(${u}), grad(${v}))`), l, { dirichlet }));

console.log(JSON.stringify(results));
