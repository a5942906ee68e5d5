// Answers the requests for exports.
import type { Field } from '../fem/field.js';
import { formatCsv } from '../formats/csv.js';
import { writeAtomically } from '../formats/files.js';
import { writeMesh, writeVtu } from '../formats/index.js';
import { writeBranchBundle, writeFieldBundle } from '../formats/rheolef/bundle.js';
import { asVelocity } from '../formats/rheolef/velocity.js';
import type { ExportRequests, Picture } from '../protocol/export-requests.js';
import type { Handlers, Question } from '../protocol/messages.js';
import { cameraShowing, showsAll } from '../view/camera/framing.js';
import type { ViewOptions } from '../view/options.js';
import type { Frame } from './frame.js';
import { sceneOf } from './pictures.js';
import { drawableIn, fieldIn, type Sources } from './sources.js';

const renderer = () => import('../view/image/render.js');

/** What to change in a pane's options, so that a picture of another size shows all that the pane does. */
async function framing(
  sources: Sources,
  { subject, options, size, pane }: Picture,
  title = options.title,
): Promise<Pick<ViewOptions, 'camera' | 'min' | 'max'>> {
  const { camera, min, max } = options;
  if (pane === undefined || showsAll(camera)) return { camera, min, max };
  const seen = await sceneOf(sources, { subject, options, size: pane.drawnFor });
  // Only a graph takes its shape from the size.
  const printed = seen.kind === 'curve' ? await sceneOf(sources, { subject, options, size }) : seen;
  // A wider view would have other extremes, and so other colours than the pane.
  const range = options.visibleRange && seen.scale && seen.scale.min < seen.scale.max ? seen.scale : options;
  const framed = cameraShowing({ scene: seen, size: pane.size }, { scene: { ...printed, title: title ?? '' }, size });
  return { camera: framed, min: range.min, max: range.max };
}

async function exportImage(sources: Sources, question: Question<'exportImage'>): Promise<string[]> {
  const { path, inputs, subject, format, size } = question;
  const options = { ...question.options, ...(await framing(sources, question)) };
  const image = await (await renderer()).renderImage(await sceneOf(sources, { subject, options, size }), format, size);
  await writeAtomically(path, image, { inputs });
  return [path];
}

async function exportAnimation(sources: Sources, question: Question<'exportAnimation'>): Promise<string[]> {
  const { path, inputs, subject, options, size, titles, framesPerSecond } = question;
  const { camera } = await framing(sources, question, titles[0]);
  async function* scenes() {
    let index = 0;
    for await (const frame of sources.frames(subject.source, 0, titles.length)) {
      const drawing = { subject, size, options: { ...options, camera, title: titles[index++] } };
      yield await sceneOf(sources, drawing, drawableIn(frame, subject.quantity));
    }
  }
  await writeAtomically(path, await (await renderer()).renderAnimation(scenes(), size, framesPerSecond), { inputs });
  return [path];
}

async function exportData(sources: Sources, question: Question<'exportData'>): Promise<string[]> {
  const { path, inputs, subject, format, key, values, velocities } = question;
  const frame = await sources.frame(subject.source, subject.frame);
  const names = [...frame.fields.keys()];
  const fieldOf = (holder: Frame, name: string): Field =>
    velocities.includes(name) ? asVelocity(fieldIn(holder, name)) : fieldIn(holder, name);
  async function* records() {
    let index = 0;
    for await (const record of sources.frames(subject.source, 0, values.length)) {
      yield { value: values[index++], fields: names.map((name) => fieldOf(record, name)) };
    }
  }
  if (format === 'branch') return writeBranchBundle(path, { key, names }, records(), { inputs });
  if (format === 'field') return writeFieldBundle(path, fieldOf(frame, subject.quantity), { inputs });
  const fields = names
    .map((name) => [name, fieldIn(frame, name)] as const)
    .filter(([, field]) => field.space.mesh === frame.mesh);
  if (format === 'vtu' && fields.length > 0)
    await writeVtu(path, frame.mesh, { fields: Object.fromEntries(fields) }, { inputs });
  else await writeMesh(path, frame.mesh, { inputs });
  return [path];
}

async function exportText({ path, inputs, text }: Question<'exportText'>): Promise<string[]> {
  await writeAtomically(path, text, { inputs });
  return [path];
}

export const exportHandlers = (sources: Sources): Handlers<ExportRequests> => ({
  exportImage: (question) => exportImage(sources, question),
  exportAnimation: (question) => exportAnimation(sources, question),
  exportData: (question) => exportData(sources, question),
  exportTable: ({ header, rows, ...target }) => exportText({ ...target, text: formatCsv(header, rows) }),
  exportText,
  pack: async ({ files }) => (await import('./archives.js')).packFiles(files),
});
