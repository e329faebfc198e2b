import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/announce-skips.ts',
    // Only a hang should reach this, also on a busy machine.
    testTimeout: 240_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    // graphql has an ES build and a CommonJS one, and a schema of one is foreign to the other.
    alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }],
  },
});
