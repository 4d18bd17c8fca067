import { defineConfig } from 'vitest/config';
import base, { shared } from './vitest.config.mjs';

// These need AWS's runtime interface client, or the registry. `.ci/run` provides the first and runs them.
export default defineConfig({
  resolve: base.resolve,
  test: { ...shared, globalSetup: ['tools/e2e/pack-first.mjs'], testTimeout: 600_000, include: ['tools/**/*.e2e.ts'] },
});
