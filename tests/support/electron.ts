import { findElectron } from '../../cli/desktop.js';
import { type Need, sharedFolder } from './needs.js';

/** Electron's binary. A machine that cannot download it gets it from the shared folder, or goes without. */
export const electronBinary: Need = {
  met: findElectron() !== undefined,
  reason: "Electron's binary is not at hand (npx install-electron, or set ELECTRON_OVERRIDE_DIST_PATH)",
  optional: !sharedFolder.met,
};
