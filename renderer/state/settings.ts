// A problem's unsaved edits as the lines of `--set`, and back.
import { scanParameters } from '../../core/formats/dat.js';
import { Values, withEdits } from '../../core/problem/values.js';

/** The keys and values of some lines; undefined removes a key. */
export function editsFrom(settings: readonly string[]): Record<string, string | undefined> {
  const pairs = settings.map((line) => /^([^:]*):(.*)$/s.exec(line)?.slice(1) ?? []);
  return Object.fromEntries(pairs.map(([key, value]) => [key.trim(), value.trim() || undefined]));
}

const scan = (text: string) => scanParameters(text, '', () => {});
const hasIncludes = (text: string): boolean => scan(text).some((entry) => 'name' in entry);

/** All of a text that counts, with keys as `spelling` has them. The order counts: where parts overlap, the later holds. */
function meaningOf(text: string, spelling: Values): string {
  const [values, includes] = [new Values(text), hasIncludes(text)];
  const lines = scan(text).flatMap((entry) => {
    if ('name' in entry) return [[entry.name]];
    const holds = values.entry(entry.key)?.place.line === entry.place.line;
    // A key without a value cancels, which only matters if an included file may set it.
    return holds && (entry.value !== '' || includes) ? [[spelling.entry(entry.key)?.key, entry.value]] : [];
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
  // `--set` does not tell removing a line from cancelling what an included file gives.
  if (hasIncludes(text) && settings.some((line) => line.endsWith(':'))) return undefined;
  try {
    const edited = withEdits(savedText, editsFrom(settings));
    return meaningOf(edited, now) === meaningOf(text, now) ? settings : undefined;
  } catch {
    return undefined; // Not everything that can be typed is a value that can be set.
  }
}
