// Draws with gnuplot, ParaView or Mayavi: writes the program's files, then runs it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { ComputationError } from '../core/base/errors.js';
import { writeAtomically } from '../core/formats/files.js';
import { formatVtk } from '../core/formats/vtk/legacy-write.js';
import type { Driver, Plotting } from '../core/view/drivers/driver.js';
import { GNUPLOT } from '../core/view/drivers/gnuplot.js';
import { MAYAVI } from '../core/view/drivers/mayavi.js';
import { PARAVIEW } from '../core/view/drivers/paraview.js';
import { DEFAULT_SIZE } from '../core/view/options.js';
import { buildScene } from '../core/view/scene/build.js';
import type { Scene } from '../core/view/scene/scene.js';
import { type DrawRequest, type FieldPicture, inTemporaryFolder, say } from './draw-request.js';

const DRIVERS = { gnuplot: GNUPLOT, paraview: PARAVIEW, mayavi: MAYAVI };

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The full path of a program on the PATH, since it will be run from another folder. */
function findProgram(name: string): string | undefined {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  return folders.map((folder) => resolve(folder, file)).find(isProgram);
}

async function run([program, ...args]: readonly string[], cwd: string): Promise<void> {
  // Standard input may hold the data that was drawn, so the program gets none.
  const [status, signal] = await once(spawn(program, args, { cwd, stdio: ['ignore', 'inherit', 'inherit'] }), 'exit');
  if (status !== 0) {
    throw new ComputationError(
      `${basename(program)} failed (${signal ?? `status ${status}`}); -noclean keeps its script and data, and Residua draws by itself if no program is named`,
    );
  }
}

/** Writes data and script in a folder. Returns the suffixes of the pictures. */
async function writeFiles(
  driver: Driver,
  plotting: Plotting,
  pictures: AsyncIterable<FieldPicture>,
  request: DrawRequest,
  folder: string,
  base: string,
): Promise<string[]> {
  const write = async (name: string, content: Iterable<string>): Promise<void> => {
    if (request.reuseData && name !== base + driver.scriptSuffix && existsSync(join(folder, name))) return;
    await writeAtomically(join(folder, name), content, { inputs: request.file ? [request.file] : [] });
    if (request.settings.verbose) say(`wrote ${join(folder, name)}`);
  };
  const frames: string[] = [];
  const suffixes: string[] = [];
  let last: Scene | undefined;
  for await (const { field, view, suffix } of pictures) {
    const stem = base + suffix;
    last = buildScene(field, view, plotting.size, request.topography);
    if (driver.wantsGrid)
      await write(`${stem}.vtk`, formatVtk(field.space.mesh, { fields: { [view.label ?? 'u']: field } }));
    const { data, script } = driver.frame({ stem, scene: last }, plotting);
    for (const [ending, content] of Object.entries(data)) await write(stem + ending, content);
    frames.push(script);
    suffixes.push(suffix);
  }
  // Where a series' range could not be known ahead, the last Scene has the widest.
  if (last !== undefined) await write(base + driver.scriptSuffix, [driver.script(frames, last, plotting)]);
  return suffixes;
}

/**
 * Draws with another program. Returns false, having said why, if that cannot be done. `pictures` is left unread
 * then, unless it is `repeatable` and the program's files were asked for.
 */
export async function drawExternally(
  tool: keyof typeof DRIVERS,
  pictures: () => AsyncIterable<FieldPicture>,
  request: DrawRequest,
  series: boolean,
  repeatable: boolean,
): Promise<boolean> {
  const { name, view, settings } = request;
  const { execute, verbose, imageFormat } = settings;
  const clean = settings.clean && !request.reuseData;
  const format = imageFormat === 'avi' ? undefined : imageFormat;
  const driver = DRIVERS[tool];
  const plotting: Plotting = { view, size: settings.size ?? DEFAULT_SIZE, format, series };
  const base = basename(name).replace(/\p{Cc}/gu, '_');
  const candidates = driver.commands(base + driver.scriptSuffix, plotting);
  const command = candidates
    .map(([program, ...args]) => [findProgram(program) ?? '', ...args])
    .find(([path]) => path !== '');
  const obstacle = imageFormat === 'avi' ? 'write avi files' : driver.obstacle(plotting);
  if (obstacle !== undefined || (execute && command === undefined)) {
    const reason = obstacle ? `cannot ${obstacle}` : `is not installed (no ${candidates[0][0]} on the PATH)`;
    say(`${driver.title} ${reason}; using Residua's own ${imageFormat ? 'renderer' : 'viewer'} instead`);
    if (obstacle === undefined && !clean && repeatable)
      await writeFiles(driver, plotting, pictures(), request, dirname(name), base);
    return false;
  }
  const work = async (folder: string): Promise<void> => {
    const suffixes = await writeFiles(driver, plotting, pictures(), request, folder, base);
    if (!execute || command === undefined) {
      if (clean) say('nothing was run and nothing is kept; add -noclean to keep the script and its data');
      return;
    }
    if (verbose) say(`running ${command.join(' ')}`);
    await run(command, folder);
    for (const suffix of format === undefined ? [] : suffixes) {
      const [made, wanted] = [join(folder, `${base}${suffix}.${format}`), `${name}${suffix}.${format}`];
      if (!existsSync(made))
        throw new ComputationError(`${driver.title} wrote no image; -noclean keeps its script and data`);
      if (clean) await writeAtomically(wanted, readFileSync(made));
      if (verbose) say(`wrote ${wanted}`);
    }
  };
  // Files that are not to be kept stay out of the user's folder, where they might replace others.
  await (clean ? inTemporaryFolder(work) : work(dirname(name)));
  return true;
}
