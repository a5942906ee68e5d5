// Models written by hand, with no file and no physics module.
import { parseFormula } from '../../core/formula/parse.js';
import type { Mesh } from '../../core/mesh/mesh.js';
import { type Condition, type Model, OUTER } from '../../core/model/model.js';

export interface Written {
  readonly flux?: string;
  readonly rest?: string;
  readonly source?: string;
  /** The unknown is a vector in space. */
  readonly vector?: boolean;
  readonly degree?: number;
  /** 0 on the whole boundary by default, if there is a flux. */
  readonly conditions?: readonly Condition[];
}

export const fixedTo = (value: string, components?: boolean[]): Condition => ({
  part: OUTER,
  fixed: { value: parseFormula(value), components },
});

export const naturally = (value: string, robin?: string): Condition => ({
  part: OUTER,
  natural: { value: parseFormula(value), robin: robin === undefined ? undefined : parseFormula(robin) },
});

export function modelOn(mesh: Mesh, equations: Record<string, Written>): Model {
  const unknowns = Object.entries(equations).map(
    ([name, { vector = false, degree = 2, flux, conditions, ...terms }]) => {
      const zero = vector ? `[${Array(mesh.dimension).fill(0)}]` : '0';
      const [rest, source] = [terms.rest ?? zero, terms.source ?? zero].map((text) => parseFormula(text));
      return {
        name,
        degree,
        shape: vector ? [mesh.dimension] : [],
        spatial: vector,
        equation: { flux: flux === undefined ? undefined : parseFormula(flux), rest, source },
        conditions: conditions ?? (flux ? [fixedTo(zero)] : []),
      };
    },
  );
  return { title: 'a model', body: { mesh, pieceCount: 1, curves: [], curvedDegree: 1 }, unknowns, coefficients: [] };
}
