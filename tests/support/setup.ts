import { setImmediate } from 'node:timers/promises';
import { afterEach } from 'vitest';

// Vitest fails a worker that has not answered for a minute, as after many synchronous tests on a slow machine.
afterEach(() => setImmediate());
