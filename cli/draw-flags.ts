// The flags that say where a picture goes: to a file, another program or the workbench.
import { LIMITS } from '../core/base/limits.js';
import { Words } from '../core/view/flags.js';
import { IMAGE_FORMATS, type ImageFormat, type Size } from '../core/view/options.js';

export type DriverName = 'workbench' | 'gnuplot' | 'paraview' | 'mayavi';

/** Where a picture goes, as opposed to what it shows. */
export interface DrawSettings {
  readonly driver: DriverName;
  readonly imageFormat?: ImageFormat | 'avi';
  readonly size?: Size;
  readonly verbose: boolean;
  readonly clean: boolean;
  readonly execute: boolean;
}

export const DEFAULT_DRAW: DrawSettings = { driver: 'workbench', verbose: true, clean: true, execute: true };

const ALIASES = { jpeg: 'jpg', tiff: 'tif' } as const;
const SMALLEST_SIDE = 16;

function change(flag: string, words: Words): Partial<DrawSettings> | undefined {
  if (flag === '-gnuplot' || flag === '-paraview' || flag === '-mayavi') return { driver: flag.slice(1) as DriverName };
  if (flag === '-image-format') {
    const format = words.choice([...IMAGE_FORMATS, 'avi', 'jpeg', 'tiff']);
    return { imageFormat: format === 'jpeg' || format === 'tiff' ? ALIASES[format] : format };
  }
  if (flag === '-resolution') {
    const side = (): number => words.integer(SMALLEST_SIDE, LIMITS.imageSide);
    return { size: { width: side(), height: side() } };
  }
  const toggle = /^-(no)?(verbose|clean|execute)$/.exec(flag);
  return toggle === null ? undefined : { [toggle[2]]: toggle[1] === undefined };
}

/** Applies the flag at `args[at]`, if it is one of these; `next` is the first word that it did not take. */
export function readDrawFlag(
  args: readonly string[],
  at: number,
  settings: DrawSettings,
): { settings: DrawSettings; next: number } | undefined {
  const words = new Words(args, at + 1);
  const changed = change(args[at], words);
  return changed && { settings: { ...settings, ...changed }, next: words.next };
}

/** One line per flag, for `--help`. */
export function drawFlagsHelp(): string {
  return [
    ['-image-format FORMAT', `write a picture: ${IMAGE_FORMATS.join(', ')}; avi for a branch`],
    ['-resolution W H', 'its size in pixels (1024 768)'],
    ['-gnuplot', 'draw with gnuplot'],
    ['-paraview', 'draw with ParaView'],
    ['-mayavi', 'draw with Mayavi'],
    ['-[no]verbose', 'name the files written and the programs run (the default)'],
    ['-[no]clean', "remove that program's data and script afterwards (the default)"],
    ['-[no]execute', 'run that program (the default)'],
  ]
    .map(([usage, help]) => `  ${usage.padEnd(24)} ${help}`)
    .join('\n');
}
