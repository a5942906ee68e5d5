// npm's install step: keeps the addon that came in the package if it loads here, and compiles one if not.
import { addonLoads, provideAddon } from './lib/addon.mjs';

if (!addonLoads()) provideAddon();
