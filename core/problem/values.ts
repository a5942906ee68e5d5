/** A parameter file's text as the window edits it: the lines by their keys, unchecked. */
import { type Parameter, scanParameters, setParameter } from '../formats/dat.js';
import { splitKey } from '../formats/dat-key.js';
import { findKey, keyIdentity } from './keys/spelling.js';

export const MACRO_KEY = 'macro file name';

/** New values of keys. Undefined removes a key. */
export type Edits = Readonly<Record<string, string | undefined>>;

export type Included = Readonly<Record<string, string>>;

type Line = Parameter & { readonly part?: string };

/** A text's own parameters, before and after its last `#include` line. */
function aroundInclusions(text: string): [before: Parameter[], after: Parameter[]] {
  const entries = scanParameters(text, '', () => {});
  const end = entries.findLastIndex((entry) => 'name' in entry) + 1;
  const own = (some: typeof entries) => some.filter((entry) => 'key' in entry);
  return [own(entries.slice(0, end)), own(entries.slice(end))];
}

/** What other files add to a text, given all the parameters that reading it as `path` has found. */
export function includedIn(text: string, path: string, parameters: readonly Parameter[]): Included {
  const early = parameters.slice(0, parameters.length - aroundInclusions(text)[1].length);
  const last = new Map(early.map((parameter) => [keyIdentity(parameter.key), parameter]));
  const holding = early.filter((one) => one.place.file !== path && last.get(keyIdentity(one.key)) === one);
  return Object.fromEntries(holding.map(({ key, value }) => [key, value]));
}

/** The settings of a parameter file, by key. A later line wins, and one without a value cancels. */
export class Values {
  private readonly entries = new Map<string, Parameter>();
  private byName: Map<string | undefined, Line[]> | undefined;

  /** `included` holds what other files add. It stands where the text's last `#include` does. */
  constructor(text: string, included: Included = {}) {
    const others = Object.entries(included).map(([key, value]) => ({ key, value, place: {} }));
    const [before, after] = aroundInclusions(text);
    for (const entry of [...before, ...others, ...after]) {
      const identity = keyIdentity(entry.key);
      this.entries.delete(identity);
      this.entries.set(identity, entry);
    }
  }

  /** As they are written, with or without a value, in the order in which they take effect. */
  get keys(): string[] {
    return [...this.entries.values()].map(({ key }) => key);
  }

  entry(key: string): Parameter | undefined {
    return this.entries.get(keyIdentity(key));
  }

  get(key: string): string | undefined {
    return this.entry(key)?.value || undefined;
  }

  /** The lines of one key, for the whole mesh and for its parts. */
  linesOf(name: string): readonly Line[] {
    if (this.byName === undefined) {
      this.byName = new Map();
      for (const line of this.entries.values()) {
        const own = findKey(line.key)?.name;
        this.byName.set(own, [...(this.byName.get(own) ?? []), { ...line, part: splitKey(line.key).part }]);
      }
    }
    return this.byName.get(name) ?? [];
  }

  /** Whether a key has a value, for the whole mesh or for a part. */
  has(name: string): boolean {
    return this.linesOf(name).some(({ value }) => value !== '');
  }
}

/** A text with edits made. A key that another file gives cannot be removed from there, so it is cancelled. */
export function withEdits(text: string, edits: Edits, included: Included = {}): string {
  const others = new Values('', included);
  return Object.entries(edits).reduce(
    (edited, [key, value]) => setParameter(edited, key, value ?? (others.get(key) && ''), keyIdentity),
    text,
  );
}
