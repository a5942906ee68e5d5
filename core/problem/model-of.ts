/**
 * From a file to its Model. The physics module gives the terms of the equations. This adds what all classes have alike:
 * sources, conditions, initial values and a goal, each as the file gives it, or else derived from the exact solution.
 */
import { InputError } from '../base/errors.js';
import { shapeOn } from '../fem/cellwise.js';
import { asShape, inside } from '../fem/macros.js';
import { constantEntries } from '../formula/evaluate.js';
import { formula } from '../formula/parse.js';
import { generate, shapeText } from '../formula/tensor.js';
import { type Formula, faultIn, isZero, list, substitute, usesName } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import { shaped, zeroOf } from '../model/coefficient.js';
import { type ExactSolution, missingSource, naturalValue } from '../model/manufactured.js';
import type { Body, Condition, Fixed, Goal, Model, Natural, Unknown } from '../model/model.js';
import type { CoefficientKey } from '../physics/key.js';
import { coefficientKeysOf } from '../physics/physics.js';
import { type BoundaryRule, isImposed, type NaturalLines } from './boundaries.js';
import { coefficientOf, settingsOf, valuesOf } from './coefficients.js';
import { dataKeysOf, derivedFrom } from './given-data.js';
import { ESTIMATOR } from './keys/adaptation.js';
import { CLASS } from './keys/body.js';
import { CONDITIONS } from './keys/conditions.js';
import type { FormulaLine, ProblemFile } from './problem-file.js';

/** The first unknown has as many components as the first datum that tells. */
function shapeOfData(file: ProblemFile, mesh: Mesh): readonly number[] {
  const anyNormal = list(generate(mesh.worldDimension, () => formula`x`));
  for (const { formula: term } of dataKeysOf(file.physics).flatMap((key) => file.lines(key))) {
    if (usesName(term, 'u') || isZero(term)) continue;
    const shape = shapeOn(mesh, substitute(term, { normal: anyNormal }));
    if (shape.length > 1) throw faultIn(term, `found ${shapeText(shape)} where a scalar or a vector was expected`);
    return shape;
  }
  return [];
}

/** An exact solution that is given for some regions must be given for all. */
function exactOf(
  file: ProblemFile,
  key: CoefficientKey | undefined,
  mesh: Mesh,
  shape: readonly number[],
): Formula | undefined {
  if (key === undefined || !file.has(key)) return undefined;
  const exact = coefficientOf(file, key, mesh);
  const [first] = exact.values;
  const covered = new Set(
    exact.values.flatMap(({ part }) => (part === undefined ? [] : [...mesh.parts[part].members])),
  );
  if (first.part !== undefined && covered.size < mesh.cellCount)
    throw new InputError(`"${key.name}" is given for some regions only; give it for the others too`, first.place);
  return shaped(exact, shape);
}

/** Rules that have the same lines get the same object, so that a Study compiles it once. */
function conditionsOf(
  file: ProblemFile,
  rules: readonly BoundaryRule[],
  unknown: Pick<Unknown, 'name' | 'shape' | 'equation'>,
  exact: ExactSolution | undefined,
): Condition[] {
  const { name, shape, equation } = unknown;
  const fixeds = new Map<FormulaLine | undefined, Fixed>();
  const naturals: (NaturalLines & { readonly made: Natural })[] = [];
  const fixedBy = (line: FormulaLine | undefined): Fixed => {
    const value = line
      ? asShape(line.formula, 'the dirichlet value', shape)
      : exact
        ? inside(exact[name])
        : zeroOf(shape);
    if (!fixeds.has(line)) fixeds.set(line, { value, components: line?.components });
    return fixeds.get(line) as Fixed;
  };
  const naturalBy = (lines: NaturalLines): Natural => {
    const known = naturals.find(({ value, robin }) => value === lines.value && robin === lines.robin);
    if (known) return known.made;
    const robin =
      lines.robin && isImposed(file, lines.robin) ? asShape(lines.robin.formula, 'the robin factor', []) : undefined;
    const derived = exact && equation.flux ? naturalValue(unknown, equation.flux, robin, exact) : zeroOf(shape);
    const made = { robin, value: lines.value ? asShape(lines.value.formula, 'the neumann value', shape) : derived };
    naturals.push({ ...lines, made });
    return made;
  };
  return rules.map(({ part, fixed, natural }) => ({
    part,
    fixed: fixed && fixedBy(fixed.value),
    natural: natural && naturalBy(natural),
  }));
}

