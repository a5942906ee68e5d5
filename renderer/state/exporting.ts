import { fileName } from '../../core/protocol/commands.js';
import { DATA_FORMATS, type DataFormat } from '../../core/protocol/export-requests.js';
import type { ImageFormat, Size, Theme } from '../../core/view/options.js';
import { convergenceGraph } from '../charts/convergence.js';
import { graphToSvg } from '../charts/graph-svg.js';
import { stepColumns } from '../charts/step-columns.js';
import { brief } from '../format.js';
import { ask, host } from '../host/client.js';
import { announce, during } from './feedback.js';
import { suggestPath } from './files.js';
import type { Tab } from './store.js';
import { frameOf, resultsOf, seriesOf } from './subjects.js';
import { optionsOf } from './view-options.js';

export interface ExportPlan {
  readonly format: ImageFormat | DataFormat | 'animation' | 'plot' | 'table';
  readonly quantity: string;
  readonly size: Size;
  readonly theme: Theme;
  readonly framesPerSecond: number;
}

type Write = (target: { path: string; inputs: string[] }) => Promise<string[]>;

async function exportWith(tab: Tab, ending: string, write: Write): Promise<void> {
  const path = await host.exportTarget(suggestPath(tab, ending));
  if (path === undefined) return;
  const given = tab.result && 'mesh' in tab.result.source ? tab.result.source.mesh : undefined;
  const beside = tab.result && `${tab.path.slice(0, -fileName(tab.path).length)}${tab.result.contents.meshName}.geo`;
  const inputs = [tab.path, given ?? beside ?? [], tab.problem?.check?.problem?.inputs ?? []].flat();
  const written = await during(`Writing ${fileName(path)}`, write({ path, inputs }));
  host.deliver(written);
  announce(
    'done',
    `Exported ${written.slice(0, 2).map(fileName).join(' and ')}${written.length > 2 ? `, and ${written.length - 2} more` : ''}`,
  );
}

export function exportTable(tab: Tab, suffix: string, header: string[], rows: (number | undefined)[][]): Promise<void> {
  return exportWith(tab, `${suffix}.csv`, (target) => ask('exportTable', { ...target, header, rows }));
}

const isData = (format: string): format is DataFormat => (DATA_FORMATS as readonly string[]).includes(format);

export async function runExport(
  tab: Tab,
  { format, quantity, size, theme, framesPerSecond }: ExportPlan,
): Promise<void> {
  const [series, results] = [seriesOf(tab), resultsOf(tab)];
  if (series === undefined) return;
  const { source, key, values } = series;
  const subject = { source, quantity, frame: frameOf(tab) < 0 ? values.length - 1 : frameOf(tab) };
  const drawing = { subject, size, options: optionsOf(tab, quantity, theme) };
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
    const titles = values.map((value) =>
      [drawing.options.title, `${key} = ${brief(value)}`].filter(Boolean).join(', '),
    );
    return exportWith(tab, `${name}.gif`, (target) =>
      ask('exportAnimation', { ...target, ...drawing, titles, framesPerSecond }),
    );
  }
  if (isData(format)) {
    const ending = `${format === 'field' ? name : '-export'}.${format}`;
    return exportWith(tab, ending, (target) => ask('exportData', { ...target, subject, format, key, values }));
  }
  return exportWith(tab, `${name}.${format}`, (target) => ask('exportImage', { ...target, ...drawing, format }));
}
