import { findElectron } from '../../cli/desktop.js';
import { type Need, program, sharedFolder } from './needs.js';

/** Electron's binary. A machine that cannot download it gets it from the shared folder, or goes without. */
export const electronBinary: Need = {
  met: findElectron() !== undefined,
  reason: "Electron's binary is not at hand (npx install-electron, or set ELECTRON_OVERRIDE_DIST_PATH)",
  optional: !sharedFolder.met,
};

/** On Linux its window opens on a virtual screen. */
export const needsElectron = [electronBinary, ...(process.platform === 'linux' ? [program('Xvfb', 'xvfb')] : [])];
