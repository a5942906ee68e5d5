import { basename, join } from 'node:path';
import { ComputationError, InputError } from '../core/base/errors.js';
import type { Field } from '../core/fem/field.js';
import { buildScene } from '../core/view/build.js';
import { formatNumber } from '../core/view/numbers.js';
import type { ViewOptions } from '../core/view/options.js';
import { valueRange } from '../core/view/value-range.js';
import { type DrawRequest, inTemporaryFolder, type Picture } from './draw-job.js';

export interface SeriesRecord {
  readonly value: number;
  readonly field: Field;
}

export interface SeriesRequest extends DrawRequest {
  /** The name of the records' parameter. */
  readonly key: string;
  /** Whether the records can be asked for twice. */
  readonly rereadable: boolean;
}

/** Writes what is drawn in a folder, for the workbench, and returns the file. */
type Save = (folder: string) => Promise<string>;

async function showInWorkbench({ file, view }: DrawRequest, save: Save): Promise<void> {
  const { desktopObstacle, openWorkbench } = await import('./desktop.js');
  const obstacle = desktopObstacle();
  if (obstacle !== undefined) {
    throw new ComputationError(
      `no window can open, as ${obstacle}. Add -image-format png to write a picture, or run: residua serve FILE`,
    );
  }
  if (file !== undefined) await openWorkbench({ files: [file], view });
  else await inTemporaryFolder(async (folder) => openWorkbench({ files: [await save(folder)], view }));
}

async function draw(
  pictures: () => AsyncIterable<Picture>,
  request: DrawRequest | SeriesRequest,
  save: Save,
): Promise<void> {
  const { driver, imageFormat, execute } = request.settings;
  const series = 'key' in request;
  // With nothing to run and no image to write, what is left to ask for is a program's files.
  const tool =
    driver !== 'workbench'
      ? driver
      : execute || imageFormat
        ? undefined
        : request.view.volume || request.view.stereo
          ? 'paraview'
          : 'gnuplot';
  if (tool !== undefined) {
    const { drawExternally } = await import('./draw-external.js');
    if (await drawExternally(tool, pictures, request, series, !series || request.rereadable)) return;
  }
  if (imageFormat !== undefined) await (await import('./draw-images.js')).writeImages(pictures(), imageFormat, request);
  else if (execute) await showInWorkbench(request, save);
}

/** Draws a field where the settings say: as an image file, with another program, or in the workbench. */
export async function drawField(field: Field, request: DrawRequest): Promise<void> {
  const { view, name, topography, settings } = request;
  if (settings.imageFormat === 'avi') throw new InputError('-image-format: avi is for the records of a branch');
  // A wrong component or domain should fail here, not in a window.
  if (settings.imageFormat === undefined)
    buildScene(field, { ...view, volume: false, iso: false }, { width: 16, height: 16 }, topography);
  async function* pictures(): AsyncGenerator<Picture> {
    yield { field, view, suffix: '' };
  }
  await draw(pictures, request, async (folder) => {
    const path = join(folder, `${basename(name)}.field`);
    await (await import('../core/formats/write.js')).writeField(path, field);
    return path;
  });
}

/** One picture per record, on one scale: that of all records if they can be read twice, else of those so far. */
async function* framesOf(
  records: () => AsyncIterable<SeriesRecord>,
  { view, key, rereadable }: SeriesRequest,
): AsyncGenerator<Picture> {
  let [low, high] = [Infinity, -Infinity];
  const widen = (field: Field): void => {
    const [min, max] = valueRange(field, view);
    [low, high] = [Math.min(low, min), Math.max(high, max)];
  };
  const open = view.min === null || view.max === null;
  if (open && rereadable) for await (const { field } of records()) widen(field);
  let index = 0;
  for await (const { value, field } of records()) {
    if (open && !rereadable) widen(field);
    const range: Partial<ViewOptions> =
      low > high
        ? {}
        : { min: view.min ?? Math.min(low, view.max ?? low), max: view.max ?? Math.max(high, view.min ?? high) };
    const title = `${view.title === null ? '' : `${view.title},  `}${key} = ${formatNumber(value, 6)}`;
    yield { field, view: { ...view, ...range, title }, suffix: `-${index++}` };
  }
  if (index === 0) throw new InputError('the branch has no record to draw');
}

/** Draws a family of fields. Images are numbered from 0, and only one record is held at a time. */
export async function drawSeries(records: () => AsyncIterable<SeriesRecord>, request: SeriesRequest): Promise<void> {
  await draw(
    () => framesOf(records, request),
    request,
    async (folder) => {
      const { BranchWriter } = await import('../core/formats/rheolef/branch-write.js');
      const writer = new BranchWriter(join(folder, `${basename(request.name)}.branch`), { key: request.key });
      for await (const { value, field } of records())
        await writer.append(value, { [request.view.label ?? 'u']: field });
      return writer.path;
    },
  );
}
