// The drawing flags: from a command line to view options, and back.
import { InputError } from '../base/errors.js';
import { ALLOWED, type Allowed, wholeFrom } from './allowed.js';
import { type Camera, COLOUR_MAPS, DEFAULT_VIEW, type Vec3, type ViewOptions } from './options.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** The words that follow a flag. */
export class Words {
  constructor(
    private readonly args: readonly string[],
    public next: number,
    private readonly flag = args[next - 1],
  ) {}

  get hasNumber(): boolean {
    return NUMBER.test(this.args[this.next] ?? '') && Number.isFinite(Number(this.args[this.next]));
  }

  private refuse(expected: string): never {
    const found = this.next < this.args.length ? `"${this.args[this.next]}"` : 'nothing';
    throw new InputError(`${this.flag}: expected ${expected}, found ${found}`);
  }

  text(expected: string): string {
    return this.next < this.args.length ? this.args[this.next++] : this.refuse(expected);
  }

  number(expected = 'a number', allowed = (_: number): boolean => true): number {
    if (!this.hasNumber || !allowed(Number(this.args[this.next]))) this.refuse(expected);
    return Number(this.args[this.next++]);
  }

  among(allowed: Allowed): number {
    return this.number(allowed.expected, allowed);
  }

  integer(low: number, high: number): number {
    return this.among(wholeFrom(low, high));
  }

  /** One to three numbers; those left out are `rest`. */
  vector(rest: number): Vec3 {
    return [
      this.number('one to three numbers'),
      this.hasNumber ? this.number() : rest,
      this.hasNumber ? this.number() : rest,
    ];
  }

  choice<T extends string>(choices: readonly T[]): T {
    if (!choices.includes(this.args[this.next] as T)) this.refuse(`one of ${choices.join(', ')}`);
    return this.args[this.next++] as T;
  }
}

/** The options with the camera's entries among them, so that each flag sets plain keys. */
type Flat = Omit<ViewOptions, 'camera'> & Camera;

interface Flag {
  readonly names: readonly string[];
  readonly operand?: string;
  readonly help: string;
  read(words: Words): Partial<Flat>;
  /** Its operands for a state, or undefined if this flag cannot say that state. */
  write(view: Flat): string[] | undefined;
}

function fixed(names: string, change: Partial<Flat>, help = ''): Flag {
  const holds = (view: Flat): boolean =>
    Object.entries(change).every(([key, value]) => view[key as keyof Flat] === value);
  return { names: names.split(' '), help, read: () => change, write: (view) => (holds(view) ? [] : undefined) };
}

function toggle(name: string, key: keyof Flat, help: string): Flag[] {
  return [fixed(`-${name}`, { [key]: true }, help), fixed(`-no${name}`, { [key]: false })];
}

function valued<K extends keyof Flat>(usage: string, key: K, read: (words: Words) => Flat[K], help: string): Flag {
  const words = usage.split(' ');
  return {
    names: words.filter((word) => word.startsWith('-')),
    operand: words.filter((word) => !word.startsWith('-')).join(' '),
    help,
    read: (operands) => ({ [key]: read(operands) }),
    write: (view) => (view[key] === null ? undefined : [view[key]].flat().map(String)),
  };
}

