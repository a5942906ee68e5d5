// The requests that write pictures and data to files.
import type { ImageFormat, Size } from '../view/options.js';
import type { Drawing } from './picture-requests.js';
import type { Subject } from './subject.js';

export const DATA_FORMATS = ['field', 'geo', 'branch', 'vtu'] as const;
export type DataFormat = (typeof DATA_FORMATS)[number];

/** Where an export goes, and what it may not overwrite. The answer lists the files that were written. */
interface Target {
  readonly path: string;
  readonly inputs: readonly string[];
}

/** A pane's size, and the one that its Scene was made for, which may lag behind. */
export interface PaneSizes {
  readonly size: Size;
  readonly drawnFor: Size;
}

/** A drawing that has to show all that its options show in a pane. */
export interface Picture extends Drawing {
  readonly pane?: PaneSizes;
}

interface Data {
  readonly subject: Subject;
  readonly format: DataFormat;
  /** The parameter of a branch, and its value in each record. */
  readonly key: string;
  readonly values: readonly number[];
  /** The fields that are flows, and not displacements. */
  readonly velocities: readonly string[];
}

export interface ExportRequests {
  exportImage(_: Picture & Target & { format: ImageFormat }): string[];
  exportAnimation(_: Picture & Target & { titles: readonly string[]; framesPerSecond: number }): string[];
  /** The meshes of a field or a branch follow it in the answer. */
  exportData(_: Data & Target): string[];
  exportTable(_: Target & { header: readonly string[]; rows: readonly (number | undefined)[][] }): string[];
  exportText(_: Target & { text: string }): string[];
  /** Replaces the files of an export by one zip archive, and gives its path. */
  pack(_: { files: readonly string[] }): string;
}
