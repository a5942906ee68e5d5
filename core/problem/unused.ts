/** Warns of lines that would otherwise be dropped, or read in another sense, in silence. */
import { withPlace } from '../base/errors.js';
import { allSides } from '../fem/sides.js';
import type { Mesh } from '../mesh/mesh.js';
import { type Boundaries, CONDITION_KEYS } from './boundaries.js';
import { KEYS } from './keys.js';
import { OUTER, partIndex } from './part-names.js';
import { findPart } from './regions.js';
import type { Piece, Settings } from './settings.js';

const LIST = 'dirichlet boundary';

const keyOf = (name: string, { part }: Piece): string => (part === undefined ? `"${name}"` : `"${name}[${part}]"`);

function warnOfConditions(settings: Settings, boundaries: Boundaries, mesh: Mesh): void {
  const domains = boundaries.domainsOn(mesh);
  const inForce = boundaries.rules.filter((_, index) => domains[index].members.length > 0);
  const used = new Set(inForce.flatMap(({ value, robin }) => [value?.formula, robin?.formula]));
  for (const name of CONDITION_KEYS) {
    for (const piece of settings.pieces(name)) {
      // ALBERTA's files say "robin factor: -1" for none.
      const isNone = name === 'robin factor' && piece.part === undefined && Number(piece.text) <= 0;
      if (used.has(piece.formula) || isNone) continue;
      const kind = name === 'dirichlet value' ? 'Dirichlet' : 'natural';
      const cause =
        piece.part === undefined
          ? `no side is a ${kind} one without a value of its own; "${LIST}" chooses the Dirichlet sides`
          : 'later lines set the condition on all of its sides';
      settings.warn(withPlace(`${keyOf(name, piece)} has no effect, as ${cause}`, piece.place));
    }
  }
  for (const rule of boundaries.rules) {
    const { part, named, essential, place } = rule;
    if (named || !essential || part === OUTER || place === undefined) continue;
    const other = boundaries.rules.find((each) => each.named && each.part === part && !each.essential);
    const message = `"${LIST}" lists ${mesh.parts[part].name}, but this line makes it a natural boundary`;
    if (other) settings.warn(withPlace(message, other.place ?? place));
  }
}

/** Regions that later lines cover wholly. */
function warnOfRegions(settings: Settings, mesh: Mesh): void {
  for (const { name } of KEYS.filter(({ part }) => part === 'region')) {
    const pieces = settings.pieces(name).filter(({ part }) => part !== undefined);
    const covered = new Uint8Array(pieces.length > 1 ? mesh.cellCount : 0);
    for (const piece of pieces.length > 1 ? pieces.reverse() : []) {
      const cells = findPart(mesh, piece.part as string, 'region')?.members ?? [];
      if (cells.every((cell) => covered[cell]))
        settings.warn(withPlace(`${keyOf(name, piece)} has no effect, as later lines cover that region`, piece.place));
      for (const cell of cells) covered[cell] = 1;
    }
  }
}

/** A group called "boundary" hides the word for all outer sides. */
function warnOfHiddenWord(settings: Settings, mesh: Mesh, whole: string): void {
  const uses = [
    ...(settings.names(LIST) ?? []).map((part) => ({ part, place: settings.place(LIST) ?? {} })),
    ...[...CONDITION_KEYS, 'level set', 'goal'].flatMap((key) => settings.pieces(key)),
  ];
  for (const { part = '', place } of uses) {
    const group = /^(boundary|all)$/i.test(part) ? mesh.parts[partIndex(mesh, part, 'boundary')] : undefined;
    if (group === undefined) continue;
    const own = new Set(group.dimension === mesh.dimension - 1 ? group.members : []);
    const outer = allSides(mesh, 'boundary').members;
    const count = outer.filter((side) => own.has(side)).length;
    if (count === outer.length) continue;
    const message = `"${part}" means the mesh's group of that name, which has ${count} of the ${outer.length} outer sides; for the whole boundary write "${whole}"`;
    settings.warn(withPlace(message, place));
  }
}

/** `whole` is the word that means all outer sides on this mesh. */
export function warnOfUnusedLines(settings: Settings, boundaries: Boundaries, mesh: Mesh, whole: string): void {
  warnOfConditions(settings, boundaries, mesh);
  warnOfRegions(settings, mesh);
  warnOfHiddenWord(settings, mesh, whole);
}
