import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../core/base/errors.js';
import type { Launch } from '../core/protocol/launch.js';
import { readViewFlag } from '../core/view/flags.js';
import { DEFAULT_CAMERA, type ViewOptions } from '../core/view/options.js';

export const LAUNCH_HELP = `  --solve               start solving each problem at once
  --set 'KEY: VALUE'    type this into each problem; with no value, remove the key
  --show NAME,...       show these side by side: u, p, mesh, estimate, error, or a field's name
  --step N              show this adaptive step or record, counted from 0
The drawing options of residua field, such as -elevation, set the first view.
`;

/** Only what flags have set, which leaves the window free to choose the rest. */
const UNSET = { camera: {} } as ViewOptions;

const withoutGaps = <T extends object>(record: T): Partial<T> =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as Partial<T>;

export function wholeNumber(option: string, text: string, max = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
  const limit = max < Number.MAX_SAFE_INTEGER ? ` up to ${max}` : '';
  throw new InputError(`${option} expects a whole number${limit}, found "${text}"`);
}

/** What the arguments of `residua` and `residua serve` ask to see. `own` names further options with a value. */
export function readLaunch(words: string[], own: Record<string, (value: string) => void> = {}): Launch {
  const args = words.flatMap((word) => /^(--[\w-]+)=(.*)$/s.exec(word)?.slice(1) ?? [word]);
  const files: string[] = [];
  const settings: string[] = [];
  let launch: Launch = { files, settings };
  let view = UNSET;
  const options = new Map<string, (value: string) => void>(Object.entries(own));
  options.set('--set', (line) => {
    if (!/^[^:\n]+:[^\n]*$/.test(line)) throw new InputError(`--set expects 'key: value', found "${line}"`);
    settings.push(line);
  });
  options.set('--show', (names) => {
    launch = { ...launch, show: names.split(',') };
  });
  options.set('--step', (text) => {
    launch = { ...launch, step: wholeNumber('--step', text) };
  });
  for (let at = 0; at < args.length; ) {
    const word = args[at];
    const option = options.get(word);
    if (option !== undefined) {
      if (at + 1 === args.length) throw new InputError(`${word} needs a value`);
      option(args[at + 1]);
      at += 2;
    } else if (word === '--solve') {
      launch = { ...launch, solve: true };
      at++;
    } else if (word.startsWith('-')) {
      const flag = readViewFlag(args, at, view);
      if (flag === undefined) throw new InputError(`unknown option ${word}; see residua --help`);
      ({ view, next: at } = flag);
    } else {
      if (!existsSync(word)) throw new InputError('no such file or command; see residua --help', { file: word });
      files.push(resolve(word));
      at++;
    }
  }
  const topography = view.topography && resolve(view.topography);
  const camera = { ...DEFAULT_CAMERA, ...withoutGaps(view.camera) };
  return view === UNSET ? launch : { ...launch, view: withoutGaps({ ...view, topography, camera }) };
}
