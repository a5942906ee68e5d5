// Writes the command line that shows a tab again.
import { setParameter } from '../../core/formats/dat.js';
import { fileName } from '../../core/formats/file-names.js';
import { MACRO_KEY, Values } from '../../core/problem/values.js';
import { PRESETS } from '../../core/protocol/launch.js';
import { showsAll } from '../../core/view/camera/framing.js';
import { viewToFlags } from '../../core/view/flags.js';
import type { ViewOptions } from '../../core/view/options.js';
import { host } from '../host/client.js';
import { paneSize, printSize } from '../stage/pane-size.js';
import { settingsBetween } from './settings.js';
import { getState, type Tab } from './store.js';
import { CONVERGENCE, focusOf, frameOf, quantitiesOf, resultsOf, seriesOf, shownOf } from './subjects.js';
import { defaultsOf } from './view-defaults.js';
import { chosenOptions } from './view-options.js';

/** A word as the shell of the machine that holds `path` takes it literally. */
function quote(word: string, path: string): string {
  const posix = path.startsWith('/');
  // To PowerShell a comma makes a list.
  if ((posix ? /^[\w./:+=@,-]+$/ : /^[\w./:+=@-]+$/).test(word)) return word;
  return `'${word.replaceAll("'", posix ? "'\\''" : "''")}'`;
}

/** A file that a browser has sent is known only by its name. */
const known = (path: string): string => (host.isTemporary(path) ? fileName(path).replace(/^-/, './-') : path);

const only = (condition: unknown, ...words: string[]): string[] => (condition ? words : []);

function optionsToTell(tab: Tab, quantity: string): ViewOptions {
  const options = chosenOptions(tab, quantity);
  return { ...options, topography: options.topography && known(options.topography) };
}

function unsetFlags(options: ViewOptions, base: ViewOptions): string[] {
  return Object.entries(PRESETS).flatMap(([name, key]) =>
    only(options[key] === null && base[key] !== null, '--unset', name),
  );
}

/** The line of `residua field` or `residua branch`, if that shows the same. It can also draw with no window. */
function viewerWords(tab: Tab, probing: boolean): string[] | undefined {
  if (tab.result === undefined || probing) return undefined;
  const { source, contents } = tab.result;
  const [quantity, ...others] = shownOf(tab);
  // The factors of a product, u0 and u1, are no fields of their own to those commands.
  const factor = contents.fields.length > 1 && quantity.endsWith('0');
  if (others.length > 0 || quantity !== contents.fields[0]?.name || factor || 'mesh' in source) return undefined;
  const [options, defaults] = [optionsToTell(tab, quantity), defaultsOf(tab, quantity)];
  const { width, height } = printSize(paneSize());
  const shape = only(!showsAll(options.camera), '-resolution', String(width), String(height));
  if (source.kind === 'field') return ['field', known(tab.path), ...viewToFlags(options, defaults), ...shape];
  const whole = options.component === null && options.domain === null && options.label !== null;
  if (frameOf(tab) !== 0 || !tab.fixedRange || !whole) return undefined;
  return ['branch', known(tab.path), '-view', ...viewToFlags(options, { ...defaults, elevation: true }), ...shape];
}

/** What leads from the file on disk to the problem that the pictures are of, and to its steps. */
function problemWords(tab: Tab): string[] {
  if (tab.problem === undefined) return [];
  const { savedText, latestRun } = tab.problem;
  const results = resultsOf(tab);
  const typed = results?.text ?? tab.problem.text;
  const mesh = new Values(typed).get(MACRO_KEY)?.replace(/^(["'])(.*)\1$/, '$2');
  const text = mesh && host.isTemporary(mesh) ? setParameter(typed, MACRO_KEY, fileName(mesh)) : typed;
  const edits = settingsBetween(savedText, text)?.flatMap((line) => ['--set', line]) ?? ['--text', text];
  if (results === undefined) return edits;
  const finished = latestRun?.run === results.run && latestRun.state === 'stopped';
  return [...edits, '--solve', ...only(!finished, '--steps', String(results.records.length))];
}

function pictureWords(tab: Tab, probing: boolean): string[] {
  const focus = focusOf(tab);
  const shown = shownOf(tab).toSorted((a, b) => Number(b === focus) - Number(a === focus));
  // Beside the bare mesh or the plot, the probe reads the first field, which need not be on show.
  const pictures = new Set([...shown, ...only(probing, quantitiesOf(tab)[0])].filter((name) => name !== CONVERGENCE));
  let told: Partial<ViewOptions> = {};
  const flags = [...pictures].flatMap((quantity) => {
    const options = optionsToTell(tab, quantity);
    const base = { ...defaultsOf(tab, quantity), ...told };
    const own = [...viewToFlags(options, base), ...unsetFlags(options, base)];
    // What all pictures share is said once, by the first for which it is not the default.
    const shared = Object.entries(tab.common).filter(
      ([key, value]) => JSON.stringify(value) !== JSON.stringify(base[key as keyof ViewOptions]),
    );
    told = { ...told, ...Object.fromEntries(shared), camera: options.camera };
    return [...only(own.length > 0 && quantity !== shown[0], '--for', quantity), ...own];
  });
  return ['--show', shown.map((name) => name.replaceAll(',', '\\,')).join(','), ...flags];
}

function stageWords(tab: Tab, probing: boolean): string[] {
  const [series, frame] = [seriesOf(tab), frameOf(tab)];
  const first = tab.result ? 0 : (series?.values.length ?? 1) - 1;
  const { line } = tab;
  const probe = line ? ['--line', `${line.from.join(',')}:${line.to.join(',')}`] : ['--probe'];
  return [
    ...only(frame >= 0 && frame !== first, '--step', String(frame)),
    ...only(series?.evolving && !tab.fixedRange, '--range-per-frame'),
    ...(probing ? probe : only(tab.table && resultsOf(tab), '--table')),
  ];
}

/** The arguments of `residua` that open what a tab shows. */
export function commandWords(tab: Tab, probing = getState().probing): string[] {
  const mesh = tab.result && 'mesh' in tab.result.source ? tab.result.source.mesh : undefined;
  const files = [tab.path, ...(mesh ? [mesh] : [])].map(known);
  return (
    viewerWords(tab, probing) ?? [
      ...files,
      ...problemWords(tab),
      ...stageWords(tab, probing),
      ...pictureWords(tab, probing),
    ]
  );
}

/** The line that opens what a tab shows. */
export const commandLine = (tab: Tab): string =>
  ['residua', ...commandWords(tab)].map((word) => quote(word, tab.path)).join(' ');
