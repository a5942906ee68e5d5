// Runs what is frozen in a release's folder against one build of Residua, and notes what a user would see.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { transform } from 'esbuild';
import { WebSocket } from 'ws';
import { decode, encode } from '../../core/protocol/wire.js';
import { toolPath } from '../../scripts/lib/project.mjs';
import { runProgram } from '../support/programs.js';
import { digestOf, promised } from './digest.js';

/** The programs and lists of command lines that every release's folder has. */
export const PARTS = ['write.ts', 'write.txt', 'use.ts', 'use.txt'] as const;

/** A user's project: a copy of a release's folder, with the build in `root` installed as the package `residua`. */
export class Project {
  private readonly cli: string;
  private readonly env: NodeJS.ProcessEnv;

  constructor(
    readonly folder: string,
    release: string,
    root: string,
  ) {
    cpSync(release, folder, { recursive: true });
    mkdirSync(join(folder, 'node_modules'));
    mkdirSync(join(folder, 'out'));
    symlinkSync(root, join(folder, 'node_modules', 'residua'), 'junction');
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    this.cli = join(root, 'dist', 'cli.cjs');
    this.env = { RESIDUA_SETTINGS: join(folder, 'stored'), RHEOPATH: undefined };
  }

  observe(part: (typeof PARTS)[number]): Promise<unknown> {
    return part.endsWith('.ts') ? this.program(part) : this.commandLines(part);
  }

  /** What a strict compiler says against the programs, given the package's published types. */
  async typeErrors(): Promise<string> {
    const compilerOptions = { strict: true, noEmit: true, module: 'NodeNext', target: 'ES2022', types: [] };
    writeFileSync(join(this.folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*.ts'] }));
    const { status, stdout, stderr } = await this.node([toolPath('typescript', 'tsc'), '-p', '.']);
    return status === 0 ? '' : `status ${status}\n${stdout}${stderr}`;
  }

  /** Starts `residua serve` and tries each route. With `preferences`, it is first told to store those. */
  async serve(preferences?: object): Promise<unknown> {
    const flags = ['--port=0', '--solve', '--set', 'source: 2', '--show', 'u,mesh', '--step', '1', '-elevation'];
    const server = spawn(process.execPath, [this.cli, 'serve', 'inputs/elliptic.dat', ...flags], {
      cwd: this.folder,
      env: { ...process.env, ...this.env },
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    const ended = once(server, 'exit');
    try {
      for await (const url of createInterface({ input: server.stdout })) return await visit(url, preferences);
      throw new Error('residua serve printed no address');
    } finally {
      server.kill();
      await ended;
    }
  }

  private node(args: string[], input?: Uint8Array) {
    return runProgram(process.execPath, args, { cwd: this.folder, env: this.env, input });
  }

  /** A program prints its results as JSON. */
  private async program(name: string): Promise<unknown> {
    const { code } = await transform(readFileSync(join(this.folder, name), 'utf8'), { loader: 'ts' });
    writeFileSync(join(this.folder, 'program.js'), code);
    const before = this.files();
    const { status, stdout, stderr } = await this.node(['program.js']);
    if (status !== 0) throw new Error(`${name} ended with status ${status}:\n${stderr}`);
    return { results: promised(JSON.parse(stdout)), files: this.writtenSince(before) };
  }

  /** Each line holds the arguments of `residua`, with single quotes, `< FILE` and `> FILE` as in a shell. */
  private async commandLines(name: string): Promise<unknown> {
    const seen: Record<string, unknown> = {};
    for (const line of readFileSync(join(this.folder, name), 'utf8').match(/^[^#\n].*/gm) ?? []) {
      const [, command, from, to] = /^(.*?)(?: < (\S+))?(?: > (\S+))?$/.exec(line) ?? [];
      const args = [...command.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word);
      const before = this.files();
      const input = from === undefined ? undefined : readFileSync(join(this.folder, from));
      const { status, stdout, stderr } = await this.node([this.cli, ...args], input);
      if (to !== undefined) writeFileSync(join(this.folder, to), stdout);
      // The help and the table of `solve` are for people, and free to change.
      const isData = ['field', 'branch'].includes(args[0]) && !args.includes('--help');
      seen[line] = {
        status,
        ...(isData && { output: stdout }),
        ...(args.includes('--json') && status === 0 && { output: promised(JSON.parse(stdout)) }),
        // A key that is no longer known costs only a warning, and might not change a number.
        ...(args[0] === 'solve' && { knowsEveryKey: !/unknown key/i.test(stderr) }),
        files: this.writtenSince(before),
      };
    }
    return seen;
  }

  /** When each file in the project's folder and under out/ was last written. */
  private files(): Map<string, number> {
    const outputs = readdirSync(join(this.folder, 'out'), { recursive: true, encoding: 'utf8' });
    const names = [...readdirSync(this.folder), ...outputs.map((name) => `out/${name.replaceAll('\\', '/')}`)];
    const files = names.sort().map((name) => ({ name, status: statSync(join(this.folder, name)) }));
    return new Map(files.filter(({ status }) => status.isFile()).map(({ name, status }) => [name, status.mtimeMs]));
  }

  private writtenSince(before: ReadonlyMap<string, number>): Record<string, unknown> {
    const written = [...this.files()].filter(([name, time]) => before.get(name) !== time);
    return Object.fromEntries(written.map(([name]) => [name, digestOf(join(this.folder, name))]));
  }
}

async function visit(url: string, preferences?: object): Promise<unknown> {
  const { launch } = (await (await fetch(`${url}start`)).json()) as { launch: { files: string[] } };
  const upload = await fetch(`${url}files/batch/note.txt`, { method: 'PUT', body: 'kept' });
  const socket = new WebSocket(`${url.replace('http', 'ws')}session`, { origin: new URL(url).origin });
  await once(socket, 'open');
  const ask = async (method: string, question: unknown) => {
    socket.send(encode({ id: 1, method, question }));
    return decode((await once(socket, 'message'))[0]) as { answer: { preferences?: unknown } };
  };
  if (preferences !== undefined) await ask('remember', preferences);
  const { answer } = await ask('welcome', null);
  socket.close();
  return {
    page: (await fetch(url)).headers.get('content-type'),
    launch: { ...launch, files: launch.files.length },
    upload: upload.status,
    download: await (await fetch(`${url}files/batch/note.txt`)).text(),
    withoutSecret: (await fetch(new URL('/', url))).status,
    preferences: answer.preferences,
  };
}
