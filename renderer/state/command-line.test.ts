// From a tab to its command, through the reader of command lines, and into a fresh tab.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { parseCommandLine } from '../../cli/field-options.js';
import { readLaunch } from '../../cli/launch.js';
import { parseParameters, setParameter } from '../../core/formats/dat.js';
import type { Launch } from '../../core/protocol/launch.js';
import { COLOUR_MAPS, DEFAULT_VIEW, type ViewOptions } from '../../core/view/options.js';
import { arrange } from './arranging.js';
import { commandLine, commandWords } from './command-line.js';
import { newProblem, replaceText } from './editing.js';
import { solve } from './running.js';
import {
  changeProblem,
  changeTab,
  getState,
  type LatestRun,
  type Results,
  setState,
  type Tab,
  tabById,
} from './store.js';
import { focusOf, frameOf, quantitiesOf, resultsOf, seriesOf, shownOf } from './subjects.js';
import { FIRST_VIEW, NO_PICTURES } from './view.js';
import { changeView, chosenOptions } from './view-options.js';

vi.mock('../host/client.js', () => ({
  host: { isTemporary: (path: string) => path.startsWith('/sent/') },
  latestOnly: () => () => {},
}));
vi.mock('./feedback.js', () => ({}));
vi.mock('./running.js', () => ({ solve: vi.fn() }));
vi.mock('../stage/pane-size.js', () => ({ paneSize() {}, printSize: () => ({ width: 800, height: 600 }) }));

const FILES = {
  'plate.dat': { kind: 'elliptic', dimension: 2, fields: ['u', 'estimate', 'error'] },
  'flow.dat': { kind: 'stokes', dimension: 3, fields: ['u', 'p', 'estimate'] },
  "it's hot.dat": { kind: 'heat', dimension: 2, fields: ['u', 'estimate'] },
  'bare.msh': { kind: 'elasticity', dimension: 3, fields: ['u', 'estimate'] },
  'one.field': { kind: 'field', dimension: 2, fields: ['one'] },
  'two.field': { kind: 'field', dimension: 3, fields: ['a,b', 'c d'] },
  'run.branch': { kind: 'branch', dimension: 2, fields: ['u', 'p'] },
} as const;
type Name = keyof typeof FILES;

