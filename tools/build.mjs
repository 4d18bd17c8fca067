// Builds the published package into dist. With --no-types it skips the declarations.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const nameOf = (path) => path.replace(/^\.\/dist\/|\.js$/g, '');
const entriesOf = (targets) =>
  Object.fromEntries(targets.filter((it) => it.default).map((it) => [nameOf(it.default), it['beanboot-source']]));
const starterSourceOf = (name) =>
  `libs/starters/src/${name.includes('-') ? name.replace('-', '/') : `${name}/auto`}.ts`;

// Seams stay imports in what is published: the esbuild plugin replaces two, and the third loads only on demand.
const { diagnostics, installed, ...seams } = entriesOf(Object.values(manifest.imports));
const options = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  outdir: 'dist',
  packages: 'external',
  external: ['#diagnostics', '#installed', '#disk'],
  conditions: ['beanboot-source'],
  logLevel: 'warning',
};

rmSync('dist', { recursive: true, force: true });
// These share no chunk with the rest, or a user's bundler would split the cold path into more files.
await build({ ...options, entryPoints: { diagnostics, installed } });
await build({
  ...options,
  splitting: true,
  chunkNames: 'chunks/[name]-[hash]',
  entryPoints: {
    ...entriesOf(Object.values(manifest.exports)),
    ...seams,
    ...Object.fromEntries(
      manifest.beanboot.autoConfigurations.map((path) => [nameOf(path), starterSourceOf(basename(path, '.js'))]),
    ),
    'bundled-disk': 'libs/boot/src/disk/bundled-disk.ts',
    cli: 'apps/cli/src/main.ts',
  },
});

// esbuild keeps an import of each chunk for the sake of its side effects. None has any, and users' bundlers warn of it.
for (const file of readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.js'))) {
  writeFileSync(`dist/${file}`, readFileSync(`dist/${file}`, 'utf8').replace(/^import "\.[^"]+";\n/gm, ''));
}

if (!process.argv.includes('--no-types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
  // Someone who uses one AWS client must not need the types of the other three.
  for (const file of readdirSync('dist/types/starters', { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const path = `dist/types/starters/${file}`;
    const optional = (line, id) =>
      id in manifest.peerDependencies ? `// @ts-ignore An optional peer.\n${line}` : line;
    writeFileSync(path, readFileSync(path, 'utf8').replace(/^import .* from '(.*)';$/gm, optional));
  }
}
