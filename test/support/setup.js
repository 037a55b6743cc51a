import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeScratch } from './command.js';

// Set SEED or RUNS to try other cases than the usual ones.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 7946), numRuns: Number(process.env.RUNS ?? 200) });
afterAll(removeScratch);
