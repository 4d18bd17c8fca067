// Builds the published package into dist, unless nothing has changed since the last time. --no-types skips the declarations.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { unlessBuilt } from './package/stamp.mjs';

const hasTypes = !process.argv.includes('--no-types');

await unlessBuilt({ hasTypes }, async () => {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  const { writeCode } = await import('./package/code.mjs');
  const { writeDeclarations } = await import('./package/declarations.mjs');

  rmSync('dist', { recursive: true, force: true });
  await Promise.all([hasTypes && writeDeclarations(manifest), writeCode(manifest)]);
  cpSync('apps/cli/template', 'dist/template', { recursive: true });
});
