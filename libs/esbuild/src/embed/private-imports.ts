import type { OnLoadResult } from 'esbuild';
import { beanbootFolderOf } from '../packages.js';
import { attempt, type Session } from '../session.js';

/**
 * Replaces one of the modules through which beanboot reaches the disk. `load` gets the folder of beanboot's own
 * files. Another package may have a private import of the same name, and keeps it.
 */
export function replacePrivateImport(
  { build }: Session,
  name: string,
  load: (dist: string) => Promise<OnLoadResult>,
): void {
  const namespace = `beanboot-${name}`;
  build.onResolve({ filter: new RegExp(`^#${name}$`) }, ({ importer }) => {
    const dist = beanbootFolderOf(importer);
    return dist ? { path: name, namespace, pluginData: dist, sideEffects: false } : undefined;
  });
  build.onLoad({ filter: /^/, namespace }, ({ pluginData }) => attempt(() => load(pluginData as string)));
}
