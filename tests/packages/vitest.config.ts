import { defineConfig } from 'vitest/config';

// `npm run test:packages`. Apart from `npm test`, because it rebuilds dist/ and installs a system package.
export default defineConfig({
  test: {
    include: ['tests/packages/*.test.ts'],
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
    reporters: 'verbose',
  },
});
