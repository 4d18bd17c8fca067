import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beanboot } from 'beanboot/esbuild';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { folder, node } from './project.js';

/** Runs a program that prints JSON and nothing on standard error. */
export async function printedBy(file, cwd, env) {
  const { stdout, stderr } = await node([file], { cwd, env });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

/** Bundles a project with the plugin, into a folder of its own that is far from any node_modules. */
export async function bundled(root, { entry = 'main.js', format = 'esm', plugin = {}, ...more } = {}) {
  const outdir = folder();
  const extension = format === 'esm' ? '.mjs' : '.cjs';
  const { warnings } = await build({
    absWorkingDir: root,
    entryPoints: { main: entry },
    outdir,
    outExtension: { '.js': extension },
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    minify: true,
    splitting: format === 'esm',
    format,
    platform: 'node',
    target: 'node20',
    logLevel: 'silent',
    plugins: plugin ? [beanboot(plugin)] : [],
    ...more,
  });
  const main = join(outdir, `main${extension}`);
  return {
    outdir,
    main,
    warnings: warnings.map(({ text }) => text),
    code: readFileSync(main, 'utf8'),
    run: (env) => printedBy(main, outdir, env),
    /** Runs it once the project is gone, so that no path into that can help. */
    runAlone(env) {
      rmSync(root, { recursive: true });
      return printedBy(main, outdir, env);
    },
  };
}

/** All the code in a folder. */
export function codeIn(outdir) {
  const names = readdirSync(outdir, { recursive: true }).filter((name) => /\.[cm]js$/.test(name));
  return names.map((name) => readFileSync(join(outdir, name), 'utf8')).join('\n');
}

/** The code of the files that a program loads, as V8's coverage lists them. */
export async function codeLoadedBy(file, env) {
  const coverage = folder();
  expect(await node([file], { env: { ...env, NODE_V8_COVERAGE: coverage } })).toMatchObject({ code: 0 });
  const scripts = readdirSync(coverage).flatMap(
    (name) => JSON.parse(readFileSync(join(coverage, name), 'utf8')).result,
  );
  const urls = scripts.map(({ url }) => url).filter((url) => url.startsWith('file:'));
  return urls.map((url) => readFileSync(fileURLToPath(url), 'utf8')).join('\n');
}

/** The files of a package in node_modules. */
export function library(name, files, manifest = {}, at = `node_modules/${name}`) {
  const all = { 'package.json': { name, version: '1.0.0', main: 'index.js', ...manifest }, ...files };
  return Object.fromEntries(Object.entries(all).map(([path, content]) => [`${at}/${path}`, content]));
}
