// The command `residua`: picks a subcommand, and turns its failure into a message and an exit status.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { explainFailure, InputError } from '../core/base/errors.js';
import { packageRoot } from '../core/base/root.js';
import { standardOutput } from './standard-output.js';

interface Command {
  /** Does the command's work and gives its exit status. The process ends once nothing is left running. */
  run(args: string[]): Promise<number>;
}

// Each command is loaded on demand, so that none pays for the start-up of another.
const commands = new Map<string, () => Promise<Command>>([
  ['solve', () => import('./solve.js')],
  ['field', () => import('./field.js')],
  ['branch', () => import('./branch.js')],
  ['serve', () => import('./serve.js')],
]);

const usage = `Residua: adaptive finite elements

Usage:
  residua [FILE...] [--solve]           open the desktop workbench
  residua serve [FILE...] [--port N]    the same workbench in a browser
  residua solve FILE.dat [OPTION...]    solve a problem and print its convergence table
  residua field FILE [OPTION...]        inspect, convert or draw a field, with Rheolef's options
  residua branch FILE [OPTION...]       likewise for a family of fields
  residua COMMAND --help                the options of one command
  residua --version

Run through a link named field or branch, residua is that command.
Exit status: 0 done, 1 the computation failed, 2 bad input or usage.
`;

function version(): string {
  return (JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')) as { version: string }).version;
}

async function dispatch(args: string[]): Promise<number> {
  const [first = '', ...rest] = args;
  const command = commands.get(first);
  if (command !== undefined) return (await command()).run(rest);
  if (first === 'help' && commands.has(rest[0])) return dispatch([rest[0], '--help']);
  if (['--help', '-help', '-h', 'help'].includes(first)) standardOutput().write(usage);
  else if (['--version', '-version', '-V'].includes(first)) standardOutput().write(`residua ${version()}\n`);
  else return (await import('./desktop.js')).run(args);
  return 0;
}

function report(error: unknown): number {
  process.stderr.write(`residua: ${explainFailure(error)}\n`);
  if (process.env.RESIDUA_DEBUG && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  // Node's own parser of arguments rejects bad usage with these codes.
  const badUsage = error instanceof Error && 'code' in error && String(error.code).startsWith('ERR_PARSE_ARGS');
  return error instanceof InputError || badUsage ? 2 : 1;
}

process.on('uncaughtException', (error) => process.exit(report(error)));
process.removeAllListeners('warning');
process.on('warning', (warning) => process.stderr.write(`warning: ${warning.message}\n`));

const link = basename(process.argv[1]);
dispatch([...(link === 'field' || link === 'branch' ? [link] : []), ...process.argv.slice(2)])
  .catch(report)
  .then((status) => {
    process.exitCode = status;
  });
