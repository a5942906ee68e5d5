import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packageRoot } from '../../core/base/root.js';
import type { PhaseSeconds, StepRecord } from '../../core/study/types.js';

export interface Measured {
  readonly seconds: number;
  readonly phases: PhaseSeconds;
  readonly peakMiB: number;
  readonly steps: readonly StepRecord[];
  readonly last: StepRecord;
}

export const PHASES = ['refine', 'assemble', 'solve', 'estimate'] as const;

export function output(program: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): string {
  return execFileSync(program, args, {
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, ...env },
    maxBuffer: 1 << 28,
  });
}

/** One `residua solve` of a file of the project, in a fresh process. */
export function solveFile(
  file: string,
  keys: Record<string, string | number> = {},
  flags: readonly string[] = [],
): Measured {
  const sets = Object.entries(keys).flatMap(([key, value]) => ['--set', `${key}: ${value}`]);
  const args = [
    join(packageRoot(), 'dist', 'cli.cjs'),
    'solve',
    join(packageRoot(), file),
    '--json',
    '--backend',
    'native',
  ];
  const result = JSON.parse(output(process.execPath, [...args, ...sets, ...flags])) as Omit<
    Measured,
    'phases' | 'last'
  >;
  const sum = (phase: keyof PhaseSeconds): number =>
    result.steps.reduce((total, step) => total + step.seconds[phase], 0);
  const phases = { refine: sum('refine'), assemble: sum('assemble'), solve: sum('solve'), estimate: sum('estimate') };
  return { ...result, phases, last: result.steps[result.steps.length - 1] };
}

export const fastest = <T extends { seconds: number }>(runs: readonly T[]): T =>
  runs.reduce((a, b) => (b.seconds < a.seconds ? b : a));

export const bestOf = <T extends { seconds: number }>(count: number, run: () => T): T =>
  fastest(Array.from({ length: count }, run));

/** Prints a table in Markdown. */
export function printTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const widths = header.map((title, i) => Math.max(title.length, ...rows.map((row) => String(row[i]).length)));
  const line = (cells: readonly (string | number)[]): string =>
    `| ${cells.map((cell, i) => String(cell).padEnd(widths[i])).join(' | ')} |`;
  console.log([line(header), line(widths.map((width) => '-'.repeat(width))), ...rows.map(line), ''].join('\n'));
}
