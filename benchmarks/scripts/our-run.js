import { run } from '../../dist/index.js';
import { rewind } from '../../dist/transforms.js';

await run({ input: '-', steps: [rewind()], output: '-' });
