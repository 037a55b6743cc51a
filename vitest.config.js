import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: ['test/support/programs.js'],
    setupFiles: ['test/support/setup.js'],
    // Many tests only wait, for a server or a signal, so even two cores can run two files at once.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // Tests run the built package as Node loads it, since its workers do too.
    server: { deps: { external: [/\/(dist|build)\//, /\.mjs$/] } },
  },
});
