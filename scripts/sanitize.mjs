// Runs the addon's tests under sanitizers, on Linux with GCC. Usage: sanitize.mjs address|thread [TEST FILTER...]
import { startVitest } from 'vitest/node';
import { addonFolder, addonLoads, buildAddon } from './lib/addon.mjs';
import { main, oneOf, root, run } from './lib/project.mjs';

const sanitizers = {
  address: {
    runtime: 'libasan.so',
    tests: ['core/kernels/', 'core/linalg/'],
    // Node frees little at exit, and tests ask for absurd sizes to see them refused.
    env: { ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1', UBSAN_OPTIONS: 'print_stacktrace=1' },
  },
  thread: {
    runtime: 'libtsan.so',
    // These run every threaded loop on several threads.
    tests: ['core/kernels/'],
    // The sanitizer sees V8's calls into the C library but not its atomics, and would report races between them.
    // So only the addon's own loads and stores are watched.
    env: {
      TSAN_OPTIONS: [
        'halt_on_error=1',
        'allocator_may_return_null=1',
        'ignore_interceptors_accesses=1',
        'report_mutex_bugs=0',
        'report_destroy_locked=0',
        'report_signal_unsafe=0',
        'report_thread_leaks=0',
        'detect_deadlocks=0',
      ].join(':'),
    },
  },
};

await main(async ([word, ...filters]) => {
  const flavour = oneOf(['address', 'thread'], word);
  const { runtime, tests, env } = sanitizers[flavour];
  buildAddon({ flavour });
  // Node is not instrumented, so the processes that run the tests must load the sanitizer's runtime first.
  const preload = run('g++', [`-print-file-name=${runtime}`], { stdio: 'pipe' }).trim();
  Object.assign(process.env, env, { LD_PRELOAD: preload, RESIDUA_ADDON: addonFolder(flavour) });
  // Otherwise the tests could fall back on the JavaScript kernels and pass.
  if (!addonLoads(flavour)) throw new Error(`the addon in ${addonFolder(flavour)} does not load`);
  await startVitest('test', filters.length > 0 ? filters : tests, { root, watch: false });
});
