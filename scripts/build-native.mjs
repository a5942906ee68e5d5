// Builds the addon. Usage: build-native.mjs [address|thread|clang] [all|portable|avx2|avx512]...
import { allVariants, buildAddon, flavours } from './lib/addon.mjs';
import { main, oneOf } from './lib/project.mjs';

await main((args) => {
  for (const arg of args) oneOf([...Object.keys(flavours), 'all', ...allVariants], arg);
  buildAddon({
    flavour: args.find((arg) => Object.hasOwn(flavours, arg)),
    variants: allVariants.filter((variant) => args.includes('all') || args.includes(variant)),
  });
});
