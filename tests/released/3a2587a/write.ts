// Stores meshes and fields in every format. freeze.ts keeps out/ as stored/.
import { BranchWriter, Forest, interpolate, PvdWriter, readMesh, Space, writeField, writeMesh } from 'residua';

function onto(points: Float64Array): void {
  for (let i = 0; i < points.length; i += 2) {
    const radius = Math.hypot(points[i], points[i + 1]);
    points.set([points[i] / radius, points[i + 1] / radius], i);
  }
}

const square = await readMesh('inputs/square.amc');
const cube = await readMesh('inputs/cube.amc');
const mixed = await readMesh('inputs/mixed.geo');
const disc = new Forest(await readMesh('inputs/disc.amc'), { project: [{ order: 2, onto }] });
disc.refineAll(1);

for (const suffix of ['amc', 'geo', 'msh', 'vtk', 'vtu']) await writeMesh(`out/cube.${suffix}`, cube);
for (const suffix of ['geo.gz', 'msh']) await writeMesh(`out/disc.${suffix}`, disc.mesh);
await writeMesh('out/mixed.geo', mixed, { inputs: ['inputs/mixed.geo'] });
await writeMesh('out/periodic.amc', await readMesh('inputs/periodic-square.amc'));
await writeMesh('out/interval.amc', await readMesh('inputs/interval.amc'));

const u = interpolate(new Space(square, 'P3'), 'x^2*y + x/3 - y^3/5');
const flow = interpolate(new Space(square, 'P1', 'vector'), '[y + 1/3, x - 2*y]');
for (const suffix of ['field', 'msh', 'vtk', 'vtu']) await writeField(`out/u.${suffix}`, u, { name: 'heat' });
await writeField('out/flow.field.gz', flow, { meshName: 'plate' });
await writeField('out/flow.vtk', flow);
await writeField('out/stress.field', interpolate(new Space(square, 'P1d', 'tensor'), '[[x, y], [y, 2 - x]]'));
await writeField('out/three.field', interpolate(new Space(square, 'P1', 3), '[x, 2*y, 3 - x]'));
await writeField('out/ring.field', interpolate(new Space(mixed, 'P2'), 'x*y + 1'));
await writeField('out/round.field', interpolate(new Space(disc.mesh, 'P0'), 'x + 2*y + 1'));
await writeField('out/solid.field', interpolate(new Space(cube, 'P1'), 'x + y/2 + z/4'));
await writeField('out/rim.field', interpolate(new Space(square.domain('boundary'), 'P2'), 'x^2 + y'));

const branch = new BranchWriter('out/run.branch', { key: 'load' });
const series = new PvdWriter('out/run.pvd');
for (const load of [0, 0.5]) {
  const mesh = load === 0 ? square : await readMesh('inputs/lshape.amc');
  const w = interpolate(new Space(mesh, 'P1'), (x, y) => x + load * y);
  await branch.append(load, { w, g: interpolate(new Space(mesh, 'P0', 'vector'), [load, 'x']) });
  await series.append(load, mesh, { fields: { w }, cellData: { mark: new Float64Array(mesh.cellCount).fill(2) } });
}

console.log(JSON.stringify({ paths: [branch.path, series.path] }));
