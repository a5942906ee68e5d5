// Installs, or else names, groups of system packages from lib/system.mjs. Usage: provide.mjs GROUP...
import { main } from './lib/project.mjs';
import { providePackages } from './lib/system.mjs';

await main((groups) => {
  if (!providePackages(...groups)) process.exitCode = 1;
});
