// Builds the addon. Usage: build-native.mjs [address|thread|clang] [all|portable|avx2|avx512]...
import { allVariants, buildAddon, flavours } from './lib/addon.mjs';
import { main } from './lib/project.mjs';

await main((args) => {
  const known = [...Object.keys(flavours), 'all', ...allVariants];
  const unknown = args.find((arg) => !known.includes(arg));
  if (unknown !== undefined) throw new Error(`expected one of ${known.join(', ')}, found ${unknown}`);
  buildAddon({
    flavour: args.find((arg) => Object.hasOwn(flavours, arg)),
    variants: allVariants.filter((variant) => args.includes('all') || args.includes(variant)),
  });
});
