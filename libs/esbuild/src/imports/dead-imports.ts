import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Metafile, Plugin } from 'esbuild';

/**
 * esbuild writes a chunk for every `import()` that it meets, also in code that it then shakes out, and keeps whatever
 * those chunks use in the ones that do load. Given a first build, this gives a plugin that spares a second one them.
 */
export function withoutDeadImports({ inputs, outputs }: Metafile, entries: readonly string[]): Plugin | undefined {
  const wanted = entries.map((entry) => realpathSync(entry));
  const reached = new Set(
    Object.keys(outputs).filter((path) => wanted.includes(resolve(outputs[path]?.entryPoint ?? ''))),
  );
  for (const path of reached) for (const it of outputs[path]?.imports ?? []) if (!it.external) reached.add(it.path);
  const dead = new Set(
    Object.entries(outputs).flatMap(([path, { entryPoint }]) => (!reached.has(path) && entryPoint) || []),
  );
  if (!dead.size) return;

  const calls = new Set(
    Object.entries(inputs).flatMap(([importer, { imports }]) =>
      imports
        .filter(({ kind, path }) => kind === 'dynamic-import' && dead.has(path))
        .map((it) => `${resolve(importer)}\0${it.original}`),
    ),
  );
  return {
    name: 'without-dead-imports',
    setup(build) {
      build.onResolve({ filter: /^/ }, ({ kind, importer, path }) =>
        kind === 'dynamic-import' && calls.has(`${importer}\0${path}`) ? { path, external: true } : undefined,
      );
    },
  };
}
