import type { Csr } from '../kernels/csr.js';
import { kernels } from '../kernels/kernels.js';

/**
 * Frees a system that is done with. Left to the garbage collector, its matrix would outlive the next one's assembly.
 */
export function release({ matrix, linear }: { readonly matrix?: Csr; readonly linear?: Csr }): void {
  for (const each of [matrix, linear]) {
    for (const array of each ? [each.values, each.columns] : []) kernels().release({ array });
  }
}