function goalOf(file: ProblemFile, mesh: Mesh): Goal | undefined {
  const place = file.placeOf(ESTIMATOR.goal) ?? file.placeOf(ESTIMATOR.point);
  const [point] = file.lines(ESTIMATOR.point);
  if (point === undefined) return place && { terms: valuesOf(file, ESTIMATOR.goal, mesh), place };
  const [term = { formula: formula`u`, place: point.place }] = file.lines(ESTIMATOR.goal);
  const onPart = file.lines(ESTIMATOR.goal).find(({ part }) => part !== undefined);
  if (onPart) throw new InputError('with a "goal point" the goal is a value there, and has no part', onPart.place);
  try {
    return {
      terms: [{ formula: term.formula, place: term.place }],
      point: { at: constantEntries(point.formula), place: point.place },
      place,
    };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, point.place) : error;
  }
}

/** `rules` are those in force, and `degree` is the first unknown's. */
export function modelOf(file: ProblemFile, body: Body, rules: readonly BoundaryRule[], degree: number): Model {
  const { physics } = file;
  const { mesh } = body;
  const n = mesh.worldDimension;
  const { dirichlet, neumann, robin } = CONDITIONS;
  const onSides = [
    { ...dirichlet, purpose: 'fixed' },
    { ...neumann, purpose: 'load' },
    { ...robin, purpose: 'robin' },
  ] as const;
  const coefficients = [...coefficientKeysOf(physics), ...onSides].map((key) => coefficientOf(file, key, mesh));

  const shapes = physics.unknowns.map(({ vector }, i) => (vector ? [n] : i === 0 ? shapeOfData(file, mesh) : []));
  const origin = derivedFrom(physics, file.has);
  const exacts = physics.unknowns.map(({ exact }, i) =>
    i === 0 && origin === 'default' ? physics.defaultSolution : exactOf(file, exact, mesh, shapes[i]),
  );
  const exact =
    origin && Object.fromEntries(physics.unknowns.map(({ name }, i) => [name, exacts[i] ?? zeroOf(shapes[i])]));
  const equations = physics.equations(settingsOf(file, physics.keys, mesh), {
    dimension: n,
    shape: shapes[0],
    hasNaturalSides: rules.some(({ natural }) => natural),
    warn: (message) => file.warn(message, file.placeOf(CLASS)),
  });

  const unknowns = physics.unknowns.map((kind, i): Unknown => {
    const [{ name, source: sourceKey, initial: initialKey }, shape] = [kind, shapes[i]];
    const zero = zeroOf(shape);
    const { load, rest = zero, ...terms } = equations[name];
    const bare = { ...terms, rest, source: load ?? zero };
    const derived = exact ? missingSource(body, { name, shape }, bare, exact) : zero;
    const given = sourceKey ? shaped(coefficientOf(file, sourceKey, mesh), shape, derived) : zero;
    const equation = { ...bare, source: load ? formula`${given} + ${load}` : given };
    const start = physics.inTime ? (exacts[i] ?? zero) : initialKey && file.has(initialKey) ? zero : undefined;
    return {
      name,
      shape,
      degree: degree - (kind.degreeBelow ?? 0),
      spatial: kind.vector !== undefined,
      equation,
      conditions: i === 0 ? conditionsOf(file, rules, { name, shape, equation }, exact) : [],
      exact: exacts[i],
      initial: start && initialKey ? shaped(coefficientOf(file, initialKey, mesh), shape, start) : start,
    };
  });
  return { title: `a problem of class ${physics.name}`, body, unknowns, coefficients, goal: goalOf(file, mesh) };
}
