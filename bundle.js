// Bundles build/ into dist/. Node takes about a millisecond to load each module, in every thread.
// So all that a run always needs is one file.

import fs from 'node:fs';
import path from 'node:path';
import { build } from 'rolldown';

/** The engine and the steps, but not the entry points, which must run only where they are meant to. */
function isShared(file) {
  const name = path.relative('build', file).replaceAll('\\', '/');
  return /^(src|transforms)\//.test(name) && name !== 'src/engine/threads/worker.js' && name !== 'src/index.js';
}

await build({
  input: {
    'geojson-stream': 'build/bin/geojson-stream.js',
    index: 'build/src/index.js',
    transforms: 'build/transforms/index.js',
    worker: 'build/src/engine/threads/worker.js',
  },
  platform: 'node',
  external: (name, importer) => importer !== undefined && !name.startsWith('.') && !path.isAbsolute(name),
  preserveEntrySignatures: 'allow-extension',
  logLevel: 'warn',
  // V8 reads a file that is all ASCII sooner.
  plugins: [
    {
      name: 'ascii',
      generateBundle(_, chunks) {
        const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
        for (const chunk of Object.values(chunks)) chunk.code = chunk.code.replace(/[\x80-\uffff]/g, escaped);
      },
    },
  ],
  output: {
    dir: 'dist',
    chunkFileNames: 'part-[name].js',
    minify: false,
    comments: false,
    minifyInternalExports: false,
    codeSplitting: {
      groups: [{ name: 'core', tags: ['$initial'], test: isShared }],
    },
  },
});
// A build after `npm link` must leave the command runnable.
fs.chmodSync('dist/geojson-stream.js', 0o755);
