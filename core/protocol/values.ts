import { type Parameter, parseParameters } from '../formats/dat.js';

/** Keys are the same whatever their case and spacing; the names in `let NAME` and `KEY[NAME]` keep their case. */
export function plainKey(key: string): string {
  const [, stem, name] = /^(\s*let\s+|[^[]*)(.*)$/is.exec(key) ?? [];
  return stem.toLowerCase().replace(/[\s_]+/g, '') + name.replace(/^\[\s*|\s*\]$/g, '|');
}

/** The settings of a parameter file, by key. A later line wins, and one without a value cancels. */
export class Values {
  private readonly entries = new Map<string, Parameter>();

  /** `included` holds what other files add; the text wins over it. */
  constructor(text: string, included: Readonly<Record<string, string>> = {}) {
    const others = Object.entries(included).map(([key, value]) => ({ key, value, place: {} }));
    for (const entry of [...others, ...parseParameters(text, '', { warn: () => {} })]) {
      this.entries.set(plainKey(entry.key), entry);
    }
  }

  /** As they are written, with or without a value. */
  get keys(): string[] {
    return [...this.entries.values()].map(({ key }) => key);
  }

  entry(key: string): Parameter | undefined {
    return this.entries.get(plainKey(key));
  }

  get(key: string): string | undefined {
    return this.entry(key)?.value || undefined;
  }
}
