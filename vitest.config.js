import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/setup.js'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // Tests run the built package as Node loads it, since its workers do too.
    server: { deps: { external: [/\/(dist|build)\//, /\.mjs$/] } },
  },
});