const FLAGS: readonly Flag[] = [
  fixed('-color', { colourMap: 'viridis', blackAndWhite: false }, 'colours (the default)'),
  fixed('-gray', { colourMap: 'gray', blackAndWhite: false }, 'shades of gray'),
  valued('-colormap NAME', 'colourMap', (words) => words.choice(COLOUR_MAPS), COLOUR_MAPS.join(', ')),
  fixed('-bw -black-and-white', { blackAndWhite: true }, 'black isolines on white'),
  ...toggle('fill', 'fill', 'colour between the isolines (the default), or draw the lines alone'),
  ...toggle('smooth', 'smooth', 'continuous colours'),
  ...toggle('isolines', 'isolines', 'isolines over the colours'),
  valued('-n-iso N', 'intervals', (words) => words.among(ALLOWED.intervals), 'intervals between isolines (15)'),
  valued(
    '-n-iso-negative N',
    'negativeIntervals',
    (words) => words.among(ALLOWED.negativeIntervals),
    'how many lie below zero',
  ),
  valued('-umin X', 'min', (words) => words.number(), 'lower end of the scale'),
  valued('-umax X', 'max', (words) => words.number(), 'upper end of the scale'),
  ...toggle('visible-range', 'visibleRange', 'fit the scale to the zoomed window'),
  ...toggle('log', 'logScale', 'logarithmic scale'),
  valued('-scale X', 'scale', (words) => words.number(), 'multiply the drawn values'),
  valued('-stretch X', 'stretch', (words) => words.among(ALLOWED.stretch), 'multiply heights and arrows, not values'),
  valued('-exaggerate X', 'exaggeration', (words) => words.number(), 'draw a displacement X times its size'),
  valued('-longest X', 'longest', (words) => words.among(ALLOWED.longest), 'size a deformation for vectors up to X'),
  ...toggle('true-scale', 'trueScale', "heights and displacements in the mesh's units"),
  ...toggle('elevation', 'elevation', 'values on a 2D mesh as heights'),
  valued('-topography FILE', 'topography', (words) => words.text('a file name'), 'a field to add to the heights'),
  valued('-comp I', 'component', (words) => words.text('a component such as 0 or 01'), 'one component: 0, 1, 01, ...'),
  valued('-domain NAME', 'domain', (words) => words.text('the name of a domain'), 'only this part of the mesh'),
  fixed('-deformation', { vectors: 'deformation' }, 'a vector field as a deformed mesh (the default)'),
  fixed('-velocity', { vectors: 'arrows' }, 'a vector field as arrows'),
  fixed('-norm', { vectors: 'norm' }, 'a vector field by its norm alone'),
  fixed('-cut', { cut: 'slice' }, 'the field on a plane'),
  fixed('-nocut', { cut: 'none' }),
  fixed('-clip', { cut: 'clip' }, 'the plane and what lies behind it'),
  fixed('-clip-cells', { cut: 'cells' }, 'the whole cells behind the plane'),
  valued('-origin X [Y [Z]]', 'origin', (words) => words.vector(0.5), 'a point of the plane (0.5 0.5 0.5)'),
  valued('-normal X [Y [Z]]', 'normal', (words) => words.vector(0), "the plane's normal (1 0 0)"),
  {
    names: ['-iso', '-isovalue'],
    operand: '[X]',
    help: 'the isosurface of a value (the middle of the range)',
    read: (words) => ({ iso: true, isoValue: words.hasNumber ? words.number() : null }),
    write: ({ iso, isoValue }) => (isoValue !== null ? [String(isoValue)] : iso ? [] : undefined),
  },
  fixed('-noiso -noisovalue', { iso: false }),
  ...toggle('volume', 'volume', 'a translucent volume'),
  ...toggle('stereo', 'stereo', 'a red-blue anaglyph'),
  ...toggle('edges', 'edges', 'the edges of the cells'),
  valued(
    '-subdivide N',
    'subdivide',
    (words) => words.among(ALLOWED.subdivide) || null,
    'pieces per edge (as many as needed)',
  ),
  fixed('-label -showlabel', { labels: true }, 'title, legend and axes (the default)'),
  fixed('-nolabel -noshowlabel', { labels: false }),
  valued('-title TEXT', 'title', (words) => words.text('a title'), 'text above the picture'),
  valued('-legend TEXT', 'label', (words) => words.text('a name for the values'), 'the name of the values'),
  valued('-theme light|dark', 'theme', (words) => words.choice(['light', 'dark']), 'the background'),
  valued('-zoom X', 'zoom', (words) => words.among(ALLOWED.zoom), 'magnification (1)'),
  valued('-center -centre X [Y [Z]]', 'centre', (words) => words.vector(0), 'the point in the middle of the picture'),
  valued('-azimuth DEGREES', 'azimuth', (words) => words.number(), 'turn round the z axis (35)'),
  valued('-tilt DEGREES', 'tilt', (words) => words.number(), 'height of the eye above the xy plane (25)'),
];

const flatten = ({ camera, ...rest }: ViewOptions): Flat => ({ ...rest, ...camera });

/** Applies the drawing flag at `args[at]`, if it is one; `next` is the first word that it did not take. */
export function readViewFlag(
  args: readonly string[],
  at: number,
  view: ViewOptions,
): { view: ViewOptions; next: number } | undefined {
  const flag = FLAGS.find(({ names }) => names.includes(args[at]));
  if (flag === undefined) return undefined;
  const words = new Words(args, at + 1);
  const { centre, zoom, azimuth, tilt, ...rest } = { ...flatten(view), ...flag.read(words) };
  return { view: { ...rest, camera: { centre, zoom, azimuth, tilt } }, next: words.next };
}

/** The flags that turn `base` into `view`. */
export function viewToFlags(view: ViewOptions, base: ViewOptions = DEFAULT_VIEW): string[] {
  const wanted = flatten(view);
  let state = flatten(base);
  const result: string[] = [];
  for (const flag of FLAGS) {
    const operands = flag.write(wanted);
    if (operands === undefined) continue;
    const changed = { ...state, ...flag.read(new Words(operands, 0, flag.names[0])) };
    if (JSON.stringify(changed) !== JSON.stringify(state)) result.push(flag.names[0], ...operands);
    state = changed;
  }
  return result;
}

/** One line per flag, for `--help`. */
export function viewFlagsHelp(): string {
  const all = FLAGS.flatMap(({ names }) => names);
  return FLAGS.filter(({ help }) => help !== '')
    .map(({ names: [name], operand, help }) => {
      const usage = all.includes(`-no${name.slice(1)}`) ? `-[no]${name.slice(1)}` : name;
      return `  ${`${usage} ${operand ?? ''}`.padEnd(24)} ${help}`;
    })
    .join('\n');
}
