import { pipeline } from 'node:stream/promises';
import { parse, stringify } from '../../dist/index.js';
import { rewind } from '../../dist/transforms.js';

const steps = process.argv.includes('--no-step') ? [] : [rewind()];
await pipeline(process.stdin, parse(), ...steps, stringify(), process.stdout);
