import { defineConfig } from 'vitest/config';
import base, { shared } from './vitest.config.mjs';

// These build many bundles, or need the registry or AWS's runtime interface client. `.ci/run` provides that and runs them.
export default defineConfig({
  resolve: base.resolve,
  test: {
    ...shared,
    globalSetup: ['tools/e2e/pack-first.mjs'],
    testTimeout: 600_000,
    include: ['tools/**/*.e2e.ts', '{libs,apps,tools}/**/*.slow.test.ts'],
  },
});
