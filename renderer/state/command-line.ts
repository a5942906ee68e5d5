import { fileName } from '../../core/protocol/commands.js';
import { Values } from '../../core/protocol/values.js';
import { viewToFlags } from '../../core/view/flags.js';
import { host } from '../host/client.js';
import type { ProblemState, Tab } from './store.js';
import { focusOf, quantitiesOf, resultsOf, shownOf } from './subjects.js';
import { defaultsOf } from './view-defaults.js';
import { chosenOptions, optionsOf } from './view-options.js';

/** A word as the shell of the machine that holds `path` takes it literally. */
function quote(word: string, path: string): string {
  if (/^[\w./:+=@-]+$/.test(word)) return word;
  return `'${word.replaceAll("'", path.startsWith('/') ? "'\\''" : "''")}'`;
}

/** The edits that lead from the file on disk to `text`. */
function settings({ savedText }: ProblemState, text: string): string[] {
  const [saved, now] = [new Values(savedText), new Values(text)];
  const changed = [...new Set([...saved.keys, ...now.keys])].filter((key) => saved.get(key) !== now.get(key));
  return changed.flatMap((key) => ['--set', `${key}: ${now.get(key) ?? ''}`.trim()]);
}

function words(tab: Tab, path: string): string[] {
  const { problem, result, frame } = tab;
  const focus = focusOf(tab);
  const shown = [focus, ...shownOf(tab).filter((name) => name !== focus)];
  const plain = result !== undefined && shown.length === 1 && focus === quantitiesOf(tab)[0] && !frame;
  if (plain && result.source.kind !== 'run' && !('mesh' in result.source && result.source.mesh)) {
    const flags = viewToFlags(optionsOf(tab, focus, 'light'));
    return result.source.kind === 'branch' ? ['branch', path, '-view', ...flags] : ['field', path, ...flags];
  }
  const results = resultsOf(tab);
  const mesh = result && 'mesh' in result.source ? result.source.mesh : undefined;
  return [
    path,
    ...(mesh ? [host.isTemporary(mesh) ? fileName(mesh) : mesh] : []),
    ...(problem ? settings(problem, results?.text ?? problem.text) : []),
    ...(results ? ['--solve'] : []),
    ...['--show', shown.join(',')],
    ...(frame === null ? [] : ['--step', String(frame)]),
    ...viewToFlags(chosenOptions(tab, focus), defaultsOf(tab, focus)),
  ];
}

/** The line that opens what a tab shows. A file that a browser has sent is known only by its name. */
export function commandLine(tab: Tab): string {
  const path = host.isTemporary(tab.path) ? fileName(tab.path) : tab.path;
  return ['residua', ...words(tab, path)].map((word) => quote(word, tab.path)).join(' ');
}
