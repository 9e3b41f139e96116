import { setImmediate } from 'node:timers/promises';
import { afterEach } from 'vitest';

// Tests that only compute never reach the event loop, and after a minute of that Vitest takes its worker for dead.
afterEach(() => setImmediate());