const SAVED = '% Kept\nmacro file name: a.amc\nlet k: 1\nSource: k  % why\ndiffusion[a]: 2\ndiffusion[b]: 3\n';
const STEPS = 6;
const folder = mkdtempSync(join(tmpdir(), 'residua-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
for (const name of Object.keys(FILES)) writeFileSync(join(folder, name), '');

function contentsOf(name: Name) {
  const { dimension, fields } = FILES[name];
  return { dimension, min: [0, 0, 0], max: [2, 1, 1], fields: fields.map((field) => ({ name: field })) };
}

const tab = () => tabById(1) as Tab;

/** Makes the file the only tab, as opening it does. */
function open(name: Name, text = SAVED): void {
  const [{ kind }, path, contents] = [FILES[name], join(folder, name), contentsOf(name)];
  const series = kind === 'branch' ? { key: 't', values: [0, 0.5, 1, 2] } : undefined;
  const mesh = { source: { kind: 'mesh', path }, contents: { ...contents, fields: [] } };
  const content =
    kind === 'field' || kind === 'branch'
      ? { result: { source: { kind, path }, contents, series }, frame: 0 }
      : { problem: { ...newProblem(text, name.endsWith('.dat') ? 'file' : 'mesh'), mesh } };
  setState({ tabs: [{ id: 1, path, ...FIRST_VIEW, ...NO_PICTURES, ...content } as Tab], current: 1, probing: false });
}

/** Stands in for a solver that has made some steps. */
function run(name: Name, steps: number, state: LatestRun['state']): void {
  const { text, mesh } = tab().problem ?? {};
  const { kind } = FILES[name];
  const check = { mesh, problem: { kind, graphics: kind === 'heat' ? { range: [0, 5] } : {} } };
  const records = Array.from({ length: steps }, (_, i) => ({
    elements: 10,
    time: kind === 'heat' ? i / 8 : undefined,
  }));
  const results = { run: 'a', text, check, records, contents: contentsOf(name) } as unknown as Results;
  changeProblem(1, { results, latestRun: { run: 'a', state } as LatestRun });
}

/** `residua field` and `residua branch -view` hand their whole view to the window. */
async function launchOf(words: string[]): Promise<Launch> {
  const [command, ...rest] = words;
  if (command !== 'field' && command !== 'branch') return readLaunch(words);
  const syntax = { command, summary: '', options: [{ usage: '-view', help: '', read() {} }] };
  const { input, view } = await parseCommandLine(rest, syntax, { ...DEFAULT_VIEW, elevation: command === 'branch' });
  return { files: [input], view: { ...view, label: view.label ?? (command === 'branch' ? 'u' : null) } };
}

async function follow(name: Name, words: string[], saved = SAVED): Promise<void> {
  const launch = await launchOf(words);
  expect(launch.files).toEqual([join(folder, name)]);
  open(name, saved);
  vi.mocked(solve).mockImplementation(async (_, steps) =>
    run(name, Number(steps ?? STEPS), steps ? 'paused' : 'stopped'),
  );
  await arrange(1, launch);
}

const linesOf = (text = '') =>
  parseParameters(text, '', { warn() {} }).map(({ key, value }) => `${key.replace('S', 's')}: ${value}`);

/** All that decides what the stage shows. */
function onStage() {
  const [now, { probing }] = [tab(), getState()];
  const probed = focusOf(now) === 'mesh' ? quantitiesOf(now)[0] : focusOf(now);
  const pictures = [...shownOf(now).filter((name) => name !== 'convergence'), ...(probing ? [probed] : [])];
  return {
    lines: linesOf(resultsOf(now)?.text ?? now.problem?.text),
    frames: seriesOf(now)?.values,
    frame: frameOf(now),
    shown: shownOf(now),
    focus: focusOf(now),
    options: pictures.map((quantity) => chosenOptions(now, quantity)),
    fixedRange: seriesOf(now)?.evolving && now.fixedRange,
    drawer: probing ? { line: now.line } : now.table && resultsOf(now) !== undefined,
  };
}

const real = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.double({ noNaN: true, min: -1e21, max: 1e21 }).map((x) => x + 0),
);
const point = fc.tuple(real, real, real);
const words = fc.constantFrom('T', '-log', '--for=u', "it's $HOME", '2', 'a b');
const nullable = <T>(values: fc.Arbitrary<T>) => fc.option(values, { freq: 2 });
const toggles = Object.entries(DEFAULT_VIEW).filter(([, value]) => typeof value === 'boolean');
const choices: Record<string, fc.Arbitrary<unknown>> = {
  ...Object.fromEntries(toggles.map(([key]) => [key, fc.boolean()])),
  colourMap: fc.constantFrom(...COLOUR_MAPS),
  min: nullable(real),
  max: nullable(real),
  scale: real,
  stretch: fc.constantFrom(0.5, 1, 30),
  exaggeration: nullable(fc.constantFrom(1, 2500)),
  intervals: fc.integer({ min: 1, max: 1000 }),
  component: nullable(fc.constantFrom('0', '1')),
  domain: nullable(words),
  vectors: fc.constantFrom('deformation', 'arrows', 'norm'),
  cut: fc.constantFrom('none', 'slice', 'clip', 'cells'),
  origin: point,
  normal: point,
  isoValue: nullable(real),
  edges: fc.boolean(),
  subdivide: nullable(fc.integer({ min: 1, max: 100 })),
  topography: nullable(fc.constant(join(folder, 'one.field'))),
  title: nullable(words),
  label: nullable(words),
  camera: fc.record({ centre: nullable(point), zoom: fc.constantFrom(0.5, 1, 1e9), azimuth: real, tilt: real }),
};
const change = fc.oneof(...Object.entries(choices).map(([key, values]) => values.map((value) => ({ [key]: value }))));
const edit = fc.tuple(
  fc.constantFrom('let k', 'let K', 'source', 'reaction', 'diffusion[a]', 'diffusion[A]', 'diffusion[b]'),
  fc.constantFrom(undefined, '4', '-x', "[1, 2]'", 'if(x < 1, 2, 3)'),
);
const tabs = fc.record({
  name: fc.constantFrom(...(Object.keys(FILES) as Name[])),
  edits: fc.array(edit, { maxLength: 4 }),
  later: fc.array(edit, { maxLength: 1 }),
  state: fc.constantFrom(undefined, ...(['running', 'paused', 'stopped', 'cancelled', 'failed'] as const)),
  steps: fc.integer({ min: 1, max: STEPS }),
  shown: nullable(fc.array(fc.nat(5), { minLength: 1, maxLength: 4 })),
  focus: fc.nat(5),
  frame: nullable(fc.nat(STEPS)),
  changes: fc.array(fc.tuple(fc.nat(5), change), { maxLength: 25, size: 'max' }),
  stage: fc.record({
    fixedRange: fc.boolean(),
    table: fc.boolean(),
    line: nullable(fc.record({ from: point, to: point })),
  }),
  probing: fc.constantFrom(false, false, true),
});

function type(edits: readonly (readonly [string, string | undefined])[]): void {
  for (const [key, value] of edits) replaceText(1, setParameter(tab().problem?.text ?? '', key, value));
}

it('opens the same pictures from the command of any tab', async () => {
  const property = fc.asyncProperty(tabs, async ({ name, state, shown, changes, ...wanted }) => {
    open(name);
    type(wanted.edits);
    if (state && tab().problem) run(name, state === 'stopped' ? STEPS : wanted.steps, state);
    type(wanted.later);
    const quantity = (i: number) => quantitiesOf(tab())[i % quantitiesOf(tab()).length];
    const frame = wanted.frame ?? tab().frame;
    changeTab(1, { ...wanted.stage, frame, shown: shown?.map(quantity) ?? null, focus: quantity(wanted.focus) });
    for (const [i, changed] of changes) changeView(1, quantity(i), changed as Partial<ViewOptions>);
    setState({ probing: wanted.probing });
    const before = onStage();
    await follow(name, commandWords(tab()));
    expect(onStage()).toEqual(before);
  });
  await fc.assert(property, { seed: 13, numRuns: 600 });
});

it('does not mix the command with the view that an open file was left in', async () => {
  open('run.branch');
  changeTab(1, { shown: ['p'] });
  const [before, launch] = [onStage(), readLaunch(commandWords(tab()))];
  changeTab(1, { frame: 2, fixedRange: false });
  changeView(1, 'p', { logScale: true });
  await arrange(1, launch);
  expect(onStage()).toEqual(before);
});

it.skipIf(process.platform === 'win32')('quotes its words for the shell', () => {
  open("it's hot.dat");
  replaceText(1, `#include "a b"\n${SAVED}`);
  changeView(1, 'mesh', { title: '`a` "b" $c \\ *' });
  const printed = execFileSync('sh', ['-c', `residua() { printf '%s\\0' "$@"; }; ${commandLine(tab())}`]);
  expect(printed.toString().split('\0').slice(0, -1)).toEqual(commandWords(tab()));
});

describe('unsaved edits', () => {
  const editsOf = (text: string, saved = SAVED) => {
    open('plate.dat', saved);
    replaceText(1, text);
    return commandWords(tab()).slice(1, -2);
  };

  it('go by --set, with a removed key left empty', () => {
    const text = `${SAVED.replace('Source: k', 'source: 2').replace('diffusion[a]: 2\n', '')}reaction: 1 % new\n`;
    expect(editsOf(text)).toEqual(['--set', 'diffusion[a]:', '--set', 'source: 2', '--set', 'reaction: 1']);
  });

  it('name a mesh that a browser has sent without its folder', () => {
    expect(editsOf(SAVED.replace('a.amc', '/sent/1/b.msh'))).toEqual(['--set', 'macro file name: b.msh']);
  });

  it.each([
    ['lines that have changed places', SAVED, SAVED.replace(/(diffusion.*\n)(diffusion.*\n)/, '$2$1')],
    ['a new #include', SAVED, `#include "more.dat"\n${SAVED}`],
    ['an included key that is cancelled', '#include "more.dat"\n', '#include "more.dat"\nsource:\n'],
  ])('go as the whole text for %s', async (_, saved, text) => {
    expect(editsOf(text, saved)).toEqual(['--text', text]);
    await follow('plate.dat', commandWords(tab()), saved);
    expect(tab().problem?.text).toBe(text);
  });

  it('keep names apart that differ in case', async () => {
    const text = `${SAVED}let K: 7\ndiffusion[A]: 8\n`;
    editsOf(text);
    await follow('plate.dat', commandWords(tab()));
    expect(linesOf(tab().problem?.text)).toEqual(linesOf(text));
  });
});
