import { defineConfig } from 'vitest/config';
import base, { shared } from './vitest.config.mjs';

// These need AWS's runtime interface client, or the registry. `.ci/run` provides the first and runs them.
export default defineConfig({
  resolve: base.resolve,
  test: { ...shared, testTimeout: 300_000, include: ['tools/**/*.e2e.ts'] },
});
