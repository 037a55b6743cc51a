import { pipeline } from 'node:stream/promises';
import { parse, stringify } from '../../dist/index.js';
import { rewind } from '../../dist/transforms.js';

await pipeline(process.stdin, parse(), rewind(), stringify(), process.stdout);
