import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type Place, type Warn, withPlace } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { shapeOn } from '../fem/cellwise.js';
import { toFormula } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { Space } from '../fem/space.js';
import { type Parameter, withoutComment } from '../formats/dat.js';
import { readParameters } from '../formats/dat-file.js';
import { splitKey } from '../formats/dat-key.js';
import { readMesh } from '../formats/index.js';
import { quote } from '../formats/text.js';
import { formula } from '../formula/parse.js';
import { Forest } from '../mesh/forest/forest.js';
import type { Mesh } from '../mesh/mesh.js';
import { timeControlOf } from '../study/time/control.js';
import type { PhaseSeconds } from '../study/types.js';
import { Boundaries } from './boundaries.js';
import { conditionTable } from './condition-table.js';
import type { Context } from './context.js';
import { Details } from './details.js';
import { bind, Equation } from './equation.js';
import { checkGoal, hasGoal } from './goal.js';
import { heatRun } from './heat.js';
import { checkPieces, joinedAsAsked } from './joints.js';
import { findKey, isDefinable } from './key-names.js';
import { refuseLargeMatrix } from './matrix-size.js';
import { normOf } from './options.js';
import { isOnMesh, readNames, resolveList, writeNames } from './part-names.js';
import { Settings } from './settings.js';
import { projectionsOf } from './shape.js';
import { stationaryRun } from './stationary.js';
import { Stopwatch } from './stopwatch.js';
import type { ConditionTable, Graphics, Problem } from './types.js';

export interface LoadOptions {
  /** Stands in for the file's content; the file need not exist. */
  readonly text?: string;
  /** Lines of the form `key: value`, which count as the file's last. */
  readonly overrides?: readonly string[];
  /** Takes warnings, which by default go to standard error. */
  readonly warn?: Warn;
  /** Takes the messages that the `info` keys ask for. */
  readonly inform?: (message: string) => void;
  /** Is told what a run turns to next; undefined for work that belongs to no phase. */
  readonly onPhase?: (phase: keyof PhaseSeconds | undefined) => void;
}

