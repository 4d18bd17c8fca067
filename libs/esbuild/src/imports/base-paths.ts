import { tsconfigFor } from '#boot';
import { isInstalled } from '#installed';
import { packageAround } from '../packages.js';
import type { Session } from '../session.js';

/**
 * esbuild takes a file's `paths` from the nearest tsconfig.json. A library of an nx workspace may have none, and rely
 * on the workspace's tsconfig.base.json, which the application's own extends.
 */
export function useBasePaths({ build, root, isExternal }: Session): void {
  build.onResolve({ filter: /^[@~\w]/, namespace: 'file' }, async ({ path, kind, importer, resolveDir }) => {
    if (!importer || resolveDir === root || packageAround(importer) || isExternal(path)) return;
    if (!tsconfigFor(importer)?.endsWith('.base.json') || isInstalled(path, resolveDir)) return;
    const { errors, ...found } = await build.resolve(path, { kind, resolveDir: root });
    return errors.length ? undefined : found;
  });
}
