// A problem's unsaved edits as the lines of `--set`, and back.
import { scanParameters, setParameter } from '../../core/formats/dat.js';
import { plainKey, Values } from '../../core/protocol/values.js';

/** The keys and values of some lines; undefined removes a key. */
export function editsFrom(settings: readonly string[]): Record<string, string | undefined> {
  const pairs = settings.map((line) => /^([^:]*):(.*)$/s.exec(line)?.slice(1) ?? []);
  return Object.fromEntries(pairs.map(([key, value]) => [key.trim(), value.trim() || undefined]));
}

/** All of a text that counts. That includes the order, since the later line holds where parts overlap. */
function meaningOf(text: string): string {
  const entries = scanParameters(text, '', () => {});
  const includes = entries.some((entry) => 'name' in entry);
  const keys = entries.map((entry) => ('key' in entry ? plainKey(entry.key) : undefined));
  const lines = entries.flatMap((entry, i) => {
    if ('name' in entry) return [[entry.name]];
    // A key without a value cancels, which only matters if an included file may set it.
    return keys.lastIndexOf(keys[i]) === i && (entry.value !== '' || includes) ? [[keys[i], entry.value]] : [];
  });
  return JSON.stringify(lines);
}

/** The lines that lead from one text to another; undefined if none do, as when lines have changed places. */
export function settingsBetween(savedText: string, text: string): string[] | undefined {
  const [saved, now] = [new Values(savedText), new Values(text)];
  const keys = [...saved.keys.filter((key) => now.entry(key) === undefined), ...now.keys];
  const settings = keys
    .filter((key) => saved.get(key) !== now.get(key))
    .map((key) => `${key}: ${now.get(key) ?? ''}`.trim());
  try {
    const edits = Object.entries(editsFrom(settings));
    const edited = edits.reduce((before, [key, value]) => setParameter(before, key, value), savedText);
    return meaningOf(edited) === meaningOf(text) ? settings : undefined;
  } catch {
    return undefined; // Not everything that can be typed is a value that can be set.
  }
}
