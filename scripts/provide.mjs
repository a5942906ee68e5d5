// Installs `npm` packages, or groups of system packages from lib/system.mjs. Usage: provide.mjs npm | GROUP...
import { main } from './lib/project.mjs';
import { installPackages } from './lib/setup.mjs';
import { providePackages } from './lib/system.mjs';

await main((groups) => {
  if (groups[0] === 'npm') installPackages();
  else if (!providePackages(...groups)) process.exitCode = 1;
});
