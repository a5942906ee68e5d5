import type { Csr } from '../kernels/csr.js';
import { kernels } from '../kernels/kernels.js';

/** Frees a system that is done with. Left to the garbage collector, its matrix would outlive the next one's assembly. */
export function release({ matrix }: { readonly matrix?: Csr }): void {
  for (const array of matrix ? [matrix.values, matrix.columns] : []) kernels().release({ array });
}
