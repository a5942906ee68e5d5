// What any installation of Residua must be able to do.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { type RunOptions, type RunResult, runProgram } from '../support/cli.js';
import { scratchFolder } from '../support/paths.js';

const samples = {
  'square.amc': `DIM: 2
DIM_OF_WORLD: 2
number of vertices: 4
number of elements: 2
vertex coordinates:
0 0  1 0  1 1  0 1
element vertices:
2 0 1  0 2 3
element boundaries:
1 1 0  1 1 0
`,
  'square.dat': `mesh dimension: 2
macro file name: square.amc
global refinements: 3
polynomial degree: 2
dirichlet boundary: 1
exact solution: x^2 + 3*x*y
adapt->strategy: 0
`,
  'square.geo': `#!geo
mesh
4
header
 dimension 2
 nodes 4
 triangles 2
end header
0 0
1 0
1 1
0 1
t 0 1 2
t 0 2 3
`,
  'slope.field': 'field\n1 4\nsquare\nP1\n0\n1\n2.5\n1.5\n',
};

/** A scratch folder with a problem, `square.dat`, and a field, `slope.field`, on the unit square. */
export function sampleFolder(): string {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(samples)) writeFileSync(join(folder, name), text);
  return folder;
}

/** Runs a program that must succeed, and may take as long as a whole build. */
export async function succeed(program: string, args: string[], options: RunOptions = {}): Promise<RunResult> {
  const env = { npm_config_loglevel: 'warn', ...options.env };
  const result = await runProgram(program, args, { timeout: 800_000, ...options, env });
  expect(result.status, `${program} ${args.join(' ')}\n${result.stdout}${result.stderr}`).toBe(0);
  return result;
}

/** Solves a problem whose solution lies in the space, and gives the backend that did it and what was said. */
export async function solveWith(command: string): Promise<{ backend: string; stderr: string }> {
  const { stdout, stderr } = await succeed(command, ['solve', 'square.dat', '--json'], { cwd: sampleFolder() });
  const { backend, steps } = JSON.parse(stdout);
  expect(steps.at(-1).errorH1).toBeLessThan(1e-5);
  return { backend, stderr };
}

/** Uses `field` through a link, for a number and for a picture, which needs the packaged fonts and encoders. */
export async function expectFieldCommand(command: string): Promise<void> {
  const cwd = sampleFolder();
  const field = join(cwd, 'field');
  symlinkSync(command, field);
  expect(Number((await succeed(field, ['slope.field', '-max'], { cwd })).stdout)).toBe(2.5);
  for (const [format, signature] of Object.entries({ png: 'PNG', pdf: 'PDF' })) {
    await succeed(field, ['slope.field', '-image-format', format], { cwd });
    expect(readFileSync(join(cwd, `slope.${format}`)).toString('latin1', 1, 4)).toBe(signature);
  }
}
