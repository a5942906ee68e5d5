import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Field } from '../fem/field.js';
import { formatCsv } from '../formats/csv.js';
import { writeAtomically } from '../formats/files.js';
import { BranchWriter, writeField, writeMesh, writeVtu } from '../formats/index.js';
import { meshNameFor } from '../formats/rheolef/geo-write.js';
import { geoPath } from '../formats/rheolef/search.js';
import type { Mesh } from '../mesh/mesh.js';
import type { ExportRequests } from './export-requests.js';
import type { Frame } from './frame.js';
import type { Handlers, Question } from './messages.js';
import { sceneOf } from './pictures.js';
import { drawableIn, fieldIn, type Sources } from './sources.js';

const renderer = () => import('../view/image/render.js');

async function exportImage(sources: Sources, question: Question<'exportImage'>): Promise<string[]> {
  const { path, inputs, format, size } = question;
  const image = await (await renderer()).renderImage(await sceneOf(sources, question), format, size);
  await writeAtomically(path, image, { inputs });
  return [path];
}

async function exportAnimation(sources: Sources, question: Question<'exportAnimation'>): Promise<string[]> {
  const { path, inputs, subject, options, size, titles, framesPerSecond } = question;
  async function* scenes() {
    let index = 0;
    for await (const frame of sources.frames(subject.source, 0, titles.length)) {
      const drawing = { subject, size, options: { ...options, title: titles[index++] } };
      yield await sceneOf(sources, drawing, drawableIn(frame, subject.quantity));
    }
  }
  await writeAtomically(path, await (await renderer()).renderAnimation(scenes(), size, framesPerSecond), { inputs });
  return [path];
}

const allFields = ({ fields }: Frame): Record<string, Field> =>
  Object.fromEntries([...fields].map(([name, field]) => [name, field()]));

const meshFileBeside = (path: string, name: string): string => geoPath(join(dirname(path), name), /\.gz$/i.test(path));

/** The user has agreed to replace the field's file at most, so a .geo that is not its own stays as it is. */
function meshNameBeside(path: string): string {
  const stem = meshNameFor(path);
  let name = stem;
  for (let n = 2; !existsSync(path) && existsSync(meshFileBeside(path, name)); n++) name = `${stem}-${n}`;
  return name;
}

async function exportBranch(sources: Sources, question: Question<'exportData'>): Promise<string[]> {
  const { path, inputs, subject, key, values } = question;
  const writer = new BranchWriter(path, { key, inputs });
  const seen = new WeakSet<Mesh>();
  const meshFiles: string[] = [];
  let index = 0;
  for await (const frame of sources.frames(subject.source, 0, values.length)) {
    const fields = allFields(frame);
    await writer.append(values[index++], fields);
    for (const { space } of Object.values(fields)) {
      if (seen.has(space.mesh)) continue;
      seen.add(space.mesh);
      meshFiles.push(meshFileBeside(path, `${meshNameFor(path)}-${String(meshFiles.length).padStart(4, '0')}`));
    }
  }
  return [path, ...meshFiles];
}

async function exportData(sources: Sources, question: Question<'exportData'>): Promise<string[]> {
  const { path, inputs, subject, format } = question;
  if (format === 'branch') return exportBranch(sources, question);
  const frame = await sources.frame(subject.source, subject.frame);
  if (format === 'field') {
    const meshName = meshNameBeside(path);
    await writeField(path, fieldIn(frame, subject.quantity), { inputs, meshName, name: subject.quantity });
    return [path, meshFileBeside(path, meshName)];
  }
  const fields = Object.entries(allFields(frame)).filter(([, field]) => field.space.mesh === frame.mesh);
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
});
