// The real Electron window: how soon a large field is on screen, and whether closing results frees them.
// Usage: tsx scripts/bench/window.ts [large]; with `large`, a run of 16.8 million unknowns instead.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packageRoot } from '../../core/base/root.js';
import { writeField } from '../../core/formats/index.js';
import { fieldOf, gridMesh } from '../../tests/support/shapes.js';
import { Desk, type Launched, launchElectron } from '../../tests/window/launch.js';
import { family } from '../../tests/window/processes.js';
import { buildApp } from '../build-app.mjs';

const ROUNDS = 3;
const wave = (x: number, y: number): number => Math.sin(7 * x) * Math.cos(5 * y);
const megabytes = (bytes: number): number => Math.round(bytes / 1e6);
const desk = new Desk();

/** Seconds from starting the application until `done` is. */
async function timeApp(args: string[], done: (app: Launched) => Promise<unknown>): Promise<number> {
  const start = performance.now();
  desk.forgetTabs();
  const app = await launchElectron(desk, args);
  try {
    await done(app);
    return (performance.now() - start) / 1000;
  } finally {
    await app.close();
  }
}

async function firstPicture(): Promise<void> {
  const path = join(desk.folder, 'million.field');
  await writeField(path, fieldOf(gridMesh('triangle', 708), 'P1', wave));
  const least = { read: Infinity, start: Infinity, shown: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    const begun = performance.now();
    execFileSync(process.execPath, [join(packageRoot(), 'dist', 'cli.cjs'), 'field', path, '-max']);
    least.read = Math.min(least.read, (performance.now() - begun) / 1000);
    least.start = Math.min(least.start, await timeApp([], async () => {}));
    const drawn = ({ bench }: Launched) => bench.page.locator('[data-drawn=quick], [data-drawn=fine]').waitFor();
    least.shown = Math.min(least.shown, await timeApp([path], drawn));
  }
  const seconds = (value: number) => ({ seconds: Number(value.toFixed(2)) });
  console.table({
    'field -max on 1M triangles': seconds(least.read),
    "the app's start": seconds(least.start),
    'start until that field is on screen': seconds(least.shown),
    'target: 3 reads and a start': seconds(3 * least.read + least.start),
  });
}

async function memory({ bench, pid }: Launched): Promise<void> {
  const path = join(desk.folder, 'result.field');
  await writeField(path, fieldOf(gridMesh('triangle', 224), 'P1', wave));
  const devtools = await bench.page.context().newCDPSession(bench.page);
  const rows: Record<string, object> = {};
  for (let closed = 1; closed <= 60; closed++) {
    await bench.drop(path);
    await bench.page.locator('[data-drawn=quick], [data-drawn=fine]').waitFor();
    await bench.closeAll();
    if (closed % 10 !== 0) continue;
    await devtools.send('HeapProfiler.collectGarbage');
    const resident = (mark: string) =>
      megabytes(
        family(pid).reduce((sum, member) => sum + (member.command.includes(mark) ? member.residentBytes : 0), 0),
      );
    rows[`${closed} results of 100k triangles`] = {
      "page's heap, MB": megabytes((await devtools.send('Runtime.getHeapUsage')).usedSize),
      'page, MB': resident('type=renderer'),
      'session, MB': resident('NodeService'),
      'all processes, MB': resident(''),
    };
  }
  console.table(rows);
}

async function largeRun({ bench, pid }: Launched): Promise<void> {
  bench.page.setDefaultTimeout(1_800_000);
  await bench.drop(join(packageRoot(), 'bench', 'w1.dat'));
  await bench.panel('Problem', 'Mesh');
  await bench.set('Refine at the start', '12');
  let peak = 0;
  const watch = setInterval(() => {
    peak = Math.max(peak, ...family(pid).map(({ residentBytes }) => residentBytes));
  }, 500);
  try {
    await bench.solve();
    await bench.settled();
  } finally {
    clearInterval(watch);
  }
  const { dofs, seconds } = await bench.table();
  console.table([{ unknowns: dofs.at(-1), seconds: seconds.at(-1), 'largest process, MB': megabytes(peak) }]);
  console.log((await bench.pane().getByRole('alert').allInnerTexts())[0]?.split('\n')[0] ?? 'The picture was drawn.');
}

try {
  await buildApp();
  await desk.addScreen();
  if (process.argv.includes('large')) await timeApp([], largeRun);
  else {
    await firstPicture();
    await timeApp([], memory);
  }
} finally {
  await desk.clear();
}
