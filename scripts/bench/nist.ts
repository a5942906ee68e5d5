/** Rate and effectivity on the twelve NIST problems: `npm run bench -- nist`. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../core/base/root.js';
import { fittedRate } from '../../tests/support/rates.js';
import { printTable, solveFile } from './measure.js';

const rows = readdirSync(join(packageRoot(), 'examples', 'nist')).map((file) => {
  const { steps, last } = solveFile(`examples/nist/${file}`);
  const rates = (['estimate', 'errorH1'] as const).map((name) =>
    last[name] ? fittedRate(steps, name, 5).toFixed(2) : '-',
  );
  return [
    file.replace('.dat', ''),
    last.dofs,
    ...rates,
    last.errorH1 ? (last.estimate / last.errorH1).toFixed(1) : '-',
  ];
});
printTable(['problem', 'DOFs', 'rate of the estimate', 'rate of the H1 error', 'estimate / error'], rows);
