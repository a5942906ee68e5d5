import { projectPath } from './paths.js';
import { type RunOptions, type RunResult, runProgram } from './programs.js';

export { type RunOptions, type RunResult, runProgram };

/** The built command line. `npm test` builds it; before a bare `vitest`, run `npm run build -- cli`. */
export const cliPath = projectPath('dist', 'cli.cjs');

/** Runs `residua ARGS...`. */
export function residua(args: string[], options: RunOptions = {}): Promise<RunResult> {
  return runProgram(process.execPath, [cliPath, ...args], options);
}