/** Beside the parameter file, in the folder above it, then in the working folder. */
export function findMacroFile(name: string, parameterFile: string, place: Place = {}): string {
  const unquoted = name.replace(/^(["'])(.*)\1$/, '$2');
  // ALBERTA ends a name at its first blank.
  const spellings = [unquoted, unquoted.replaceAll('\\', '/'), unquoted.split(/\s/)[0]].flatMap((file) => [
    file,
    `${file}.gz`,
  ]);
  const folders = [...new Set([dirname(parameterFile), join(dirname(parameterFile), '..'), '.'])];
  const found = spellings
    .flatMap((file) => (isAbsolute(file) ? [file] : folders.map((folder) => join(folder, file))))
    .find(existsSync);
  if (found !== undefined) return found;
  const where = isAbsolute(unquoted)
    ? ''
    : ` in ${[...new Set(folders.map((folder) => resolve(folder)))].join(' or ')}`;
  throw new InputError(`there is no macro file "${unquoted}"${where}`, place);
}

function readOverride(line: string): Parameter {
  const colon = line.indexOf(':');
  if (colon <= 0) throw new InputError(`found ${quote(line)} after --set; expected 'key: value'`);
  const key = line.slice(0, colon).trim();
  return {
    key,
    value: withoutComment(line.slice(colon + 1)).trim(),
    place: { file: `--set '${key}'` },
  };
}

function degreeOf(settings: Settings): number {
  const least = settings.kind === 'stokes' ? 2 : 1;
  const degree = settings.optionalNumber('polynomial degree') ?? least;
  if (degree >= least) return degree;
  throw new InputError(
    "Taylor-Hood elements need a polynomial degree of 2 or more; it is the velocity's",
    settings.place('polynomial degree'),
  );
}

/** The number of cells of the first mesh, and roughly its scalar DOFs. */
function firstSize(
  settings: Settings,
  { cellCount, dimension: d }: Mesh,
  degree: number,
): { cells: number; dofs: number } {
  const cells = cellCount * 2 ** (d * settings.number('global refinements'));
  return { cells, dofs: (cells * degree ** d) / [1, 1, 2, 6][d] };
}

function checkMesh(settings: Settings, mesh: Mesh, file: string, degree: number): void {
  const d = mesh.dimension;
  const stated = settings.optionalNumber('mesh dimension') ?? d;
  if (stated !== d) {
    throw new InputError(
      `the mesh dimension is ${stated}, but ${basename(file)} has dimension ${d}`,
      settings.place('mesh dimension'),
    );
  }
  if (!mesh.simplicial || d === 0) {
    const kinds = [...new Set(mesh.blocks.map(({ kind }) => kind))].join(' and ');
    throw new InputError(
      `${basename(file)} has cells of kind ${kinds}; bisection needs edges, triangles or tetrahedra`,
      settings.place('macro file name'),
    );
  }
  const isFlow = settings.kind === 'stokes';
  if ((isFlow || settings.kind === 'elasticity') && (d < mesh.worldDimension || (isFlow && d === 1))) {
    throw new InputError(`${settings.kind} problems need a plane or solid mesh`, settings.place('problem'));
  }
  if (
    settings.kind === 'elasticity' &&
    d === 1 &&
    settings.pieces('poisson ratio').some(({ text }) => Number(text) !== 0)
  ) {
    const message = `on a line, elasticity is that of a layer which cannot narrow, and stiffer than Young's modulus; for a bar, set "poisson ratio: 0"`;
    settings.warn(withPlace(message, settings.place('problem') ?? {}));
  }
  const refinements = settings.number('global refinements');
  const { cells, dofs } = firstSize(settings, mesh, degree);
  if (cells > LIMITS.cells || dofs > LIMITS.dofs) {
    const about = (count: number): string => (Number.isFinite(count) ? count.toExponential(1) : 'more than 1e308');
    const size = `${about(cells)} elements and about ${about(dofs)} DOFs`;
    const reason = `${refinements} global refinements would make ${size}; the limits are ${LIMITS.cells} elements and ${LIMITS.dofs} DOFs`;
    throw new InputError(reason, settings.place('global refinements'));
  }
  refuseLargeMatrix(settings, cells, d, degree);
}

/** Expands every formula once, so that a wrong shape is reported before anything is solved. */
function checkFormulas(settings: Settings, equation: Equation, mesh: Mesh): void {
  const u = toFormula(new Field(new Space(mesh, 'P1', equation.shape[0] ?? 'scalar')));
  const { exact, exactPressure, initial } = equation;
  for (const term of [
    exact,
    exactPressure,
    initial,
    equation.flux(u),
    formula`${equation.transport(u)} - ${equation.load}`,
  ]) {
    if (term !== undefined) shapeOn(mesh, bind(term, u));
  }
  const conditions = equation.conditions(mesh);
  for (const { domain, value, robin } of conditions) {
    for (const term of robin ? [value, robin] : [value]) shapeOn(domain, bind(term, u), true);
  }
  if (equation.floating && conditions.length > 0 && mesh.dimension > 1 && /stokes|elasticity/.test(settings.kind)) {
    const reason =
      'nothing keeps the body from moving rigidly: give a Dirichlet boundary, a robin factor or a reaction';
    throw new InputError(reason, settings.place('dirichlet boundary') ?? settings.place('problem'));
  }
  if (settings.kind === 'heat') timeControlOf(settings);
  if (settings.kind === 'heat' && settings.choice('estimator') !== 'residual') {
    settings.warn('there is no upper bound on the error of a heat problem; the residual estimator is used');
  }
}

function graphicsOf(settings: Settings): Graphics {
  const sizes = settings.numbers('graphic windows');
  const [least = 0, most = 0] = settings.numbers('gltools range') ?? [];
  return {
    online: settings.flag('online graphics'),
    windows: sizes && (['solution', 'estimate', 'mesh', 'error'] as const).filter((_, i) => sizes[i] > 0),
    range: least < most ? [least, most] : undefined,
  };
}

/** The conditions of a file that has a fault, as far as they are on the mesh. */
export function conditionsAlone(parameters: readonly Parameter[], mesh: Mesh): ConditionTable | undefined {
  const onMesh = parameters.flatMap((parameter) => {
    const [key, { part, defines }] = [findKey(parameter.key), splitKey(parameter.key)];
    if (defines !== undefined) return isDefinable(defines) ? [parameter] : [];
    if (part !== undefined) return key?.part && isOnMesh(mesh, part, key.part) ? [parameter] : [];
    if (key?.name !== 'dirichlet boundary' || parameter.value === '') return [parameter];
    const found = resolveList(mesh, readNames(parameter.value)).filter((word) => word.part !== undefined);
    return [{ ...parameter, value: writeNames(found.map(({ name }) => name)) }];
  });
  try {
    const settings = new Settings(onMesh, () => {}, true);
    const joined = joinedAsAsked(settings, mesh);
    return conditionTable(settings, new Boundaries(settings, joined), joined);
  } catch {
    return undefined;
  }
}

/** Reads and checks a parameter file and its mesh. */
export async function loadProblem(path: string, options: LoadOptions = {}): Promise<Problem> {
  const { text, overrides = [], inform = () => {}, warn: report = (message) => console.warn(message) } = options;
  const said = new Set<string>();
  const warn: Warn = (message) => {
    if (!said.has(message)) report(message);
    said.add(message);
  };
  const { parameters, files } = await readParameters(path, { warn, text });
  const settings = new Settings([...parameters, ...overrides.map(readOverride)], warn);
  const name = settings.choice('macro file name');
  if (name === undefined)
    throw new InputError('there is no "macro file name", which says what mesh to solve on', { file: path });
  const macroFile = findMacroFile(name, path, settings.place('macro file name'));
  const read = await readMesh(macroFile, { warn });
  const degree = degreeOf(settings);
  checkMesh(settings, read, macroFile, degree);
  const macroMesh = joinedAsAsked(settings, read);
  const pieces = checkPieces(settings, macroMesh);
  const project = projectionsOf(settings, macroMesh);
  const equation = new Equation(settings, macroMesh);
  checkFormulas(settings, equation, macroMesh);
  checkGoal(settings, equation, macroMesh, degree);
  return {
    kind: settings.kind,
    macroMesh,
    inputs: [...files, macroFile],
    conditions: equation.table,
    pieces,
    degree,
    norm: normOf(settings),
    tolerance: settings.number('adapt->tolerance'),
    graphics: graphicsOf(settings),
    output: {
      folder: settings.choice('data path') as string,
      fields: settings.flag('write finite element data'),
      history: settings.flag('write statistical data'),
    },
    start() {
      const watch = new Stopwatch(options.onPhase);
      const forest = watch.time('refine', () => new Forest(macroMesh, { warn, project }));
      watch.time('refine', () => forest.refineAll(macroMesh.dimension * settings.number('global refinements')));
      const order = settings.optionalNumber('quadrature degree') ?? 2 * degree + 2;
      const details = new Details(settings, equation, macroMesh, { order, degree, complete: hasGoal(settings) });
      const context: Context = {
        macro: macroMesh,
        details,
        settings,
        equation,
        forest,
        watch,
        degree,
        order,
        pieceCount: pieces.length,
        warn,
        inform,
      };
      return settings.kind === 'heat' ? heatRun(context) : stationaryRun(context);
    },
  };
}
