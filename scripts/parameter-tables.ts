/** Rewrites the tables of docs/parameters.md from the reader's own list of keys: `npx tsx scripts/parameter-tables.ts`. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageRoot } from '../core/base/root.js';
import { CLASSES } from '../core/physics/classes.js';
import { documentedKeys } from '../core/problem/keys/catalogue.js';

type Key = ReturnType<typeof documentedKeys>[number];

const MARK = '<!-- The rest of this page is made by scripts/parameter-tables.ts. -->';

function row({ name, part, help, choices = [], classes, default: value }: Key): string {
  const options = choices.map(
    ({ code, name: word, help: text }) => `<br>${code === undefined ? '' : `\`${code}\` or `}\`${word}\`: ${text}`,
  );
  const parts = part === undefined ? '' : `[${part === 'either' ? 'part' : part}]`;
  return `| \`${name}\`${parts && ` ${parts}`} | ${value === undefined ? '' : `\`${value}\``} | ${classes.length < CLASSES.length ? classes.join(', ') : 'all'} | ${help}${options.join('')} |`;
}

export const parametersPage = join(packageRoot(), 'docs', 'parameters.md');

/** The page with fresh tables. The two loops of a heat problem show only where they differ from the stationary one. */
export function withTables(page: string): string {
  const repeated = (key: Key): boolean => /^adapt->(initial|space)->(?!strategy|tolerance)/.test(key.name);
  const keys = documentedKeys().filter((key) => !repeated(key));
  const sections = [...new Set(keys.map((key) => key.group))].map((group) => {
    const own = keys.filter((key) => key.group === group);
    const prefix = /^adapt->(initial|space)->/.exec(own[0].name)?.[0];
    const note = prefix ? [`Every other key of "Adaptation" also exists with the prefix \`${prefix}\`.`, ''] : [];
    const rows = own.map((key) => row(prefix ? { ...key, choices: [] } : key));
    return [
      `### ${group}`,
      '',
      ...note,
      '| key | default | problems | meaning |',
      '| --- | --- | --- | --- |',
      ...rows,
    ].join('\n');
  });
  return `${page.split(MARK)[0]}${MARK}\n\n${sections.join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(parametersPage, withTables(readFileSync(parametersPage, 'utf8')));
