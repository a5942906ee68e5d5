// Solves the examples and draws the start page's pictures into renderer/thumbnails. Usage: thumbnails.ts [NAME...]
import { join } from 'node:path';
import { encode } from 'fast-png';
import { packageRoot } from '../core/base/root.js';
import { writeAtomically } from '../core/formats/files.js';
import { physicsNamed } from '../core/physics/classes.js';
import { loadProblem } from '../core/problem/load.js';
import { listExamples } from '../core/session/browse.js';
import type { Step } from '../core/study/types.js';
import { renderPixels } from '../core/view/image/render.js';
import { DEFAULT_VIEW, type ViewOptions } from '../core/view/options.js';
import { buildScene } from '../core/view/scene/build.js';

const [WIDTH, HEIGHT] = [280, 210];
/** Enough for a mesh to show where it is going, and few enough to tell its cells apart. */
const CELLS = 1200;

/** These say more from above than as a landscape. */
const FLAT = [
  'heater',
  'radiation',
  'laser-pulse',
  'lshape',
  'materials',
  'nist/02-reentrant-corner',
  'nist/05-battery',
];

/** Halves a picture and clears its white paper, so that it suits both themes. */
function cutOut(pixels: Uint8Array): Uint8Array {
  const data = new Uint8Array(4 * WIDTH * HEIGHT);
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const samples = [0, 1, 2 * WIDTH, 2 * WIDTH + 1].map((offset) => 4 * (4 * y * WIDTH + 2 * x + offset));
      const inked = samples.filter((at) => Math.min(...pixels.subarray(at, at + 3)) < 170);
      // Coarser colours cannot be seen at this size, and pack far better.
      const mean = (channel: number) => (inked.reduce((sum, at) => sum + pixels[at + channel], 0) / inked.length) & ~7;
      data.set([mean(0), mean(1), mean(2), Math.min(255, 128 * inked.length)], 4 * (y * WIDTH + x));
    }
  }
  return data;
}

const wanted = process.argv.slice(2);
for (const { name, path } of listExamples().filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
  const problem = await loadProblem(path);
  const run = problem.start();
  let step = run.next() as Step;
  while (
    physicsNamed(problem.kind).inTime ? (step.record.time ?? 0) < 0.12 : step.record.elements < CELLS && !run.outcome
  ) {
    step = run.next() ?? step;
  }
  const view: ViewOptions = {
    ...DEFAULT_VIEW,
    labels: false,
    edges: true,
    elevation: step.mesh.worldDimension === 2 && step.fields.u.space.components === 1 && !FLAT.includes(name),
    origin: [0, 0, 0],
    cut: step.mesh.dimension === 3 ? 'clip' : 'none',
    vectors: physicsNamed(problem.kind).unknowns[0].vector === 'arrows' ? 'norm' : 'deformation',
  };
  const size = { width: 2 * WIDTH, height: 2 * HEIGHT };
  const data = cutOut(await renderPixels(buildScene(step.fields.u, view, size), size));
  const file = join(packageRoot(), 'renderer', 'thumbnails', `${name.replace('/', '-')}.png`);
  await writeAtomically(file, encode({ width: WIDTH, height: HEIGHT, data }, { zlib: { level: 9 } }));
  console.log(`${name}: ${step.record.elements} elements`);
}
