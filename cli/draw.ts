// Chooses how a field or a series is drawn, and gives the pictures of a series one scale.
import { basename, join } from 'node:path';
import { ComputationError, InputError } from '../core/base/errors.js';
import type { Field } from '../core/fem/field.js';
import { digitsAmong, formatNumber } from '../core/view/numbers.js';
import { DEFAULT_SIZE, fitsZoom, type ViewOptions } from '../core/view/options.js';
import { buildScene } from '../core/view/scene/build.js';
import { fixesRange, NO_VALUES, widened, withLongest, withRange } from '../core/view/scene/extremes.js';
import { vectorStyle } from '../core/view/scene/field-scene.js';
import { valueRange } from '../core/view/scene/value-range.js';
import { type DrawRequest, type FieldPicture, inTemporaryFolder } from './draw-request.js';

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
  pictures: () => AsyncIterable<FieldPicture>,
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
  async function* pictures(): AsyncGenerator<FieldPicture> {
    yield { field, view, suffix: '' };
  }
  await draw(pictures, request, async (folder) => {
    const path = join(folder, `${basename(name)}.field`);
    await (await import('../core/formats/write.js')).writeField(path, field);
    return path;
  });
}

/** Learns from the records of a series what their pictures have to share. */
class SharedView {
  private whole = NO_VALUES;
  private seen = NO_VALUES;
  private deformed = false;

  constructor(private readonly request: SeriesRequest) {}

  /** Whether the colours follow a zoom. On a topography they never do. */
  get zoomed(): boolean {
    return fitsZoom(this.request.view) && this.request.topography === undefined;
  }

  /** Whether the command line leaves nothing to learn from records like this one. */
  settles(field: Field): boolean {
    const { view } = this.request;
    return fixesRange(view) && (view.longest !== null || vectorStyle(field, view) !== 'deformation');
  }

  add(field: Field): void {
    const { view } = this.request;
    this.deformed = vectorStyle(field, view) === 'deformation';
    if (!this.settles(field)) this.whole = widened(this.whole, valueRange(field, view));
  }

  /** What is in view depends on the deformation, so this comes after `add`. */
  addSeen(field: Field): void {
    if (this.zoomed)
      this.seen = widened(this.seen, valueRange(field, this.shaped, this.request.settings.size ?? DEFAULT_SIZE));
  }

  private get shaped(): ViewOptions {
    return this.deformed ? withLongest(this.request.view, this.whole) : this.request.view;
  }

  get view(): ViewOptions {
    return withRange(this.shaped, this.seen.min <= this.seen.max ? this.seen : this.whole);
  }
}

/** One picture per record, on one scale: that of all records if they can be read twice, else of those so far. */
async function* framesOf(
  records: () => AsyncIterable<SeriesRecord>,
  request: SeriesRequest,
): AsyncGenerator<FieldPicture> {
  const { view, key, rereadable } = request;
  const shared = new SharedView(request);
  const values: number[] = [];
  for await (const { value, field } of rereadable ? records() : []) {
    if (shared.settles(field)) break;
    shared.add(field);
    values.push(value);
  }
  if (rereadable && shared.zoomed && !fixesRange(view)) for await (const { field } of records()) shared.addSeen(field);
  let index = 0;
  for await (const { value, field } of records()) {
    if (!rereadable) {
      shared.add(field);
      shared.addSeen(field);
    }
    values[index] = value;
    const moment = `${key} = ${formatNumber(value, digitsAmong(values, index, 6))}`;
    const title = view.title === null ? moment : `${view.title},  ${moment}`;
    yield { field, view: { ...shared.view, title }, suffix: `-${index++}` };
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
