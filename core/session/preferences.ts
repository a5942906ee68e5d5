// Reads and changes preferences.json.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { takingTurns } from '../base/turns.js';
import { writeAtomically } from '../formats/files.js';
import type { Preferences } from '../protocol/messages.js';
import { settingsFolder } from './folders.js';

/** A JSON file among the settings. A missing or damaged one counts as empty. */
export function readSettings(name: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(readFileSync(join(settingsFolder(), name), 'utf8')) };
  } catch {
    return {};
  }
}

export function readPreferences(): Preferences {
  const { theme, recent, sidebarWidth, memoryBudget } = readSettings('preferences.json');
  return {
    theme: theme === 'light' || theme === 'dark' ? theme : 'auto',
    recent: Array.isArray(recent) ? recent.filter((path) => typeof path === 'string') : [],
    sidebarWidth: typeof sidebarWidth === 'number' ? sidebarWidth : 330,
    memoryBudget: typeof memoryBudget === 'number' && memoryBudget > 0 ? memoryBudget : null,
  };
}

const inTurn = takingTurns();

/** Changes are written one after another, so that none undoes the one before. */
export function changePreferences(changes: Partial<Preferences>): Promise<void> {
  const path = join(settingsFolder(), 'preferences.json');
  return inTurn(() => writeAtomically(path, JSON.stringify({ ...readPreferences(), ...changes }, null, 2)));
}
