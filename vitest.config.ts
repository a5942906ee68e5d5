import { defineConfig } from 'vitest/config';

// Each project is a suite that can run alone: `npm test -- --project unit`.
const suite = (name: string, include: string[], exclude: string[] = []) => ({
  extends: true as const,
  test: { name, include, exclude },
});

export default defineConfig({
  test: {
    // The addon is threaded and the window's tests start browsers, so more workers only crowd each other.
    maxWorkers: 2,
    minWorkers: 1,
    // No test measures speed: the limits only have to end a hang, even on a busy machine.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    setupFiles: ['tests/support/setup.ts'],
    projects: [
      suite('unit', ['{core,cli,electron,renderer,scripts}/**/*.test.ts']),
      suite('end-to-end', ['tests/**/*.test.ts'], ['tests/{window,peers,shared,packages}/**']),
      suite('window', ['tests/window/**/*.test.ts']),
      suite('peers', ['tests/peers/**/*.test.ts']),
      suite('shared', ['tests/shared/**/*.test.ts']),
    ],
  },
});
