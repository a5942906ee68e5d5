import { execFileSync } from 'node:child_process';

export interface Running {
  readonly pid: number;
  readonly residentBytes: number;
  readonly command: string;
}

/** A process and all that descend from it. */
export function family(root: number): Running[] {
  const rows = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,rss=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n');
  const all = rows.map((row) => {
    const [pid, parent, kibibytes, ...words] = row.trim().split(/\s+/);
    return {
      pid: Number(pid),
      parent: Number(parent),
      residentBytes: 1024 * Number(kibibytes),
      command: words.join(' '),
    };
  });
  const found = all.filter(({ pid }) => pid === root);
  for (const member of found) found.push(...all.filter(({ parent }) => parent === member.pid));
  return found;
}

export const solversOf = (root: number): Running[] =>
  family(root).filter(({ command }) => command.includes('solver.cjs'));
