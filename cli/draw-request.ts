// What `field` and `branch` hand to whichever way of drawing was chosen.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Field } from '../core/fem/field.js';
import type { ViewOptions } from '../core/view/options.js';
import type { DrawSettings } from './draw-flags.js';

export interface DrawRequest {
  /** The base name of the files that are written. */
  readonly name: string;
  readonly view: ViewOptions;
  readonly settings: DrawSettings;
  /** A file that holds exactly what is drawn, if there is one. */
  readonly file?: string;
  readonly topography?: Field;
  /** Keep the data files that an earlier run left for another program, and write only those that are missing. */
  readonly reuseData?: boolean;
}

/** One picture to make: a field, its view, and what follows the base name in its files' names. */
export interface FieldPicture {
  readonly field: Field;
  readonly view: ViewOptions;
  readonly suffix: string;
}

export const say = (message: string): boolean => process.stderr.write(`${message}\n`);

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Lends a temporary folder, which goes even if the command is interrupted. */
export async function inTemporaryFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'residua-'));
  const finish = (signal?: NodeJS.Signals): void => {
    for (const each of SIGNALS) process.off(each, finish);
    rmSync(folder, { recursive: true, force: true });
    if (signal !== undefined) process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, finish);
  try {
    await work(folder);
  } finally {
    finish();
  }
}
