import { defineConfig } from 'vitest/config';
import base, { shared } from './vitest.config.mjs';

// These need AWS's runtime interface client, or the registry. `.ci/run` provides the first and runs them.
export default defineConfig({
  resolve: base.resolve,
  // Packing rebuilds dist, so nothing else may run meanwhile.
  test: { ...shared, fileParallelism: false, testTimeout: 300_000, include: ['tools/**/*.e2e.ts'] },
});
