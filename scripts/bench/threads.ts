/** How many times faster two threads are than one, by phase: `npm run bench -- threads`. */
import { type Measured, printTable, solveFile } from './measure.js';

const phases = ['assemble', 'solve', 'estimate'] as const;

const rows = ['W1', 'W2', 'W3'].map((name) => {
  const rounds = Array.from({ length: 5 }, () =>
    ['1', '2'].map((threads) => solveFile(`bench/${name.toLowerCase()}.dat`, {}, ['--threads', threads])),
  );
  const least = (which: number, phase: keyof Measured['phases']): number =>
    Math.min(...rounds.map((pair) => pair[which].phases[phase]));
  return [name, ...phases.map((phase) => (least(0, phase) / least(1, phase)).toFixed(2))];
});
printTable(['', ...phases], rows);
