// Node takes about a millisecond to load each module, in every thread. So all that a run always needs is one file.
import { defineConfig } from 'rolldown';

export default defineConfig({
  input: {
    'geojson-stream': 'build/bin/geojson-stream.js',
    index: 'build/src/index.js',
    transforms: 'build/transforms/index.js',
    worker: 'build/src/engine/worker.js',
  },
  platform: 'node',
  external: (name) => !name.startsWith('.') && !name.includes('build'),
  preserveEntrySignatures: 'allow-extension',
  logLevel: 'warn',
  output: {
    dir: 'dist',
    chunkFileNames: 'part-[name].js',
    minify: false,
    comments: false,
    minifyInternalExports: false,
    codeSplitting: {
      groups: [
        { name: 'core', tags: ['$initial'], test: /^(?!.*(engine.worker|src.index)\.js$).*build.(src|transforms)/ },
      ],
    },
  },
});
