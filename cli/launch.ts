// Reads the arguments that tell a workbench what to show.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../core/base/errors.js';
import { type Launch, PRESETS } from '../core/protocol/launch.js';
import type { Line } from '../core/protocol/probe-requests.js';
import { readViewFlag, Words } from '../core/view/flags.js';
import { vec3 } from '../core/view/geometry/vectors.js';
import { DEFAULT_CAMERA, type ViewOptions } from '../core/view/options.js';

export const LAUNCH_HELP = `  --solve               start solving each problem at once
  --steps N             solve, and pause when N steps are made
  --set 'KEY: VALUE'    type this into each problem; with no value, remove the key
  --text TEXT           type this in place of each problem's whole text
  --show NAME,...       show these side by side: u, p, mesh, estimate, error, convergence, or a field's name
  --step N              show this adaptive step or record, counted from 0
  --range-per-frame     give each frame of a series its own colour range
  --table               show the table of steps
  --probe               plot the values along a line
  --line X,Y,Z:X,Y,Z    probe between these ends; coordinates that are left out are 0
  --for NAME            the drawing options after this are for that picture
  --unset umin|umax|legend   drop what the problem or the file presets for it
The drawing options of residua field, such as -elevation, set the view of the first picture. All pictures share the
camera, the cut, -domain, -stereo and -nolabel.
`;

const SWITCHES = new Map<string, Partial<Launch>>([
  ['--solve', { solve: true }],
  ['--range-per-frame', { fixedRange: false }],
  ['--table', { table: true }],
  ['--probe', { probe: true }],
]);

/** Only what flags have set, which leaves the window free to choose the rest. */
const UNSET = { camera: {} } as ViewOptions;

const withoutGaps = <T extends object>(record: T): Partial<T> =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as Partial<T>;

export function wholeNumber(option: string, text: string, max = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
  const limit = max < Number.MAX_SAFE_INTEGER ? ` up to ${max}` : '';
  throw new InputError(`${option} expects a whole number${limit}, found "${text}"`);
}

function readSteps(text: string): number {
  if (/^0+$/.test(text)) throw new InputError(`--steps expects 1 or more, found "${text}"`);
  return wholeNumber('--steps', text);
}

function readLine(text: string): Line {
  const ends = text.split(':').map((end) => end.split(',').map((word) => (word.trim() ? Number(word) : Number.NaN)));
  if (ends.length === 2 && ends.every((end) => end.length <= 3 && end.every(Number.isFinite))) {
    return { from: vec3(ends[0]), to: vec3(ends[1]) };
  }
  throw new InputError(`--line expects two points, as in 0,0.5:1,0.5, found "${text}"`);
}

/** A backslash keeps a comma within a name. */
const readNames = (text: string): string[] => text.split(/(?<!\\),/).map((name) => name.replaceAll('\\,', ','));

/** The views of a launch, from the flags before the first `--for` and those after each. */
function viewsOf(first: ViewOptions, named: ReadonlyMap<string, ViewOptions>): Pick<Launch, 'view' | 'views'> {
  const all = [first, ...named.values()];
  const camera = Object.assign({ ...DEFAULT_CAMERA }, ...all.map((view) => withoutGaps(view.camera)));
  const own = ({ camera: _, topography, ...rest }: ViewOptions) =>
    withoutGaps({ ...rest, topography: topography && resolve(topography) });
  return {
    ...(all.some((view) => view !== UNSET) && { view: { ...own(first), camera } }),
    ...(named.size > 0 && { views: [...named].map(([quantity, view]) => ({ quantity, view: own(view) })) }),
  };
}

/** What the arguments of `residua` and `residua serve` ask to see. `own` names further options with a value. */
export function readLaunch(words: string[], own: Record<string, (value: string) => void> = {}): Launch {
  const files: string[] = [];
  const settings: string[] = [];
  const launch: Launch = { files, settings };
  const set = (changes: Partial<Launch>) => void Object.assign(launch, changes);
  let first = UNSET;
  const named = new Map<string, ViewOptions>();
  let picture: string | undefined;
  const view = () => (picture === undefined ? first : (named.get(picture) ?? UNSET));
  const setView = (changed: ViewOptions) => {
    if (picture === undefined) first = changed;
    else named.set(picture, changed);
  };
  const options: typeof own = {
    ...own,
    '--set': (line) => {
      if (!/^[^:\n]+:[^\n]*$/.test(line)) throw new InputError(`--set expects 'key: value', found "${line}"`);
      settings.push(line);
    },
    '--text': (text) => set({ text }),
    '--show': (names) => set({ show: readNames(names) }),
    '--step': (text) => set({ step: wholeNumber('--step', text) }),
    '--steps': (text) => set({ solve: true, steps: readSteps(text) }),
    '--line': (text) => set({ probe: true, line: readLine(text) }),
    '--for': (name) => {
      picture = name;
    },
    '--unset': (text) => {
      const name = new Words([text], 0, '--unset').choice(Object.keys(PRESETS) as (keyof typeof PRESETS)[]);
      setView({ ...view(), [PRESETS[name]]: null });
    },
  };
  for (let at = 0; at < words.length; ) {
    const word = words[at++];
    const [, name = '', attached] = /^(--[\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (Object.hasOwn(options, name)) {
      if (attached === undefined && at === words.length) throw new InputError(`${word} needs a value`);
      options[name](attached ?? words[at++]);
    } else if (SWITCHES.has(word)) set({ ...SWITCHES.get(word) });
    else if (word.startsWith('-')) {
      const flag = readViewFlag(words, at - 1, view());
      if (flag === undefined) throw new InputError(`unknown option ${word}; see residua --help`);
      setView(flag.view);
      at = flag.next;
    } else {
      if (!existsSync(word)) throw new InputError('no such file or command; see residua --help', { file: word });
      files.push(resolve(word));
    }
  }
  return { ...launch, ...viewsOf(first, named) };
}
