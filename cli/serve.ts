// `residua serve`: the workbench for a browser.
import { existsSync } from 'node:fs';
import { ComputationError, explainFailure } from '../core/base/errors.js';
import { appFile } from '../core/session/page.js';
import { LAUNCH_HELP, readLaunch, wholeNumber } from './launch.js';
import { outliveReaders, standardOutput } from './standard-output.js';

const HELP = `Usage: residua serve [FILE...] [--port N] [OPTION...]

Prints an address at which a browser on this machine shows the workbench. From another machine, forward the port:
ssh -L N:127.0.0.1:N HOST. Whoever knows the address can read and write your files.

  --port N              the port to listen on; a free one by default
${LAUNCH_HELP}`;

export async function run(args: string[]): Promise<number> {
  if (args.includes('--help') || args.includes('-h')) {
    standardOutput().write(HELP);
    return 0;
  }
  let port = 0;
  const launch = readLaunch(args, {
    '--port': (text) => {
      port = wholeNumber('--port', text, 65535);
    },
  });
  if (!existsSync(appFile('renderer', 'index.html'))) {
    throw new ComputationError('the workbench has not been built: run npm run build');
  }
  const { startServer } = await import('../core/session/server.js');
  const server = await startServer(launch, port);
  outliveReaders();
  // Other windows and their runs depend on this process, so work that fails behind a request's back only warns.
  process.on('unhandledRejection', (error) => process.emitWarning(explainFailure(error)));
  standardOutput().write(`${server.url}\n`);
  process.stderr.write('Open this address in a browser. Ctrl-C ends the workbench.\n');
  await new Promise((stop) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, stop);
  });
  await server.close();
  return 0;
}
