// Remembers where the window was.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BrowserWindow, type Rectangle, screen } from 'electron';
import { settingsFolder } from '../core/session/folders.js';
import { readSettings } from '../core/session/preferences.js';

const FILE = 'window.json';

/** Where the window was last time, as far as today's screens allow. */
export function lastPlacement(): Partial<Rectangle> & { maximized: boolean } {
  const { maximized, ...stored } = readSettings(FILE);
  const known = ['x', 'y', 'width', 'height'].every((key) => Number.isInteger(stored[key]));
  const bounds = known ? (stored as unknown as Rectangle) : undefined;
  const area = (bounds ? screen.getDisplayMatching(bounds) : screen.getPrimaryDisplay()).workArea;
  const width = Math.min(bounds?.width ?? 1360, area.width);
  const height = Math.min(bounds?.height ?? 860, area.height);
  const corner = bounds && {
    x: Math.max(area.x, Math.min(bounds.x, area.x + area.width - width)),
    y: Math.max(area.y, Math.min(bounds.y, area.y + area.height - height)),
  };
  return { ...corner, width, height, maximized: maximized === true };
}

/** Synchronous, because the application may end right after its window. */
export function rememberPlacement(window: BrowserWindow): void {
  const path = join(settingsFolder(), FILE);
  try {
    mkdirSync(settingsFolder(), { recursive: true });
    writeFileSync(`${path}.part`, JSON.stringify({ ...window.getNormalBounds(), maximized: window.isMaximized() }));
    renameSync(`${path}.part`, path);
  } catch {
    // A read-only home folder is no reason to keep the window from closing.
  }
}
