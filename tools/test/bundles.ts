import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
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

/** The files of a package in node_modules. */
export function library(name, files, manifest = {}, at = `node_modules/${name}`) {
  const all = { 'package.json': { name, version: '1.0.0', main: 'index.js', ...manifest }, ...files };
  return Object.fromEntries(Object.entries(all).map(([path, content]) => [`${at}/${path}`, content]));
}
