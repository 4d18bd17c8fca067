// Writes each entry twice: as an ES module, and as CommonJS in a .cjs file beside it.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { build, transform } from 'esbuild';
import { specifierOf, write } from './files.mjs';

/** These stay imports in the ES modules: the esbuild plugin replaces two, and the third loads only on demand. */
const PRIVATE_IMPORTS = ['#diagnostics', '#installed', '#disk'];

/** Nothing requires these, so they have no CommonJS form. */
const ESM_ONLY = {
  'bundled-disk': 'libs/boot/src/bundled-disk.ts',
  cli: 'apps/cli/src/main.ts',
  'dev-runtime': 'apps/cli/src/dev/runtime/main.ts',
  worker: 'apps/cli/src/worker.ts',
};

export async function writeCode(manifest) {
  const entries = entriesOf(manifest);
  const hash = hashOfSources();

  for (const { path, text } of await bundle({ ...entries, ...ESM_ONLY }, 'esm', hash)) write(path, text);
  for (const { path, text } of await bundle(entries, 'cjs', hash)) write(path, await toCommonJs(path, text));
  write('dist/require-first.cjs', readFileSync('tools/package/require-first.cjs', 'utf8'));
}

function entriesOf({ exports, imports, beanboot }) {
  const nameOf = (path) => path.replace(/^\.\/dist\/|\.js$/g, '');
  const targets = [...Object.values(exports), ...Object.values(imports)].filter((target) => target.default);
  const starterSourceOf = (name) =>
    `libs/starters/src/${name.includes('-') ? name.replace('-', '/') : `${name}/auto`}.ts`;
  return Object.fromEntries([
    ...targets.map((target) => [nameOf(target.default), target['beanboot-source']]),
    ...beanboot.autoConfigurations.map((path) => [nameOf(path), starterSourceOf(basename(path, '.js'))]),
  ]);
}

function hashOfSources() {
  const hash = createHash('sha256');
  const sources = readdirSync('libs', { recursive: true }).filter((name) => /(?<!\.test)\.ts$/.test(name));
  for (const name of sources.sort()) hash.update(readFileSync(`libs/${name}`));
  return hash.digest('hex').slice(0, 8);
}

/** esbuild shares code between entries in ES modules only, so CommonJS begins as those too. */
async function bundle({ diagnostics, installed, ...others }, format, hash) {
  const options = {
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    outdir: 'dist',
    outExtension: { '.js': format === 'cjs' ? '.cjs' : '.js' },
    packages: 'external',
    external: PRIVATE_IMPORTS,
    conditions: ['beanboot-source'],
    define: { BEANBOOT_BUILD: JSON.stringify(hash), BEANBOOT_FORMAT: JSON.stringify(format) },
    logLevel: 'warning',
    write: false,
  };
  const results = await Promise.all([
    // These share no chunk with the rest, or a user's bundler would split the cold path into more files.
    build({ ...options, entryPoints: { diagnostics, installed } }),
    build({ ...options, entryPoints: others, splitting: true, chunkNames: 'chunks/[name]-[hash]' }),
  ]);
  return results
    .flatMap(({ outputFiles }) => outputFiles)
    .map(({ path, text }) => ({
      path: relative('', path).replaceAll('\\', '/'),
      // esbuild imports each chunk for the sake of its side effects. None has any, and users' bundlers warn of it.
      text: text.replace(/^import "\.[^"]+";\n/gm, ''),
    }));
}

async function toCommonJs(path, text) {
  const local = (name) => JSON.stringify(specifierOf(path, `dist/${name}.cjs`));
  let source = text
    .replace(new RegExp(`"(${PRIVATE_IMPORTS.join('|')})"`, 'g'), (_, name) => local(name.slice(1)))
    // Jest has no import() unless it is given a flag.
    .replace(/\bimport\(("\.[^"]+")\)/g, 'Promise.resolve().then(() => require($1))')
    // The catch tells a bundler that the package may be absent.
    .replace(
      /(?<![\w'"`])import\(("[@\w][^"]+")\)/g,
      'requireFirst($1, () => import($1).catch((e) => Promise.reject(e)))',
    );
  if (source.includes('requireFirst(')) source = `import { requireFirst } from ${local('require-first')};\n${source}`;
  if (source.includes('import.meta.url')) {
    source = source.replaceAll('import.meta.url', 'require("node:url").pathToFileURL(__filename).href');
  }
  return (await transform(source, { format: 'cjs', platform: 'node', target: 'node20', banner: '"use strict";' })).code;
}
