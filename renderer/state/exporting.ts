// Carries out an export.
import { fileName } from '../../core/formats/file-names.js';
import { DATA_FORMATS, type DataFormat, type PaneSizes } from '../../core/protocol/export-requests.js';
import type { ImageFormat, Size, Theme } from '../../core/view/options.js';
import { convergenceGraph } from '../charts/convergence.js';
import { graphToSvg } from '../charts/graph-svg.js';
import { stepColumns } from '../charts/step-columns.js';
import { among } from '../format.js';
import { ask, host } from '../host/client.js';
import { paneSize } from '../stage/pane-size.js';
import { findRange } from '../stage/series-range.js';
import { announce, during } from './feedback.js';
import { suggestPath } from './files.js';
import { chooseTarget } from './saving.js';
import { type Tab, tabById } from './store.js';
import { frameOf, resultsOf, type Series, seriesOf, shownOf } from './subjects.js';
import { defaultsOf } from './view-defaults.js';
import { optionsOf } from './view-options.js';

export interface ExportPlan {
  readonly format: ImageFormat | DataFormat | 'animation' | 'plot' | 'table';
  readonly quantity: string;
  readonly size: Size;
  readonly theme: Theme;
  readonly framesPerSecond: number;
}

type Write = (target: { path: string; inputs: string[] }) => Promise<string[]>;

/** A file with the meshes that follow it. */
function inWords([file, ...meshes]: readonly string[]): string {
  const rest = meshes.length > 1 ? `its ${meshes.length} meshes` : `its mesh ${fileName(meshes[0] ?? '')}`;
  return meshes.length === 0 ? fileName(file) : `${fileName(file)} and ${rest}`;
}

async function exportWith(tab: Tab, ending: string, write: Write): Promise<void> {
  const suggestion = suggestPath(tab, ending);
  const path = host.downloadPath?.(suggestion) ?? (await chooseTarget(suggestion))?.path;
  if (path === undefined) return;
  const given = tab.result && 'mesh' in tab.result.source ? tab.result.source.mesh : undefined;
  const beside = tab.result && `${tab.path.slice(0, -fileName(tab.path).length)}${tab.result.contents.meshName}.geo`;
  const inputs = [tab.path, given ?? beside ?? [], tab.problem?.check?.problem?.inputs ?? []].flat();
  const written = await during(`Writing ${fileName(path)}`, write({ path, inputs }));
  const packs = written.length > 1 && host.isTemporary(path);
  const archive = packs ? await during(`Packing ${fileName(path)}`, ask('pack', { files: written })) : undefined;
  host.deliver(archive ? [archive] : written);
  announce('done', `Exported ${archive ? `${fileName(archive)} with ` : ''}${inWords(written)}`);
}

export function exportTable(tab: Tab, suffix: string, header: string[], rows: (number | undefined)[][]): Promise<void> {
  return exportWith(tab, `${suffix}.csv`, (target) => ask('exportTable', { ...target, header, rows }));
}

const isData = (format: string): format is DataFormat => (DATA_FORMATS as readonly string[]).includes(format);

/** What each frame of an animation is called, with the digits that tell it from its neighbours. */
export function frameTitles({ key, values }: Pick<Series, 'key' | 'values'>, title: string | null): string[] {
  return values.map((_, i) => `${title ? `${title}, ` : ''}${key} = ${among(values, i)}`);
}

function paneOf(tab: Tab, quantity: string): PaneSizes | undefined {
  const size = paneSize();
  const drawn = shownOf(tab).includes(quantity) ? tab.drawn[quantity] : undefined;
  return size && { size, drawnFor: drawn?.size ?? size };
}

export async function runExport(
  given: Tab,
  { format, quantity, size, theme, framesPerSecond }: ExportPlan,
): Promise<void> {
  // The search may be under way, or not have begun for a quantity that is not on show.
  if (!isData(format) && format !== 'table' && format !== 'plot') await findRange(given.id, quantity);
  const tab = { ...given, ranges: tabById(given.id)?.ranges ?? given.ranges };
  const [series, results] = [seriesOf(tab), resultsOf(tab)];
  if (series === undefined) return;
  const { source, key, values } = series;
  const subject = { source, quantity, frame: frameOf(tab) < 0 ? values.length - 1 : frameOf(tab) };
  const drawing = { subject, size, options: optionsOf(tab, quantity, theme), pane: paneOf(tab, quantity) };
  const name = `-${quantity.replace(/[^\w-]/g, '_')}`;
  if (format === 'table' || format === 'plot') {
    if (results === undefined) return;
    const text = () => graphToSvg(convergenceGraph(results), size, theme);
    if (format === 'plot')
      return exportWith(tab, '-convergence.svg', (target) => ask('exportText', { ...target, text: text() }));
    const columns = stepColumns(results);
    const rows = results.records.map((_, step) => columns.map(({ value }) => value(step)));
    return exportTable(
      tab,
      '-steps',
      columns.map(({ name }) => name),
      rows,
    );
  }
  if (format === 'animation') {
    const titles = frameTitles(series, drawing.options.title);
    return exportWith(tab, `${name}.gif`, (target) =>
      ask('exportAnimation', { ...target, ...drawing, titles, framesPerSecond }),
    );
  }
  if (isData(format)) {
    const step = values.length > 1 && format !== 'branch' ? `-${subject.frame}` : '';
    const ending = `${format === 'field' ? name : '-export'}${step}.${format}`;
    const names = series.contents.fields.map((field) => field.name);
    const velocities = names.filter((field) => defaultsOf(tab, field).vectors === 'arrows');
    const data = { subject, format, key, values, velocities };
    return exportWith(tab, ending, (target) => ask('exportData', { ...target, ...data }));
  }
  return exportWith(tab, `${name}.${format}`, (target) => ask('exportImage', { ...target, ...drawing, format }));
}
