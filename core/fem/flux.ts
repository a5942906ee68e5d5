/** The flux A grad u, for each shape that a diffusion may have. */
import { TermError } from '../formula/graph.js';
import { contract, generate, product, shapeText, stack, type Tensor, vector } from '../formula/tensor.js';
import type { Formula } from '../formula/tree.js';
import { silentMacro } from './macros.js';

/**
 * A times a gradient. For a vector field, flux[m][i] is the sum over j and n of A[i][j][m][n] gradient[n][j]. With
 * three indices the components are not coupled; with two, or none, they all have the same coefficient.
 */
export function flux(diffusion: Formula, gradient: Formula): Formula {
  const term = silentMacro([diffusion, gradient], ([coefficient, slope], env, expand) => {
    const g = env.graph;
    const [A, G] = [expand(coefficient, env), expand(slope, env)];
    const d = G.shape[G.shape.length - 1];
    const m = G.items.length / d;
    if (A.shape.length === 0) return product(g, A, G);
    const allowed =
      G.shape.length === 1
        ? [[d, d]]
        : [
            [d, d],
            [d, d, m],
            [d, d, m, m],
          ];
    if (!allowed.some((shape) => shape.join() === A.shape.join())) {
      throw new TermError(
        `the diffusion must be ${[[], ...allowed].map(shapeText).join(' or ')}, not ${shapeText(A.shape)}`,
      );
    }
    const depth = A.items.length / (d * d);
    const coupled = (row: number, column: number): Tensor => {
      const layer = A.shape.length === 4 ? row * m + column : A.shape.length === 3 ? row : 0;
      const block = { shape: [d, d], items: generate(d * d, (k) => A.items[k * depth + layer]) };
      return contract(g, block, vector(G.items.slice(column * d, (column + 1) * d)));
    };
    const rows = generate(m, (row) => {
      const parts = A.shape.length === 4 ? generate(m, (column) => coupled(row, column)) : [coupled(row, row)];
      return vector(generate(d, (i) => g.sum(parts.map((part) => part.items[i]))));
    });
    return G.shape.length === 1 ? rows[0] : stack(rows);
  });
  return { place: diffusion.place, ...term };
}
