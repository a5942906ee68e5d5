/** A parameter file becomes a Model and a Study. All that can be found wrong without solving is found here. */
import { InputError, type Warn } from '../base/errors.js';
import { type Parameter, withoutComment } from '../formats/dat.js';
import { readParameters } from '../formats/dat-file.js';
import { readMesh } from '../formats/index.js';
import { quote } from '../formats/text.js';
import { checkGoal, checkShapes, checkSupports } from '../model/check.js';
import type { Model } from '../model/model.js';
import { structureOf } from '../model/structure.js';
import type { Audience } from '../study/monitor.js';
import { StationaryStudy } from '../study/stationary.js';
import { TransientStudy } from '../study/transient.js';
import type { PhaseSeconds } from '../study/types.js';
import { bodyOf, checkMesh, degreeOf, findMacroFile } from './body.js';
import { resolveBoundaries, rulesInForce } from './boundaries.js';
import { checkFormulaLines } from './coefficients.js';
import { conditionTable } from './condition-table.js';
import { checkExactSolution } from './exact-solution.js';
import { checkPieces, joinedAsAsked } from './joints.js';
import { ADAPT } from './keys/adaptation.js';
import { BODY, CLASS } from './keys/body.js';
import { CONDITIONS } from './keys/conditions.js';
import { OUTPUT } from './keys/output.js';
import { modelOf } from './model-of.js';
import { ProblemFile } from './problem-file.js';
import { stationarySettings } from './study-settings.js';
import { transientSettings } from './time-settings.js';
import type { Problem } from './types.js';
import { warnOfUnusedLines } from './unused.js';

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

/** Says each message once. */
function sayingOnce(report: Warn): Warn {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) report(message);
    said.add(message);
  };
}

function displayOf(file: ProblemFile): Pick<Problem, 'graphics' | 'output'> {
  const { online, windows: sizes, range: [least = 0, most = 0] = [], folder, fields, history } = file.read(OUTPUT);
  const windows = sizes && (['solution', 'estimate', 'mesh', 'error'] as const).filter((_, i) => sizes[i] > 0);
  return {
    graphics: { online, windows, range: least < most ? [least, most] : undefined },
    output: { folder, fields, history },
  };
}

function studyOf(file: ProblemFile, model: Model, audience: Audience): Pick<Problem, 'norm' | 'start'> {
  const [{ degree }] = model.unknowns;
  if (file.physics.inTime) {
    const settings = transientSettings(file, degree);
    return { norm: settings.constants.norm, start: () => new TransientStudy(model, settings, audience) };
  }
  const settings = stationarySettings(file, degree);
  return { norm: settings.constants.norm, start: () => new StationaryStudy(model, settings, audience) };
}

/** Reads and checks a parameter file and its mesh. */
export async function loadProblem(path: string, options: LoadOptions = {}): Promise<Problem> {
  const { text, overrides = [], inform, onPhase } = options;
  const warn = sayingOnce(options.warn ?? ((message) => console.warn(message)));
  const { parameters, files } = await readParameters(path, { warn, text });
  const file = new ProblemFile([...parameters, ...overrides.map(readOverride)], warn);

  const name = file.value(BODY.macroFile);
  if (name === undefined)
    throw new InputError(`there is no "${BODY.macroFile.name}", which says what mesh to solve on`, { file: path });
  const macroFile = findMacroFile(name, path, file.placeOf(BODY.macroFile));
  const read = await readMesh(macroFile, { warn });
  const degree = degreeOf(file);
  checkMesh(file, read, macroFile, degree);
  const mesh = joinedAsAsked(file, read);
  const pieces = checkPieces(file, mesh);

  const body = bodyOf(file, mesh, pieces.length);
  const boundaries = resolveBoundaries(file, mesh);
  checkFormulaLines(file);
  const model = modelOf(file, body, rulesInForce(boundaries), degree);
  checkShapes(model);
  const structure = structureOf(model);
  checkExactSolution(file, model);
  warnOfUnusedLines(file, boundaries, mesh, structure.linear);
  const supports = [CONDITIONS.list, CONDITIONS.dirichlet, CLASS].map((key) => file.placeOf(key));
  if (!file.physics.inTime) checkSupports(model, structure, supports.find(Boolean));
  checkGoal(model);

  return {
    kind: file.physics.name,
    macroMesh: mesh,
    inputs: [...files, macroFile],
    conditions: conditionTable(file, boundaries, mesh),
    pieces,
    degree,
    tolerance: file.value(ADAPT.tolerance),
    ...displayOf(file),
    ...studyOf(file, model, { warn, inform, onPhase }),
  };
}
