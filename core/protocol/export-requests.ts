import type { ImageFormat } from '../view/options.js';
import type { Drawing } from './picture-requests.js';
import type { Subject } from './subject.js';

export const DATA_FORMATS = ['field', 'geo', 'branch', 'vtu'] as const;
export type DataFormat = (typeof DATA_FORMATS)[number];

/** Where an export goes, and what it may not overwrite. The answer lists the files that were written. */
interface Target {
  readonly path: string;
  readonly inputs: readonly string[];
}

export interface ExportRequests {
  exportImage(_: Drawing & Target & { format: ImageFormat }): string[];
  exportAnimation(_: Drawing & Target & { titles: readonly string[]; framesPerSecond: number }): string[];
  exportData(_: Target & { subject: Subject; format: DataFormat; key: string; values: readonly number[] }): string[];
  exportTable(_: Target & { header: readonly string[]; rows: readonly (number | undefined)[][] }): string[];
  exportText(_: Target & { text: string }): string[];
}
