import { defineConfig } from 'vitest/config';

// Tests run against the package as it is published, freshly built, so that they also cover what the build does to it.
export const shared = {
  globalSetup: ['tools/test/build-first.mjs'],
  setupFiles: ['tools/test/offline-aws.mjs'],
  server: { deps: { external: [/\/dist\//, /\/beanboot-test-/] } },
  // Much of the time goes to waiting for child processes, so even two cores gain from a worker each.
  maxWorkers: '100%',
  // V8 would spend seconds optimising each PGlite, which then runs a few queries.
  execArgv: ['--liftoff-only'],
  // The name of a table's row is shown whole.
  chaiConfig: { truncateThreshold: 120 },
  testTimeout: 60_000,
  hookTimeout: 60_000,
};

export default defineConfig({
  resolve: { alias: { '@test': new URL('tools/test', import.meta.url).pathname } },
  test: {
    ...shared,
    include: ['{libs,apps}/*/src/**/*.test.ts', 'tools/**/*.test.ts'],
    exclude: ['**/*.slow.test.ts', '**/node_modules/**'],
  },
});
