// Answers the requests for Scenes and ranges.
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { Field } from '../fem/field.js';
import { Mesh } from '../mesh/mesh.js';
import type { Handlers, Question } from '../protocol/messages.js';
import type { Drawing, PictureRequests, Sweep } from '../protocol/picture-requests.js';
import { buildScene } from '../view/scene/build.js';
import { NO_VALUES, widened } from '../view/scene/extremes.js';
import type { Scene } from '../view/scene/scene.js';
import { valueRange } from '../view/scene/value-range.js';
import { formatBytes } from './memory.js';
import { fieldIn, type Sources } from './sources.js';

function bytesOf({ surfaces, lines }: Scene): number {
  const arrays = [...surfaces, ...lines].flatMap((layer) => Object.values(layer));
  return arrays.reduce((sum: number, value) => sum + (ArrayBuffer.isView(value) ? value.byteLength : 0), 0);
}

/** The Scene of a drawing, or of `drawable` in place of its subject. */
export async function sceneOf(sources: Sources, { subject, options, size }: Drawing, drawable?: Field | Mesh) {
  const drawn = drawable ?? (await sources.drawable(subject));
  const { cellCount } = drawn instanceof Mesh ? drawn : drawn.space.mesh;
  if (cellCount > LIMITS.drawnCells) {
    const [found, limit] = [cellCount, LIMITS.drawnCells].map((count) => count.toLocaleString('en-US'));
    throw new InputError(
      `${found} elements are too many to draw (the limit is ${limit}); choose an earlier step, or export the data`,
    );
  }
  return buildScene(drawn, options, size, await sources.topography(options));
}

/** A Scene that a window can take: a message near 2 GiB would end the process that sends it. */
async function sceneForWindow(sources: Sources, drawing: Drawing): Promise<Scene> {
  const scene = await sceneOf(sources, drawing);
  if (bytesOf(scene) <= LIMITS.sceneBytes) return scene;
  const size = formatBytes(bytesOf(scene));
  throw new InputError(
    `this picture would take ${size}, which is too large to show; turn the mesh edges off, or export it`,
  );
}

const SWEEP_MILLISECONDS = 500;

async function sweep(sources: Sources, { subject, options, end, size }: Question<'range'>): Promise<Sweep> {
  const deadline = performance.now() + SWEEP_MILLISECONDS;
  let [extremes, next] = [NO_VALUES, subject.frame];
  try {
    for await (const frame of sources.frames(subject.source, next, end)) {
      extremes = widened(extremes, valueRange(fieldIn(frame, subject.quantity), options, size));
      next++;
      if (performance.now() > deadline) break;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { extremes, end: next + 1, fault: error.message };
  }
  return { extremes, end: next };
}

export const pictureHandlers = (sources: Sources): Handlers<PictureRequests> => ({
  scene: (drawing) => sceneForWindow(sources, drawing),
  range: (question) => sweep(sources, question),
});
