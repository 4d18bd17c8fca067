// Builds the published package into dist. With --no-types it skips the declarations.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { writeCode } from './package/code.mjs';
import { writeDeclarations } from './package/declarations.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('dist', { recursive: true, force: true });
const declarations = process.argv.includes('--no-types') || writeDeclarations(manifest);
await Promise.all([writeCode(manifest), declarations]);
cpSync('apps/cli/template', 'dist/template', { recursive: true });
