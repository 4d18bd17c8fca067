import { defineConfig } from 'vitest/config';
import base from './vitest.config.mjs';

/**
 * These call nothing of Node's that differs between its versions, so CI runs them on one Node only. Any other test,
 * and so any new one, also runs on Lambda's.
 */
const SAME_ON_EVERY_NODE = [
  // Deciding, expanding, wiring and binding are plain JavaScript.
  'libs/{autoconfig,conditions/src/decision,context/src/{decide,define,expand,report,wire},environment/src/{binding,profiles}}/**',
  'libs/boot/src/config/**',
  // These test what tsc, ESLint and esbuild make of some text.
  'tools/**',
  'libs/esbuild/**',
  'libs/entry/src/bundle.test.ts',
  'libs/starters/src/resources/types.test.ts',
  'apps/cli/src/settings/schema.test.ts',
  // The slow tests run the example, and bundles of both formats, on each of Lambda's Nodes under AWS's own client.
  'apps/orders/**',
];

export default defineConfig({
  ...base,
  test: { ...base.test, exclude: [...base.test.exclude, ...SAME_ON_EVERY_NODE] },
});
