// Writes pictures and films with Residua's own renderer.
import { appendFileSync, createReadStream } from 'node:fs';
import { join } from 'node:path';
import { ComputationError } from '../core/base/errors.js';
import { type Content, writeAtomically } from '../core/formats/files.js';
import { AVI_BYTES, aviFrame, aviWrapping } from '../core/view/image/avi.js';
import { renderImage } from '../core/view/image/render.js';
import { DEFAULT_SIZE, type ImageFormat } from '../core/view/options.js';
import { buildScene } from '../core/view/scene/build.js';
import { type DrawRequest, type FieldPicture, inTemporaryFolder, say } from './draw-request.js';

const FRAMES_PER_SECOND = 10;

/** Renders the pictures of one request, which are often on one mesh. */
function rendererFor({ settings, topography }: DrawRequest, format: ImageFormat) {
  const size = settings.size ?? DEFAULT_SIZE;
  return ({ field, view }: FieldPicture) => renderImage(buildScene(field, view, size, topography), format, size);
}

async function write(path: string, content: Content, { file, settings }: DrawRequest): Promise<void> {
  await writeAtomically(path, content, { inputs: file === undefined ? [] : [file] });
  if (settings.verbose) say(`wrote ${path}`);
}

/** The frames wait in a file, since the header that precedes them must count them. */
function writeFilm(pictures: AsyncIterable<FieldPicture>, request: DrawRequest): Promise<void> {
  return inTemporaryFolder(async (folder) => {
    const spool = join(folder, 'frames');
    const lengths: number[] = [];
    const render = rendererFor(request, 'jpg');
    let total = 0;
    for await (const picture of pictures) {
      const frame = aviFrame(await render(picture));
      total += frame.length;
      if (total > AVI_BYTES)
        throw new ComputationError('the film would pass the 2 GB of an AVI file; write png frames instead');
      appendFileSync(spool, frame);
      lengths.push(frame.length);
    }
    const [head, tail] = aviWrapping(lengths, request.settings.size ?? DEFAULT_SIZE, FRAMES_PER_SECOND);
    async function* film(): AsyncGenerator<Uint8Array> {
      yield head;
      yield* createReadStream(spool);
      yield tail;
    }
    await write(`${request.name}.avi`, film(), request);
  });
}

/** With Residua's own renderer: a file per picture, or one film. */
export async function writeImages(
  pictures: AsyncIterable<FieldPicture>,
  format: ImageFormat | 'avi',
  request: DrawRequest,
): Promise<void> {
  if (format === 'avi') return writeFilm(pictures, request);
  const render = rendererFor(request, format);
  for await (const picture of pictures)
    await write(`${request.name}${picture.suffix}.${format}`, await render(picture), request);
}
