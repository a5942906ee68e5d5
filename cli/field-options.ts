// The command line of `field` and `branch`, and the help that is made from it.
import { InputError } from '../core/base/errors.js';
import { readViewFlag, viewFlagsHelp, Words } from '../core/view/flags.js';
import type { ViewOptions } from '../core/view/options.js';
import { DEFAULT_DRAW, type DrawSettings, drawFlagsHelp, readDrawFlag } from './draw-flags.js';

/** The options that `field` and `branch` share. */
export interface CommonOptions {
  /** A file name, or `-` for standard input. */
  input: string;
  name?: string;
  searchPath: string[];
  mark?: string;
  projection?: { readonly approximation?: string; readonly lumped?: boolean };
  round?: number;
  digits: number;
  view: ViewOptions;
  /** A flag has said how to draw vectors. */
  choseVectors?: boolean;
  settings: DrawSettings;
}

export interface Option<T> {
  /** The spellings, then the operands in capitals. */
  readonly usage: string;
  readonly help: string;
  read(options: T, words: Words): void;
}

export interface CommandSyntax<T> {
  readonly command: string;
  readonly summary: string;
  readonly options: readonly Option<T>[];
}

const APPROXIMATION = /^P\d+d?$/;

const COMMON: readonly Option<CommonOptions>[] = [
  {
    usage: '-I DIR',
    help: 'look for files in this folder too, after those of RHEOPATH; also -IDIR',
    read: (options, words) => options.searchPath.push(words.text('a folder')),
  },
  {
    usage: '-name BASE',
    help: "the stem of the files that are written (the input's own, or 'output')",
    read: (options, words) => Object.assign(options, { name: words.text('a base name') }),
  },
  {
    usage: '-catchmark -mark -catch NAME',
    help: 'take the field marked #NAME',
    read: (options, words) => Object.assign(options, { mark: words.text('the name of a mark') }),
  },
  {
    usage: '-lumped-proj',
    help: 'project on P1 with a lumped mass matrix',
    read: (options) => Object.assign(options, { projection: { approximation: 'P1', lumped: true } }),
  },
  {
    usage: '-round [STEP]',
    help: 'round the values to multiples of STEP (2^-26)',
    read: (options, words) => {
      options.round = words.hasNumber ? words.number('a positive step', (step) => step > 0) : 2 ** -26;
    },
  },
  {
    usage: '-ndigit N',
    help: 'print N significant digits (15)',
    read: (options, words) => Object.assign(options, { digits: Math.min(17, words.integer(1, 100)) }),
  },
];

const spellings = ({ usage }: { usage: string }): string[] => usage.split(' ').filter((word) => word.startsWith('-'));

export const wantsHelp = (args: readonly string[]): boolean => args.some((arg) => /^(--help|-help|-h)$/.test(arg));

export function helpText<T>({ command, summary, options }: CommandSyntax<T>): string {
  const line = (usage: string, help: string) => `  ${usage.padEnd(24)} ${help}\n`;
  const lines = (list: readonly { usage: string; help: string }[]) =>
    list.map((option) => {
      const [, ...others] = spellings(option);
      const usage = option.usage.split(' ').filter((word) => !others.includes(word));
      return line(usage.join(' '), option.help + (others.length > 0 ? `; also ${others.join(', ')}` : ''));
    });
  return [
    `Usage: residua ${command} FILE[.${command}[.gz]] [OPTION...]\n\n${summary}\n\nInput and values:\n`,
    line('-', 'read standard input'),
    ...lines(COMMON),
    line('-proj [APPROX]', 'L2 projection on a space such as P1 or P2d'),
    '\nOutput:\n',
    ...lines(options),
    `${drawFlagsHelp()}\n\nView:\n${viewFlagsHelp()}\n`,
    line('-label TEXT', 'the same as -legend'),
  ].join('');
}

/** Reads a command line in Rheolef's style: single dashes, options in any order round one input. */
export async function parseCommandLine<T extends CommonOptions>(
  args: readonly string[],
  syntax: CommandSyntax<T>,
  view: ViewOptions,
): Promise<T> {
  // What a command adds to the common options is all optional.
  const common: CommonOptions = { input: '', searchPath: [], digits: 15, settings: DEFAULT_DRAW, view };
  const options = common as T;
  const free: { word: string; after: string | undefined }[] = [];
  for (let at = 0; at < args.length; ) {
    const arg = args[at];
    const words = new Words(args, at + 1);
    const option = [...syntax.options, ...COMMON].find((candidate) => spellings(candidate).includes(arg));
    const viewFlag = option ? undefined : readViewFlag(args, at, options.view);
    const drawFlag = option ? undefined : readDrawFlag(args, at, options.settings);
    if (['-deformation', '-velocity', '-norm'].includes(arg)) options.choseVectors = true;
    if (option) option.read(options, words);
    else if (viewFlag) options.view = viewFlag.view;
    else if (drawFlag) options.settings = drawFlag.settings;
    else if (arg === '-proj') {
      const approximation = APPROXIMATION.test(args[at + 1] ?? '') ? words.text('an approximation') : undefined;
      if (!options.projection?.lumped) options.projection = { approximation };
    } else if (arg.startsWith('-I')) options.searchPath.push(arg.slice(2));
    else if (arg === '-' || !arg.startsWith('-')) free.push({ word: arg, after: args[at - 1] });
    else {
      const known =
        helpText(syntax)
          .replace(/-\[no\](\S+)/g, '-$1 -no$1')
          .match(/(?<= )-[a-zA-Z][\w-]*/g) ?? [];
      const { didYouMean } = await import('../core/base/nearest.js');
      const advice = didYouMean(arg, known) || `; see residua ${syntax.command} --help`;
      throw new InputError(`unknown option ${arg}${advice}`);
    }
    at = viewFlag?.next ?? drawFlag?.next ?? words.next;
  }
  // Release 6 has a bare -label and release 7 gives it a text: the word after it is that, unless it is the only input.
  const label = free.findIndex(({ word, after }) => after === '-label' && word !== '-');
  if (label >= 0 && free.length > 1) options.view = { ...options.view, label: free.splice(label, 1)[0].word };
  if (free.length === 0) {
    throw new InputError(`expected a file name, or - for standard input; see residua ${syntax.command} --help`);
  }
  if (free.length > 1) {
    const misplaced = free.find(({ after }) => after === '-proj');
    if (misplaced) throw new InputError(`-proj: expected P0, P1, P2, ... or P1d, P2d, ..., found "${misplaced.word}"`);
    throw new InputError(`expected one input, found ${free.map(({ word }) => `"${word}"`).join(' and ')}`);
  }
  options.input = free[0].word;
  return options;
}
