/** Warns of lines that would otherwise be dropped, or read in another sense, in silence. */
import { allSides } from '../fem/sides.js';
import type { Mesh } from '../mesh/mesh.js';
import { constantValue } from '../model/coefficient.js';
import { OUTER } from '../model/model.js';
import type { Key } from '../physics/key.js';
import { coefficientKeysOf } from '../physics/physics.js';
import { type Boundaries, isImposed, rulesInForce } from './boundaries.js';
import { ESTIMATOR } from './keys/adaptation.js';
import { BODY } from './keys/body.js';
import { CONDITION_KEYS, CONDITIONS } from './keys/conditions.js';
import { partIndex, wholeBoundaryName } from './part-names.js';
import type { FormulaLine, ProblemFile } from './problem-file.js';

const { list: LIST, dirichlet: DIRICHLET, robin: ROBIN } = CONDITIONS;

const keyOf = ({ name }: Key, { part }: FormulaLine): string =>
  part === undefined ? `"${name}"` : `"${name}[${part}]"`;

function warnOfConditions(file: ProblemFile, boundaries: Boundaries, mesh: Mesh): void {
  const used = new Set(
    rulesInForce(boundaries).flatMap(({ fixed, natural }) => [fixed?.value, natural?.value, natural?.robin]),
  );
  for (const key of CONDITION_KEYS) {
    for (const line of file.lines(key)) {
      // ALBERTA's files say "robin factor: -1" for none.
      const isNone = key === ROBIN && line.part === undefined && Number(line.text) <= 0;
      if (used.has(line) || isNone) continue;
      const cause =
        line.part === undefined
          ? `no side is a ${key === DIRICHLET ? 'Dirichlet' : 'natural'} one without a value of its own; "${LIST.name}" chooses the Dirichlet sides`
          : 'later lines set the condition on all of its sides';
      file.warn(`${keyOf(key, line)} has no effect, as ${cause}`, line.place);
    }
  }
  for (const { part, named, fixed, place } of boundaries.rules) {
    if (named || !fixed || part === OUTER || place === undefined) continue;
    const other = boundaries.rules.find((each) => each.named && each.part === part && !each.fixed);
    if (other)
      file.warn(
        `"${LIST.name}" lists ${mesh.parts[part].name}, but this line makes it a natural boundary`,
        other.place ?? place,
      );
  }
}

/** Regions that later lines cover wholly. */
function warnOfRegions(file: ProblemFile, mesh: Mesh): void {
  for (const key of coefficientKeysOf(file.physics)) {
    const lines = file.lines(key).filter(({ part }) => part !== undefined);
    const covered = new Uint8Array(lines.length > 1 ? mesh.cellCount : 0);
    for (const line of lines.length > 1 ? lines.reverse() : []) {
      const { members: cells } = mesh.parts[partIndex(mesh, line.part as string, 'region')];
      if (cells.every((cell) => covered[cell]))
        file.warn(`${keyOf(key, line)} has no effect, as later lines cover that region`, line.place);
      for (const cell of cells) covered[cell] = 1;
    }
  }
}

/** A group called "boundary" hides the word for all outer sides. */
function warnOfHiddenWord(file: ProblemFile, mesh: Mesh): void {
  const uses = [
    ...(file.value(LIST) ?? []).map((part) => ({ part, place: file.placeOf(LIST) })),
    ...[...CONDITION_KEYS, BODY.levelSet, ESTIMATOR.goal].flatMap((key) => file.lines(key)),
  ];
  for (const { part = '', place } of uses) {
    const group = /^(boundary|all)$/i.test(part) ? mesh.parts[partIndex(mesh, part, 'boundary')] : undefined;
    if (group === undefined) continue;
    const own = new Set(group.dimension === mesh.dimension - 1 ? group.members : []);
    const outer = allSides(mesh, 'boundary').members;
    const count = outer.filter((side) => own.has(side)).length;
    if (count === outer.length) continue;
    const message = `"${part}" means the mesh's group of that name, which has ${count} of the ${outer.length} outer sides; for the whole boundary write "${wholeBoundaryName(mesh)}"`;
    file.warn(message, place);
  }
}

function warnOfNegativeRobin(file: ProblemFile): void {
  for (const line of file.lines(ROBIN)) {
    const value = constantValue(line.formula);
    if (!(value < 0) || isImposed(file, line) || (value === -1 && line.part === undefined)) continue;
    const cure = `to impose it, add "${CONDITIONS.negativeRobin.name}: true"`;
    file.warn(`the robin factor ${value} is ignored, as a negative constant means none; ${cure}`, line.place);
  }
}

export function warnOfUnusedLines(file: ProblemFile, boundaries: Boundaries, mesh: Mesh, isLinear: boolean): void {
  warnOfConditions(file, boundaries, mesh);
  warnOfRegions(file, mesh);
  warnOfHiddenWord(file, mesh);
  warnOfNegativeRobin(file);
  const { inTime, unknowns } = file.physics;
  for (const { initial } of isLinear && !inTime ? unknowns : []) {
    if (initial && file.has(initial))
      file.warn(
        `"${initial.name}" has no effect on a linear stationary problem; for a run in time, add "problem: heat"`,
        file.placeOf(initial),
      );
  }
}
