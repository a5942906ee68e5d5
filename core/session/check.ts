// Reads a problem as `residua solve` would, for a window to show what it means.
import { resolve } from 'node:path';
import type { Parameter } from '../formats/dat.js';
import { readParameters } from '../formats/dat-file.js';
import { findMacroFile } from '../problem/body.js';
import { conditionsAlone } from '../problem/conditions-alone.js';
import { loadProblem } from '../problem/load.js';
import { includedIn, MACRO_KEY, Values } from '../problem/values.js';
import type { Check, Draft } from '../protocol/problem-check.js';
import { toFault } from './fault.js';
import { isClosed } from './first-problem.js';
import { describeFrame } from './frame.js';
import type { Sources } from './sources.js';

const ignore = (): void => {};

export const valuesOf = (parameters: readonly Parameter[]) =>
  Object.fromEntries(parameters.map(({ key, value }) => [key, value]));

export function macroFileOf(path: string, values: Values): string | undefined {
  const name = values.get(MACRO_KEY);
  try {
    return name === undefined ? undefined : resolve(findMacroFile(name, path));
  } catch {
    return undefined; // Loading the problem reports it, with its place.
  }
}

export async function checkDraft(sources: Sources, { path, text }: Draft): Promise<Check> {
  const warnings = new Set<string>();
  const warn = (message: string) => void warnings.add(message);
  let check: Omit<Check, 'warnings'> = { included: {} };
  let salvage: (() => Check['conditions']) | undefined;
  try {
    const { parameters } = await readParameters(path, { text, warn: ignore });
    check = { included: includedIn(text, path, parameters) };
    const file = macroFileOf(path, new Values('', valuesOf(parameters)));
    if (file !== undefined) {
      const source = { kind: 'mesh', path: file } as const;
      const frame = await (await sources.open(source)).frame(0);
      check = { ...check, mesh: { source, contents: { ...describeFrame(frame), closed: isClosed(frame.mesh) } } };
      salvage = () => conditionsAlone(parameters, frame.mesh);
    }
    const { kind, inputs, conditions, pieces, degree, norm, tolerance, graphics } = await loadProblem(path, {
      text,
      warn,
    });
    check = { ...check, conditions, problem: { kind, inputs, pieces, degree, norm, tolerance, graphics } };
  } catch (error) {
    check = { ...check, conditions: salvage?.(), fault: toFault(error) };
  }
  return { ...check, warnings: [...warnings] };
}
