import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { packageRoot } from '../base/root.js';

/**
 * Loads the fastest build of the addon that this processor runs, or throws the reason why none loads.
 * RESIDUA_ADDON names another folder of builds.
 */
export function loadAddon(): unknown {
  const folder = process.env.RESIDUA_ADDON ?? join(packageRoot(), 'build', 'addon');
  const load = createRequire(join(folder, 'index.js'));
  if (!existsSync(join(folder, 'probe.node'))) throw new Error(`it has not been built in ${folder}`);
  const { variants } = load('./probe.node') as { variants: string[] };
  const file = variants.map((variant) => join(folder, `residua-${variant}.node`)).find(existsSync);
  if (file === undefined) throw new Error(`${folder} has no build for this processor`);
  return load(file);
}
